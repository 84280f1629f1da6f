"""A chapter on its own, and a dashboard, in real JupyterLab under a live kernel."""

import json
import os
import secrets
import subprocess
import sys
import time
from pathlib import Path

import nbformat
import pytest
from playwright.sync_api import expect

pytestmark = pytest.mark.browser
CHAPTER = Path(__file__).parents[2] / "book" / "02-gaussian-processes.ipynb"
KERNEL = "window.jupyterapp?.shell.currentWidget?.sessionContext?.session?.kernel"
READERS_OWN = """
import ipywidgets
import bopelites as bop
from bopelites.widgets import Slider, explore

readout = ipywidgets.Label()
figure.observe(lambda _: setattr(readout, "value", f"{len(figure.points)} in Python"), "points")
lengthen = ipywidgets.Button(description="Lengthen")
lengthen.on_click(lambda _: setattr(figure, "length_scale", 2.5))


def draw(slope):
    return bop.plots.panels().plot([0, slope])


display(readout, lengthen, explore(draw, Slider("Slope", [0.5, 1.0], start=1.0), alt="A line"))
"""
SHOW_DASHBOARD = """
import pathlib, time
import ipywidgets
import bopelites as bop

board = bop.widgets.dashboard()
readout = ipywidgets.Label()
board.observe(lambda _: setattr(readout, "value", f"{board.niche!r} in Python"), "niche")
choose = ipywidgets.Button(description="Choose")
choose.on_click(lambda _: setattr(board, "niche", 1))
display(board, readout, choose)
"""
# The search halts after 14 evaluations and again after 18, until the test makes a file.
SEARCH = """
calls = []


def simulate(x):
    while len(calls) in (14, 18) and not pathlib.Path(f"go{len(calls)}").exists():
        time.sleep(0.05)
    calls.append(x)
    return x[0] * x[1], {"$a$ <b>": x[0]}


space, niches = bop.Box([(0, 1), (0, 1)]), bop.Niches({"$a$ <b>": [0.25, 0.5, 0.75]})
opt = bop.optimize(simulate, space, niches, budget=22, seed=0, progress=False, callback=board)
"""


@pytest.fixture
def lab(tmp_path):
    """The address of a notebook in `tmp_path`, with a place for its name."""
    token = secrets.token_hex()
    folders = ["JUPYTER_RUNTIME_DIR", "JUPYTER_CONFIG_DIR", "JUPYTERLAB_WORKSPACES_DIR"]
    env = os.environ | {name: str(tmp_path / f".{name}") for name in folders}
    command = [
        sys.executable, "-m", "jupyterlab", "--no-browser", "--allow-root", "--ip=127.0.0.1",
        f"--IdentityProvider.token={token}", "--LabApp.expose_app_in_browser=True",
        "--LabApp.news_url=None", "--LabApp.extension_manager=readonly",
        "--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate",
    ]  # fmt: skip
    with subprocess.Popen(command, cwd=tmp_path, env=env) as server:
        try:
            for _ in range(600):
                time.sleep(0.1)
                if files := [f for f in tmp_path.glob(".*/jpserver-*.json") if f.stat().st_size]:
                    break
            address = json.loads(files[0].read_text())["url"]
            yield f"{address}lab/tree/{{name}}?token={token}"
        finally:
            server.terminate()


@pytest.fixture
def run_all(lab, visit, tmp_path):
    """Opens a notebook, and starts all its cells."""

    def start(notebook, height):
        nbformat.write(notebook, tmp_path / "notebook.ipynb")
        size = {"width": 1200, "height": height}
        page = visit(lab.format(name="notebook.ipynb"), strict=False, viewport=size)
        page.wait_for_function(f"{KERNEL}?.status == 'idle'", timeout=120_000)
        page.evaluate("void jupyterapp.commands.execute('notebook:run-all-cells')")
        return page

    return start


