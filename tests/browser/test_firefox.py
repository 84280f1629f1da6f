"""The built book in Firefox, beside the same pages in Chromium."""

import os
import shutil
from pathlib import Path

import pytest
from firefox import launched
from tasks import CELLS

pytestmark = pytest.mark.browser
PAGES = [path.stem for path in sorted((Path(__file__).parents[2] / "book").glob("*.ipynb"))]
SENTENCES = """
    await window.MathJax?.startup?.promise;
    const said = figure => figure.querySelector('[role=status]').textContent;
    const sentences = [...document.querySelectorAll('.live-figure')].map(said);
    for (const link of document.querySelectorAll('a.sets-figure')) {
        link.click();
        await new Promise(setTimeout);
        sentences.push(said(link.closest('.commented')));
    }
    return sentences;
"""
FAULTS = """
    const untypeset = document.querySelectorAll('.math:not(:has(mjx-container)), mjx-merror');
    const figures = [...document.querySelectorAll('.live-figure')];
    const blank = figures.filter(el => !el.querySelector('.picture > svg')?.getBBox().width);
    const {scrollWidth, clientWidth} = document.documentElement;
    return [untypeset.length, blank.length, Math.max(scrollWidth - clientWidth, 0)];
"""


@pytest.fixture(scope="module")
def firefox(tmp_path_factory):
    program = os.environ.get("FIREFOX") or shutil.which("firefox-esr") or shutil.which("firefox")
    assert program, "install Firefox, or name it in FIREFOX"
    with launched(program, tmp_path_factory.mktemp("profile")) as browser:
        yield browser


@pytest.mark.parametrize("name", PAGES)
def test_a_chapter_is_drawn_and_its_figures_say_what_they_do_in_chromium(
    name, firefox, site, visit
):
    url = f"{site['http']}/{name}.html"
    firefox.errors.clear()
    firefox.visit(url)
    in_chromium = visit(url).evaluate(f"async () => {{{SENTENCES}}}")
    assert firefox.evaluate(SENTENCES) == in_chromium
    assert firefox.evaluate(FAULTS) == [0, 0, 0]
    assert firefox.errors == []


def test_the_mouse_drags_a_slider_and_the_nearer_of_two_handles(firefox, site):
    firefox.visit(f"{site['http']}/02-gaussian-processes.html")
    read = "return document.querySelector('.live-figure').live.state"
    before = firefox.evaluate(read)
    second = sorted(range(5), key=before["points"].__getitem__)[1]
    for selector, move in [
        (f'[aria-label="Observation {second + 1}"]', (0, -40)),
        ("input", (60, 0)),
    ]:
        x, y = firefox.evaluate(f"""
            const box = document.querySelector('.live-figure {selector}').getBoundingClientRect();
            return [box.x + box.width / 2, box.y + box.height / 2];""")
        firefox.drag((x, y), (x + move[0], y + move[1]))
    after = firefox.evaluate(read)
    assert [k for k in range(5) if after["points"][k] != before["points"][k]] == [second]
    assert after["length_scale"] > 2


@pytest.mark.parametrize("width", [1300, 500])
def test_a_figure_stays_in_view_in_firefox(width, firefox, site):
    firefox.visit(f"{site['http']}/07-algorithm.html", width)
    top, bottom = firefox.evaluate("""
        await window.MathJax.startup.promise;
        const block = document.querySelector('.commented');
        block.querySelector('details.answer').open = true;
        const last = block.querySelector('.commentary > p:last-of-type');
        last.scrollIntoView({block: 'end', behavior: 'instant'});
        await new Promise(resolve => setTimeout(resolve, 300));
        const {top, bottom} = block.querySelector('.picture').getBoundingClientRect();
        return [top, bottom];""")
    assert 0 < top < bottom < 900


RUN_CELL = """
    const cell = document.getElementById('cell-%s');
    cell.querySelector('.run-output').textContent = 'the stored output';
    cell.querySelector('.run-bar button').click();
    while (cell.ariaBusy === 'true') await new Promise(resolve => setTimeout(resolve, 50));
    return [...cell.querySelectorAll('pre')].map(pre => pre.textContent).join('');
"""


def test_a_chapters_cells_run_in_firefox(firefox, site):
    firefox.errors.clear()
    firefox.visit(f"{site['http']}/05-expected-improvement.html")
    for cell in CELLS["05-expected-improvement"]:
        assert firefox.evaluate(RUN_CELL % cell.id) == cell.printed
    assert firefox.errors == []
