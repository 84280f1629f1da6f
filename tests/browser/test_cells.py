"""Python on the page: every runnable cell, every task, and the editor around them."""

import re

import numpy as np
import pytest
from conftest import SITE
from playwright.sync_api import expect
from tasks import CELLS, SLIPS, TASKS

from bopelites import core
from bopelites.workshop import race

pytestmark = pytest.mark.browser
PATIENCE = 120_000  # milliseconds, for a run on a busy machine
FIRST = "01-quality-diversity"
FLOOR = "np.maximum(1 - (v**2).sum(axis=0), 1e-16)"
FIRST_SLIPS = {name: slips[0] for name, slips in SLIPS.items()} | {
    "correlation": ("(2 * scale**2)", "scale**2", "2 is missing"),
    "factorise": ("cholesky(R)", "cholesky(R).T", "upper triangular"),
    "cost": ("np.mean", "np.sum", "not a sum"),
    "fit": ("np.argmin", "np.argmax", "lower cost"),
    "posterior": (FLOOR, "1 - (v**2).sum(axis=0)", "floor of 1e-16"),
    "make_problem": ("return objective, feature", "return feature, objective", "first row"),
    "niche_of": (', side="right"', "", "niche above"),
    "incumbents": ("NICHES, F_MIN", "NICHES, -np.inf", "empty niche"),
    "total_error": ("optima - found", "found - optima", "other way"),
    "expected_improvement": ("mean - incumbent", "incumbent - mean", "wrong sign"),
    "niche_probability": ("/ std[:, None]", "/ std[:, None] ** 2", "not by the variance"),
    "constrained_ei": ("niche_probability(g_mean, g_std) * ei", "ei", "probability"),
    "search": ("gains.sum(axis=1)", "gains.max(axis=1)", "BOP-Elites should try"),
}


class Editor:
    """A runnable cell, by its position among them or by a selector."""

    def __init__(self, page, which=0):
        self.page = page
        cells = page.locator(".run-python")
        self.root = cells.nth(which) if isinstance(which, int) else page.locator(which)
        self.box = self.root.get_by_role("textbox")
        self.status = self.root.get_by_role("status")
        self.output = self.root.locator(".run-output")
        self.error = self.root.locator(".run-error")

    def button(self, name):
        return self.root.get_by_role("button", name=name)

    def write(self, source):
        self.box.focus()
        self.page.keyboard.press("ControlOrMeta+a")
        self.page.keyboard.insert_text(source)

    def start(self, source=None):
        if source is not None:
            self.write(source)
        self.button("Run").click()

    def wait(self):
        expect(self.button("Stop")).to_be_hidden(timeout=PATIENCE)

    def run(self, source=None):
        self.start(source)
        self.wait()
        return self.output.text_content() + self.error.text_content()


@pytest.fixture
def chapter(site, visit):
    return lambda name=FIRST, **options: visit(f"{site['http']}/{name}.html", **options)


@pytest.mark.parametrize("name", CELLS)
def test_every_cell_prints_what_its_notebook_stores_and_every_task_is_checked(name, chapter):
    page = chapter(name)
    expect(page.locator(".run-python").get_by_role("textbox")).to_have_count(len(CELLS[name]))
    # From the bottom up, so that no cell can rely on the reader's having run those above it.
    for cell in reversed(CELLS[name]):
        editor = Editor(page, f"#cell-{cell.id}")
        editor.output.evaluate("el => el.textContent = 'the stored output'")
        assert editor.run() == cell.printed

    tasks = {function: task for function, task in TASKS.items() if task.page == name}
    for function, task in tasks.items():
        editor = Editor(page, f"#cell-{task.cell.id}")
        right, wrong, advice = FIRST_SLIPS[function]
        assert advice in editor.run(task.filled_in(task.answer.replace(right, wrong)))
        expect(editor.root).not_to_contain_text("solved")
        assert editor.run(task.filled_in(task.answer)) == f"{function} is right.\n"
        expect(editor.root).to_contain_text("✓ solved")
    if len(tasks) > 1:
        page.reload()
        expect(page.locator(".task-board").first).to_contain_text("13 of the 13")
        assert Editor(page, -1).run() == CELLS[name][-1].printed