def test_figures_share_their_state_with_python(run_all):
    notebook = nbformat.read(CHAPTER, 4)
    notebook.cells.append(nbformat.v4.new_code_cell(READERS_OWN))
    page = run_all(notebook, height=20_000)
    picture = page.locator("img.widget-image")
    expect(picture).to_be_visible(timeout=120_000)
    expect(page.locator(".live-figure .picture > svg")).to_have_count(4)

    figure = page.locator(".live-figure").nth(3)
    figure.locator(".surface").click()
    expect(page.get_by_text("6 in Python")).to_be_visible()
    page.get_by_role("button", name="Lengthen").click()
    expect(figure.locator(".readout").first).to_have_text("2.50")
    handle = figure.get_by_role("slider", name="Observation 3")
    for key in ("ArrowDown", "ArrowDown"):  # the notebook would move to the next cell
        handle.press(key)
    expect(handle).to_be_focused()
    expect(handle).to_have_attribute("aria-valuetext", "4.68, 9.72")

    before = picture.get_attribute("src"), picture.screenshot()
    page.locator(".noUi-handle").first.press("ArrowLeft")
    expect(page.locator(".widget-readout").first).to_have_text("0.5")
    expect(picture).not_to_have_attribute("src", before[0], timeout=60_000)
    assert picture.screenshot() != before[1]
    expect(page.locator(".jp-RenderedMarkdown details").first).to_be_attached()
    expect(page.locator(".jp-RenderedMarkdown mjx-labels").first).to_be_attached()
    instruction = page.get_by_text("raise the correlation", exact=True)  # it is ordinary text here
    assert instruction.evaluate("el => el.closest('a') === null")
    expect(page.locator("mjx-merror")).to_have_count(0)


def test_a_notebook_that_has_not_been_run_shows_its_figures_and_folds_its_code(
    lab, visit, tmp_path
):
    notebook = nbformat.read(CHAPTER.with_name("15-outputs.ipynb"), 4)
    nbformat.write(notebook, tmp_path / "notebook.ipynb")
    size = {"width": 1200, "height": 20_000}
    page = visit(lab.format(name="notebook.ipynb"), strict=False, viewport=size)
    expect(page.locator(".jp-RenderedImage img")).to_have_count(5, timeout=120_000)
    expect(page.locator(".jp-OutputArea table")).to_contain_text("a gentle output")
    tagged = sum("hide-input" in cell.metadata.get("tags", []) for cell in notebook.cells)
    expect(page.locator(".jp-InputPlaceholder")).to_have_count(tagged)


def test_a_dashboard_follows_a_search_and_shares_its_niche(run_all, tmp_path):
    cells = [nbformat.v4.new_code_cell(code) for code in (SHOW_DASHBOARD, SEARCH)]
    metadata = nbformat.read(CHAPTER, 4).metadata
    page = run_all(nbformat.v4.new_notebook(cells=cells, metadata=metadata), height=2000)
    board = page.locator(".live-figure")
    summary = board.locator(".heading")
    slider = board.get_by_role("slider", name="Evaluations")
    expect(summary).to_contain_text("· 14 evaluations", timeout=120_000)
    expect(board.locator(".readout")).to_have_text("14")

    slider.press("ArrowLeft")
    (tmp_path / "go14").touch()
    expect(summary).to_contain_text("after 13 of 18 evaluations", timeout=60_000)
    slider.press("End")
    board.get_by_role("tab", name="Stop").click()
    (tmp_path / "go18").touch()
    expect(summary).to_contain_text("· 22 evaluations", timeout=60_000)
    expect(board.locator(".notice")).to_have_count(0, timeout=60_000)
    assert board.evaluate("el => el.live.state.answers.Stop.count") == 22

    board.get_by_role("tab", name="Trust").click()
    expect(board.get_by_role("cell", name="$a$ <b>")).to_be_visible(timeout=60_000)
    board.get_by_role("tab", name="Map").click()
    expect(board.locator(".readout")).to_have_text("22")
    cells = board.get_by_role("slider", name="Niche")
    cells.click(position={"x": cells.bounding_box()["width"] * 0.6, "y": 20})
    expect(page.get_by_text("2 in Python")).to_be_visible()
    page.get_by_role("button", name="Choose").click()
    expect(board.get_by_role("status")).to_contain_text("Niche 1: 0.25 ≤ $a$ <b> < 0.5")
