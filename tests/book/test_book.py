"""The notebooks as they are stored, and the check that runs them."""

import re
import runpy
import shutil
import subprocess
import sys
from pathlib import Path
from types import SimpleNamespace

import nbformat
import numpy as np
import pytest

import bopelites as bop
from bopelites.algorithms import refinements

BOOK = Path(__file__).parents[2] / "book"
PACKAGE = BOOK.parent / "bopelites"
CHAPTERS = sorted(BOOK.glob("[0-9]*.ipynb"))
NOTEBOOKS = [
    BOOK / "index.ipynb",
    *CHAPTERS,
    BOOK / "capstone.ipynb",
    *sorted(BOOK.glob("how-to/*.ipynb")),
]
PAGES = sorted(BOOK.glob("**/*.md"))


@pytest.fixture
def refresh(monkeypatch):
    monkeypatch.syspath_prepend(BOOK)
    return SimpleNamespace(**runpy.run_path(BOOK / "refresh.py"))


def code_cells(path):
    return [cell for cell in nbformat.read(path, 4).cells if cell.cell_type == "code"]


@pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)
def test_a_stored_notebook_shows_every_figure_and_table_of_its_present_code(path, refresh):
    assert "widgets" not in nbformat.read(path, 4).metadata
    for cell in code_cells(path):
        assert cell.execution_count, "nbval does not compare a cell that was never run"
        stills = refresh.rich_outputs(cell)
        assert all(each.metadata.drawn_from == refresh.fingerprint(cell) for each in stills)
        for output in cell.outputs:
            if output in stills:
                assert "image/png" in output.data or "<table" in output.data["text/html"]
            else:
                assert output.get("name") == "stdout" or output.data["text/plain"][0] != "["


def test_the_chapters_are_numbered_in_order_and_are_few_enough_for_a_course():
    assert [int(path.stem[:2]) for path in CHAPTERS] == list(range(1, len(CHAPTERS) + 1))
    assert len(CHAPTERS) <= 19


def test_the_page_for_teachers_has_a_row_for_each_chapter():
    rows = re.findall(r"^\| \[\d+\. .*?\]\((.*?)\)", text_of(BOOK / "teaching.md"), re.M)
    assert rows == [path.name for path in CHAPTERS]


def test_the_stored_notebooks_are_small():
    assert sum(path.stat().st_size for path in NOTEBOOKS) < 8e6


@pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)
def test_a_cell_is_folded_by_its_tag_and_holds_no_check(path):
    for cell in code_cells(path):
        is_tagged = "hide-input" in cell.metadata.get("tags", [])
        assert cell.metadata.get("jupyter", {}).get("source_hidden", False) == is_tagged
        assert (cell.metadata.get("cellView") == "form") == is_tagged
        assert not re.search(r"^\s*assert ", cell.source, re.M)


def test_every_file_of_checks_has_its_notebook():
    for path in BOOK.glob("checks/*.py"):
        assert path.stem in {notebook.stem for notebook in NOTEBOOKS}
        assert (
            path.read_text(encoding="utf-8").splitlines()[2].startswith("# After the cell with: ")
        )


def test_a_still_is_rewritten_only_when_its_cell_changes(refresh):
    def run(source, slope):
        """Stands in for a kernel that draws a line, and returns what is stored."""
        cell = nbformat.v4.new_code_cell(source)
        page = bop.widgets.show(bop.plots.panels(height=1).plot([0, slope]), f"Slope {slope}")
        data = {"text/html": page.html, "text/plain": repr(page)}
        cell.outputs = [nbformat.v4.new_output("execute_result", data)]
        refresh.store_stills(cell, stored[-1:])
        stored.append(cell.outputs[0])

    stored = []
    for source, slope in [("draw()", 1), ("draw()", -1), ("draw(-1)", -1)]:
        run(source, slope)
    first, same_cell, changed_cell = (output.data for output in stored)
    assert first["image/png"] == same_cell["image/png"] != changed_cell["image/png"]
    assert same_cell["text/plain"] == "[Slope -1]"
    assert stored[1].metadata["image/png"]["alt"] == "Slope -1"


def test_the_gallery_draws_every_plot():
    code = text_of(BOOK / "how-to" / "gallery.ipynb", "code")
    assert set(re.findall(r"plots\.(\w+)\(", code)) == set(bop.plots.__all__)


def test_every_mention_of_the_version_agrees():
    mentions = {
        "pyproject.toml": '\nversion = "(.*)"',
        "CITATION.cff": "\nversion: (.*)",
        "book/how-to/quickstart.ipynb": "bopelites-(.*?)-py3",
        "book/how-to/install.md": "bopelites-(.*?)-py3",
    }
    for name, pattern in mentions.items():
        text = (BOOK.parent / name).read_text(encoding="utf-8")
        assert set(re.findall(pattern, text)) == {bop.__version__}


