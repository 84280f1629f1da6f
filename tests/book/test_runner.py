"""The Python half of the runnable cells, under CPython, and the fetching of the page's Python."""

import importlib
import json
import shutil
import subprocess
import sys
import zipfile

import nbformat
import pytest
from tasks import BOOK, CELLS


@pytest.fixture
def run(monkeypatch):
    """Runs the last of some cells. One that starts with "#setup" is a set-up cell."""
    monkeypatch.syspath_prepend(BOOK / "runner")
    session = importlib.import_module("session")

    def run_last(*sources, originals=(), figure=None):
        cells = [
            {
                "name": f"Cell {k + 1}",
                "kind": "setup" if source.startswith("#setup") else "python",
                "source": source,
                "original": dict(originals).get(k, source),
            }
            for k, source in enumerate(sources)
        ]
        printed = []
        figure = figure and {"name": "The figure", "source": figure}
        answer = session.answer(json.dumps({"cells": cells, "figure": figure}), printed.append)
        return json.loads(answer) | {"printed": "".join(printed)}

    return run_last


def test_a_cell_runs_what_it_needs_and_shows_only_its_own_output(run):
    report = run("a = 2; print('unseen')", "1 / 0", "b = [a * k for k in (1, 2)]", "print(1)\nb")
    assert report["printed"] == "1\n[2, 4]\n" and report["finished"] == [0, 2, 3]


def test_a_name_that_a_cell_sets_for_itself_is_not_needed(run):
    assert run("x = 1 / 0", "for x in (1, 2):\n    print(x)")["printed"] == "1\n2\n"
    assert run("x = 1", "x += 1", "x")["printed"] == "2\n"


def test_a_function_may_use_a_name_from_a_later_cell(run):
    assert run("def f():\n    return [g() for _ in 'a']", "g = int", "f()")["printed"] == "[0]\n"


def test_only_the_needed_statements_of_a_setup_cell_are_run(run):
    setup = "#setup\nfrom math import sqrt, plots\nimport no_such_toolkit\nroot = sqrt(4)"
    assert run(setup, "root")["printed"] == "2.0\n"
    assert "run this chapter as a notebook" in run(setup, "no_such_toolkit")["error"]["words"]


def test_nothing_is_left_from_an_earlier_run(run):
    assert [run("seen = []", "seen.append(1)\nseen")["printed"] for _ in "ab"] == ["[1]\n"] * 2
    assert "NameError" in run("seen")["error"]["words"]


def test_an_error_shows_the_readers_lines_and_none_of_a_librarys(run):
    report = run("import json\ndef f():\n    return json.loads('{')", "print('before')\nf()")
    assert report["printed"] == "before\n" and report["error"]["position"] == 1
    assert report["error"]["words"].splitlines()[:-1] == [
        "Cell 2, line 2",
        "    f()",
        "Cell 1, line 3, in f",
        "    return json.loads('{')",
    ]


@pytest.mark.parametrize("broken", ["a = (", "return", "a = 1\n  b = 2", "a = '\0'"])
def test_a_cell_that_is_not_python_matters_only_to_those_that_need_it(broken, run):
    assert run(broken, "3", originals={0: "a = 1"})["printed"] == "3\n"
    assert run(broken, "a", originals={0: "a = 1"})["error"]["position"] == 0
    assert "Error" in run("b = 1", broken, originals={1: "b"})["error"]["words"]


@pytest.mark.parametrize("source", ["raise SystemExit", "def f(): f()\nf()", "int('x' * 10**6)"])
def test_any_error_is_reported_briefly(source, run):
    assert 0 < len(run(source)["error"]["words"]) < 1000


def test_endless_printing_is_cut_short(run):
    printed = run("for i in range(10**5): print(i)")["printed"]
    assert len(printed) < 21_000 and printed.count("not shown") == 1


def test_a_figure_gets_the_keywords_of_its_cell(run):
    source = "import numpy as np\nresult = {'runs': np.eye(1)}"
    report = run(source, figure="live('own-rule', None, step=3, **result)")
    assert report["figure"] == {"step": 3, "runs": [[1]]}
    assert "The figure, line 1" in run("1", figure="live('own-rule', **result)")["error"]["words"]


def test_every_chapter_of_part_one_has_runnable_cells_whose_ids_differ():
    assert {page[:2] for page in CELLS} >= {f"0{k}" for k in range(1, 10)} | {"16", "18"}
    ids = [cell.id for cells in CELLS.values() for cell in cells]
    assert len(ids) == len(set(ids)) >= 20


@pytest.mark.parametrize("page", CELLS)
def test_a_cell_is_folded_if_it_is_run_but_is_no_editor(page):
    for cell in nbformat.read(BOOK / f"{page}.ipynb", 4).cells:
        tags = set(cell.metadata.get("tags", []))
        if any(tag.startswith("run-") for tag in tags):
            assert ("hide-input" in tags) != ("run-python" in tags)


def test_a_wheel_with_another_checksum_is_refused(tmp_path, monkeypatch):
    monkeypatch.syspath_prepend(BOOK / "_ext")
    page_python = importlib.import_module("page_python")
    pinned = shutil.copy(BOOK / "runner" / "requirements.txt", tmp_path)
    with open(pinned, encoding="utf-8") as lines:
        version = lines.read().split("numpy==")[1].split()[0]
    shelf = tmp_path / "shelf"
    shelf.mkdir()
    with zipfile.ZipFile(shelf / f"numpy-{version}-py3-none-any.whl", "w") as wheel:
        wheel.writestr("numpy.py", "")
    monkeypatch.setenv("PIP_NO_INDEX", "1")
    monkeypatch.setenv("PIP_FIND_LINKS", str(shelf))
    with pytest.raises(page_python.FetchError, match="DO NOT MATCH THE HASHES"):
        page_python.fetch_numpy(tmp_path)


CONFIGURATION = f"""
import sys
sys.path.insert(0, {str(BOOK / "_ext")!r})
import page_python
page_python.find_deno_bin = lambda: "no-such-deno"
extensions = ["myst_nb", "runnable"]
nb_execution_mode = "off"
"""


@pytest.mark.parametrize("is_required", [False, True])
def test_without_its_python_the_book_builds_and_says_so_unless_it_is_required(
    is_required, tmp_path, monkeypatch
):
    v4 = nbformat.v4
    cells = [v4.new_markdown_cell("# A"), v4.new_code_cell("1", metadata={"tags": ["run-python"]})]
    notebook = v4.new_notebook(cells=cells, metadata={"language_info": {"name": "python"}})
    nbformat.write(notebook, tmp_path / "index.ipynb")
    (tmp_path / "conf.py").write_text(CONFIGURATION + 'exclude_patterns = ["_build"]')
    monkeypatch.setenv("BOOK_REQUIRE_PYTHON", "1" if is_required else "")
    command = [sys.executable, "-m", "sphinx", "-W", ".", "_build/html"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert "could not be fetched" in done.stdout + done.stderr
    assert bool(done.returncode) == is_required
    if not is_required:
        page = (tmp_path / "_build" / "html" / "index.html").read_text(encoding="utf-8")
        assert "built without Python" in page and "page.js" not in page