def test_the_search_uses_a_solved_function_and_the_books_answer_for_a_wrong_one(chapter):
    page = chapter("09-from-scratch")
    task, board = TASKS["niche_of"], page.locator(".task-board").last
    editor, last = Editor(page, f"#cell-{task.cell.id}"), Editor(page, -1)
    marked = "def niche_of(feature):\n    'mine'\n    return np.digitize(feature, EDGES)"
    editor.write(task.filled_in(marked + " - 1"))
    assert last.run("niche_of.__doc__") == "'mine'\n"
    expect(board).to_contain_text("1 of the 13")
    expect(board.locator(".solved")).to_have_text(["7. niche_of ✓"])
    editor.write(task.filled_in(marked))
    expect(board).to_contain_text("0 of the 13")
    assert "counting from 0" in last.run()


def test_nothing_is_fetched_before_run_and_then_there_is_progress(browser, site):
    page = browser.new_page()
    fetched, held = [], []
    page.context.on("request", lambda request: fetched.append(request.url))
    page.context.route("**/numpy.zip", lambda route: held.append(route))
    page.goto(f"{site['http']}/{FIRST}.html", wait_until="networkidle")
    assert {url.split("/python/")[1].split("?")[0] for url in fetched if "/python/" in url} == {
        "page.js",
        "runner.css",
    }
    editor = Editor(page)
    expect(editor.status).to_contain_text("about 12 MB")
    editor.start()
    progress = editor.root.get_by_role("progressbar").element_handle()
    page.wait_for_function("bar => 0.5 < bar.value && bar.value < 0.9", arg=progress)

    held[0].fulfill(status=404)
    editor.wait()
    expect(editor.error).to_contain_text("numpy.zip could not be fetched")
    page.context.unroute("**/numpy.zip")
    assert editor.run() == CELLS[FIRST][0].printed
    assert all(url.startswith(site["http"].removesuffix("book")) for url in fetched)
    page.close()


def test_stop_ends_an_endless_loop_and_keeps_the_code(chapter):
    page = chapter()
    looping, waiting = Editor(page, 1), Editor(page, 2)
    looping.start("while True: print('<b>$1 and $2</b>')")
    expect(looping.output).to_contain_text("not shown", timeout=PATIENCE)
    assert looping.output.text_content().startswith("<b>$1 and $2</b>\n")
    waiting.start()
    expect(waiting.status).to_contain_text("Waiting")
    looping.button("Stop").click()
    expect(looping.button("Run")).to_be_focused()
    expect(looping.box).to_contain_text("while True")
    waiting.wait()
    assert waiting.output.text_content() == CELLS[FIRST][2].printed


def test_an_edit_reaches_later_cells_and_an_error_names_the_readers_line(chapter):
    page = chapter()
    first, second = Editor(page, 0), Editor(page, 1)
    source = CELLS[FIRST][0].source
    first.write(source.replace("Creep", "Crawl"))
    assert "Crawl" in second.run()
    assert second.run("x = 1\nx / 0").startswith("Cell 2, line 2\n    x / 0\nZeroDivisionError")
    assert second.run("x = (1\n").startswith("Cell 2, line 1\n    x = (1\n")
    assert "as a notebook" in second.run("import scipy")
    assert "RecursionError" in second.run("def f(): f()\nf()")
    assert "EOFError" in second.run("input()")

    first.write(source.replace("[4, 8,", "[8, 4,"))
    assert "Cell 1, line 6\n    niches = core.Niches([8, 4," in second.run("niches")
    second.error.get_by_role("link", name="Cell 1").click()
    expect(first.box).to_be_focused()


def test_edits_outlast_a_reload_and_reset_can_be_undone(chapter):
    page = chapter()
    editor = Editor(page)
    editor.write("print('mine')")
    expect(editor.status).to_contain_text("changed since this output")
    page.reload()
    expect(editor.box).to_have_text("print('mine')")
    expect(editor.output).to_be_empty()
    editor.button("Reset").click()
    expect(editor.box).to_contain_text("import numpy")
    assert page.evaluate("Object.keys(localStorage).filter(key => key.includes('cell-'))") == []
    editor.box.press("ControlOrMeta+z")
    expect(editor.box).to_have_text("print('mine')")