def test_the_benchmarks_chart_was_drawn_from_the_pages_table():
    table = runpy.run_path(BOOK.parent / "benchmarks" / "chart.py")["held_out_table"]()
    page = text_of(BOOK / "reference" / "benchmarks.md")
    means = re.search(r"^\| \*\*mean\*\* \|(.*)", page, re.M)[1].split("|")[:5]
    assert np.allclose(np.mean(list(table.values()), axis=0), np.array(means, float), atol=0.1)
    assert str(table) in (BOOK / "_static" / "held-out.svg").read_text(encoding="utf-8")


def test_every_refinement_on_the_departures_page_is_in_the_ablation():
    departures = text_of(BOOK / "reference" / "departures.md")
    named = {name for name in re.findall(r"`(\w+)`", departures) if name in refinements.__all__}
    ablation = (BOOK.parent / "benchmarks" / "ablation.py").read_text(encoding="utf-8")
    assert named <= set(re.findall(r"\w+", ablation.split('"""', 2)[2]))
    assert len(named) >= 15


def test_the_guide_to_the_core_prints_what_it_shows(capsys):
    page = text_of(BOOK / "core" / "index.md")
    examples = re.findall(r"```python\n(.*?)```\s*```text\n(.*?)```", page, re.S)
    assert len(examples) == page.count("```python") > 0
    names = {}
    for code, printed in examples:
        exec(code, names)
        assert capsys.readouterr().out == printed


def test_the_site_shows_every_file_of_the_core_and_part_one_links_to_each():
    pages = "".join(text_of(path) for path in BOOK.glob("core/*.md"))
    files = {path.stem for path in (PACKAGE / "core").glob("*.py")}
    assert set(re.findall(r"literalinclude.*/core/(\w+).py", pages)) == files - {"__init__"}
    for name, chapter in re.findall(r"^``(\w+)`` +(\d)", bop.core.__doc__, re.M):
        assert f"(core/{name}.md)" in text_of(CHAPTERS[int(chapter) - 1])
    documented = re.findall(r":: bopelites.core.(\w+)", text_of(BOOK / "reference" / "api.md"))
    assert sorted(documented) == sorted(bop.core.__all__)


@pytest.mark.parametrize(("column", "pattern"), [(3, "*.py"), (4, "*.js")])
def test_the_readme_gives_true_sizes(column, pattern):
    def lines_in(folder):
        return sum(path.read_bytes().count(b"\n") for path in folder.rglob(pattern))

    sizes = {"core": lines_in(PACKAGE / "core"), "teaching code": lines_in(PACKAGE / "teaching")}
    sizes["toolkit"] = lines_in(PACKAGE) - sum(sizes.values())
    for part, size in sizes.items():
        row = re.search(rf"^\| the {part} \|.*", text_of(BOOK.parent / "README.md"), re.M)[0]
        stated = row.split("|")[column].replace(",", "").replace("none", "0")
        assert int(stated) == pytest.approx(size, rel=0.1), part


def test_every_source_file_that_a_page_or_a_comment_names_exists():
    folders = [PACKAGE, BOOK, BOOK.parent / "tests", BOOK.parent / "benchmarks"]
    sources = [
        path for each in folders for path in each.rglob("*") if path.suffix in (".py", ".js")
    ]
    texts = [text_of(path, "markdown") for path in [*NOTEBOOKS, *PAGES]]
    texts += [text_of(BOOK.parent / "README.md")]
    texts += [path.read_text(encoding="utf-8") for path in sources if PACKAGE in path.parents]
    named = set(re.findall(r"[`(](\w+/[\w/]+\.(?:py|js))[`)]", "\n".join(texts)))
    assert len(named) > 30
    assert {n for n in named if not any(path.match(n) for path in sources)} == set()


def text_of(path, kind=None):
    if path.suffix == ".md":
        return path.read_text(encoding="utf-8")
    cells = nbformat.read(path, 4).cells
    return "\n\n".join(cell.source for cell in cells if kind in (None, cell.cell_type))


def numbers_in(path):
    """The numbers of a page's figures, and of its equations."""
    text = text_of(path, "markdown")
    return re.findall(r"^\*\*Figure ([\d.]+)\.\*\*", text, re.M), re.findall(r"\\tag{(.*?)}", text)


@pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)
def test_a_notebook_says_how_to_install(path):
    note = nbformat.read(path, 4).cells[1].source
    assert "pip install" in note
    assert (path.parent / re.search(r"\]\((.*?)\)", note)[1]).exists()


@pytest.mark.parametrize("path", CHAPTERS, ids=lambda path: path.stem)
def test_a_chapter_has_a_figure_to_play_with_and_solutions_with_code(path):
    text = text_of(path)
    solutions = re.findall(r'<details class="solution">.*?</details>', text, re.DOTALL)
    assert "Slider(" in text or "live(" in text or "dashboard(" in text
    assert len(solutions) >= 3 and all("assert" in solution for solution in solutions)
    assert "(on paper)" in text