def test_a_run_in_one_tab_does_not_erase_an_edit_from_another(chapter):
    page = chapter("09-from-scratch")
    other = page.context.new_page()
    other.goto(page.url)
    selector = f"#cell-{TASKS['niche_of'].cell.id}"
    Editor(other, selector).write("# my work")
    Editor(page, -1).run("niche_of")
    other.reload()
    expect(Editor(other, selector).box).to_have_text("# my work")


def test_the_keyboard_edits_runs_and_leaves_without_turning_the_page(chapter):
    page = chapter()
    editor = Editor(page)
    editor.write("")
    page.keyboard.press("Delete")
    page.keyboard.type("if True:\nprint(6 / 4)")
    for key in ("ArrowLeft", "ArrowRight", "Shift+Enter"):
        page.keyboard.press(key)
    editor.wait()
    assert editor.output.text_content() == "1.5\n" and page.url.endswith(f"{FIRST}.html")
    for name in ("Run", "Reset"):
        page.keyboard.press("Tab")
        expect(editor.button(name)).to_be_focused()


def test_a_phone_can_edit_and_run_under_a_folder_of_another_site(site, visit):
    """GitHub Pages puts the book in a folder."""
    address = site["http"].replace("/book", "/in/a/folder/book")
    options = {"viewport": {"width": 360, "height": 700}, "has_touch": True, "is_mobile": True}
    page = visit(f"{address}/{FIRST}.html", **options)
    editor = Editor(page)
    editor.box.tap()
    expect(editor.box).to_be_focused()
    editor.write(f"print('{'long' * 30}')")
    editor.button("Run").tap()
    editor.wait()
    assert editor.output.text_content() == "long" * 30 + "\n"
    assert page.evaluate("document.documentElement.scrollWidth") <= 360


def test_from_a_file_a_cell_says_how_to_serve_the_book(site, visit):
    editor = Editor(visit(f"{site['file']}/{FIRST}.html"))
    expect(editor.status).to_contain_text("make serve")
    editor.start()
    expect(editor.error).to_contain_text("python -m http.server")


def test_without_javascript_a_cell_is_its_code_and_its_output(chapter):
    editor = Editor(chapter(java_script_enabled=False))
    cell = CELLS[FIRST][0]
    assert editor.root.locator("pre").all_text_contents() == [f"{cell.source}\n", cell.printed]
    assert editor.root.locator("button, [role=textbox]").count() == 0


@pytest.mark.parametrize(
    ("name", "against", "body"),
    [
        ("05-expected-improvement", "EI", "mean + 2 * std"),
        ("06-ejie", "EJIE", "expected_joint_improvement(mean, std, probability, incumbents)"),
    ],
)
def test_the_readers_rule_drives_the_figure(name, against, body, chapter):
    page = chapter(name)
    task = next(task for task in TASKS.values() if task.page == name)
    Editor(page, f"#cell-{task.cell.id}").write(task.filled_in(task.answer))
    cell = next(cell for cell in CELLS[name] if "def my_rule" in cell.source)
    source = re.sub("return .*", f"return {body}", cell.source)
    figure = page.locator("[data-figure=own-rule]")
    before = figure.locator(".picture").inner_html()
    editor = Editor(page, f"#cell-{cell.id}")
    editor.run(source)

    here = {"np": np, "core": core, "race": race}
    exec(f"{task.answer}\n{source}", here)
    state = figure.evaluate("el => el.live.state")
    assert state["against"] == against
    assert np.allclose(np.array(state["runs"])[:, :11], here["result"]["runs"][:, :11])
    assert np.allclose(np.array(state["scores"])[:, 3], here["result"]["scores"][:, 3], atol=0.02)
    assert figure.locator(".picture").inner_html() != before
    editor.button("Reset").click()
    assert figure.locator(".picture").inner_html() == before


def test_the_site_credits_what_it_serves():
    licences = (SITE / "_static" / "python" / "licences.txt").read_text(encoding="utf-8")
    assert all(name in licences for name in ("Pyodide", "@codemirror/view", "NumPy Developers"))