@pytest.mark.parametrize("path", CHAPTERS, ids=lambda path: path.stem)
def test_a_chapter_ends_its_exercises_with_an_open_problem(path):
    _, found, rest = text_of(path, "markdown").partition("(open)")
    assert found and "<details" not in rest


@pytest.mark.parametrize("path", CHAPTERS, ids=lambda path: path.stem)
def test_figures_and_equations_are_numbered_in_order_and_each_figure_is_discussed(path):
    figures, equations = numbers_in(path)
    for numbers in (figures, equations):
        assert numbers == [f"{int(path.stem[:2])}.{k + 1}" for k in range(len(numbers))]
    assert all(text_of(path, "markdown").count(f"Figure {number}") > 1 for number in figures)
    cells = nbformat.read(path, 4).cells
    for cell, below in zip(cells, cells[1:]):
        draws = re.search(r"\b(live|explore|dashboard|plots\.\w+)\(", cell.source)
        assert below.source.startswith("**Figure") == bool(draws and cell.cell_type == "code")


@pytest.mark.parametrize("path", [*NOTEBOOKS, *PAGES], ids=lambda path: path.stem)
def test_what_a_page_refers_to_exists_under_that_number(path):
    figures, equations = (sum(each, []) for each in zip(*map(numbers_in, CHAPTERS)))
    text = text_of(path, "markdown")
    assert set(re.findall(r"Figure (\d+\.\d+)", text)) <= set(figures)
    assert set(re.findall(r"quation \((\d+\.\d+)\)", text)) <= set(equations)
    for said, linked in re.findall(r"\[[Cc]hapter (\d+)\]\((?:\.\./)?(\d+)", text):
        assert int(said) == int(linked)
    assert re.findall(r"\[([^]]*)\]\([^)]*bibliography.md\)", text) in ([], ["bibliography"])


def test_the_file_from_scratch_is_the_chapters_cells_and_needs_no_library(refresh):
    file = BOOK / "from_scratch.py"
    cells = refresh.from_scratch(nbformat.read(CHAPTERS[8], 4))
    assert file.read_text(encoding="utf-8") == cells
    assert set(re.findall(r"^(?:import|from) (\w+)", cells, re.M)) == {"math", "numpy"}
    mine = runpy.run_path(file)
    for name in ("BOP-Elites", "Sequential", "Independent"):
        elites, tried = mine["search"](*mine["make_problem"](6), 6, name)
        opt = bop.paper_run(bop.PaperProblem(6), 6, name)
        assert tried.tolist() == opt.history["x0"].tolist()
        assert [x for x, _, _ in elites.values()] == opt.elites["x0"].tolist()


def test_the_file_from_scratch_runs_a_demonstration_and_refuses_an_unknown_algorithm(capsys):
    mine = runpy.run_path(BOOK / "from_scratch.py", run_name="__main__")
    assert "BOP-Elites  total error 0.00" in capsys.readouterr().out
    with pytest.raises(ValueError, match="one of.*'sequential'"):
        mine["search"](*mine["make_problem"](6), 0, "sequential")


@pytest.mark.parametrize("path", [*NOTEBOOKS, *PAGES], ids=lambda path: path.stem)
def test_the_prose_uses_the_fields_words(path):
    prose = re.sub(r'data-state="[^"]*"|`[^`]*`', "", text_of(path, "markdown"))
    ours = r"doubts?|bands?|rings?|mean-only|aims?|leaders?|scouts?|typical error|share held|blind"
    allowed = {"live-figures": ["ring"]}  # a shape
    assert re.findall(rf"\b(?:{ours})\b", prose, re.I) == allowed.get(path.stem, [])


def test_a_changed_number_a_wrong_check_and_a_wrong_solution_each_fail(tmp_path):
    v4 = nbformat.v4
    right, stale = (
        v4.new_code_cell(
            f"n = {n}\nprint(n)", execution_count=1, outputs=[v4.new_output("stream", text="2\n")]
        )
        for n in (2, 3)
    )
    # A solution cannot use a name that only a check defines.
    solution = v4.new_markdown_cell("<details>\n\n```python\nassert kept\n```\n</details>")
    nbformat.write(v4.new_notebook(cells=[right, stale, solution]), tmp_path / "page.ipynb")
    (tmp_path / "checks").mkdir()
    (tmp_path / "checks" / "page.py").write_text(
        "# After the cell with: n = 2\nassert n == 2\nkept = True\n"
        "# After the cell with: n = 3\nassert n == 2\n"
    )
    shutil.copy(BOOK / "conftest.py", tmp_path)
    command = [sys.executable, "-m", "pytest", "--nbval", "--nbval-current-env"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    failed = re.findall(r"^FAILED page.ipynb::(\w+ \d)", done.stdout, re.M)
    assert failed == ["Cell 1", "Check 2", "Solution 1"] and "2 passed" in done.stdout

    (tmp_path / "checks" / "page.py").write_text("# After the cell with: print\nassert n\n")
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert "2 cells contain 'print', and not one" in done.stdout and "1 error" in done.stdout
