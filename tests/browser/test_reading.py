"""Reading the book: figures in view, guesses, a finger that scrolls, paper and previews."""

import json
import re
from pathlib import Path

import numpy as np
import pytest
from conftest import SITE, Figure
from playwright.sync_api import expect

pytestmark = pytest.mark.browser
ROOT = Path(__file__).parents[2]
PAGES = re.findall(r"(?:root|file): book/(\S+)", (ROOT / "_toc.yml").read_text())
COMMENTED = [
    p.stem for p in sorted(ROOT.glob("book/*.ipynb")) if "sets-figure" in p.read_text("utf-8")
]
PHONE = {"viewport": {"width": 375, "height": 700}, "has_touch": True}
SETTLE = "new Promise(done => requestAnimationFrame(() => requestAnimationFrame(done)))"


def scroll_to(element, share):
    """Put the bottom of an element this share of the way down the screen."""
    element.evaluate(
        """(el, share) => scrollBy({
            top: el.getBoundingClientRect().bottom - share * innerHeight, behavior: 'instant'})""",
        share,
    )
    element.page.evaluate(SETTLE)


UNSEEN_PARTS = """link => {
    const figure = link.closest('.commented').querySelector('.live-figure');
    const isSeen = (el, box) => [0.1, 0.9].every(share => {
        const x = box.left + box.width / 2, y = box.top + share * box.height;
        return el.contains(document.elementFromPoint(x, y));
    });
    const parts = [...figure.querySelectorAll('.controls, .picture, .key, table, [role=status]')];
    const drawn = parts.filter(part => part.textContent.trim());
    const unseen = drawn.filter(part => !isSeen(figure, part.getBoundingClientRect()));
    const names = unseen.map(part => part.className || part.role || 'table');
    return isSeen(link, link.getClientRects()[0]) ? names : ['the phrase', ...names];
}"""


@pytest.mark.parametrize(("width", "height"), [(1300, 800), (1200, 800), (390, 720), (720, 390)])
@pytest.mark.parametrize("name", COMMENTED)
def test_after_each_tap_the_phrase_and_its_whole_figure_are_seen(name, width, height, site, visit):
    page = visit(f"{site['file']}/{name}.html", viewport={"width": width, "height": height})
    page.evaluate("MathJax.startup.promise")
    page.locator("details.answer").evaluate_all("all => all.forEach(each => each.open = true)")
    faults = []
    for link in page.locator("a.sets-figure").all():
        scroll_to(link, 0.9)
        link.click()
        page.evaluate(SETTLE)
        unseen = link.evaluate(UNSEEN_PARTS)
        # A figure that is taller than the screen starts just below its phrase, and scrolls with it.
        is_dashboard = link.evaluate("el => !!el.closest('.commented').querySelector('.tabs')")
        if height < 400 or is_dashboard:
            unseen = [part for part in unseen if part in ("the phrase", "controls")]
        if unseen:
            faults.append((link.inner_text(), unseen))
    assert not faults
    assert page.evaluate("document.documentElement.scrollWidth") <= width


def test_a_figure_that_cannot_be_pinned_opens_below_its_phrase_and_goes_back(site, visit):
    page = visit(f"{site['file']}/06-ejie.html", viewport={"width": 720, "height": 390})
    page.evaluate("MathJax.startup.promise")
    link, home = page.get_by_text("move to a trial"), page.locator("#figure-6\\.2")
    for send_back in (
        lambda: page.get_by_role("button", name="Stop keeping").click(),
        lambda: scroll_to(home, 1),
    ):
        scroll_to(link, 0.9)
        expect(page.locator(".pinned")).to_have_count(0)
        link.click()
        expect(page.locator("a.sets-figure + .live-figure table")).to_be_visible()
        send_back()
        expect(home.locator(".live-figure")).to_have_count(1)


def test_showing_samples_keeps_the_readers_trials(site, visit):
    page = visit(f"{site['file']}/02-gaussian-processes.html")
    figure = Figure(page, -1)
    figure.press("Try the most uncertain setting")
    page.get_by_text("Show some samples").click()
    assert figure.state["show"] == "Draws" and len(figure.state["points"]) == 6


def test_a_pinned_figure_can_be_let_go_and_leaves_with_its_commentary(site, visit):
    page = visit(f"{site['file']}/01-quality-diversity.html", **PHONE)
    page.evaluate("MathJax.startup.promise")
    block = page.locator(".commented").last
    link = block.get_by_text("huge ones")
    scroll_to(link, 0.8)
    expect(page.locator(".pinned")).to_have_count(1)
    block.get_by_role("button", name="Stop keeping").click()
    expect(page.locator(".pinned")).to_have_count(0)
    link.press("Enter")
    expect(page.locator(".pinned")).to_have_count(1)
    scroll_to(block, 0.1)
    expect(page.locator(".pinned")).to_have_count(0)


def test_a_link_undoes_the_readers_changes_and_stops_a_player(site, visit):
    page = visit(f"{site['file']}/07-algorithm.html", viewport={"width": 1300, "height": 900})
    figure = Figure(page)
    figure.press("Independent")
    figure.press("Play")
    page.get_by_text("Go to iteration 8").click()
    assert (figure.state["algorithm"], figure.state["step"]) == ("BOP-Elites", 8)
    expect(figure.root.get_by_role("button", name="Play")).to_be_visible()


@pytest.mark.parametrize("name", ["optimise", "algorithm"])
def test_the_next_trial_is_hidden_until_it_is_guessed(name, mount):
    figure = mount(name, quiz=True)
    answer = figure.root.locator(".picture .accent")
    dial = figure.grip("Your guess. Enter confirms it")
    for guess in (lambda: dial.click(position={"x": 200, "y": 20}), lambda: dial.press("Enter")):
        expect(answer).to_have_count(0)
        expect(figure.status).not_to_contain_text(re.compile(r"\d"))
        expect(figure.root.locator(".picture .truth")).to_have_count(0)
        guess()
        expect(dial).to_be_focused()
        score = figure.values["scores"][round(figure.state["guess"] * 99.9)]
        expect(figure.status).to_contain_text(f"scores {score:.2f}")
        expect(answer.first).to_be_attached()
        figure.press("Step")
    figure.root.get_by_label("Guess first").uncheck()
    expect(answer.first).to_be_attached()


def test_of_two_handles_that_overlap_the_nearer_one_is_taken(mount):
    figure = mount("posterior", points=[[5.0, 5.0], [5.1, 5.0]])
    for k in (0, 1):
        figure.set(points=[[5.0, 5.0], [5.1, 5.0]])
        box = figure.grip(f"Observation {k + 1}").bounding_box()
        centre = box["x"] + box["width"] / 2, box["y"] + box["height"] / 2
        figure.page.mouse.move(*centre)
        figure.page.mouse.down()
        figure.page.mouse.move(centre[0], centre[1] - 40)
        figure.page.mouse.up()
        assert [y > 6 for _, y in figure.state["points"]] == [k == 0, k == 1]
        expect(figure.grip(f"Observation {k + 1}")).to_be_focused()
    figure.set(points=[[5.1, 5.0], [5.0, 5.0]])
    figure.page.mouse.dblclick(*centre)
    assert figure.state["points"] == [[5.0, 5.0]]


def touch(page, path):
    finger = page.context.new_cdp_session(page)
    for k, (x, y) in enumerate(path):
        kind = "touchMove" if k else "touchStart"
        finger.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": [{"x": x, "y": y}]})
    page.wait_for_timeout(150)  # a finger that has come to rest does not fling the page
    finger.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})
    page.evaluate(SETTLE)


@pytest.mark.parametrize("name", ["01-quality-diversity", "09-from-scratch", "17-results"])
def test_a_vertical_swipe_scrolls_and_changes_nothing_but_a_tap_does(name, site, visit):
    page = visit(f"{site['http']}/{name}.html", **PHONE)
    page.evaluate("MathJax.startup.promise")
    shown = """el => [el.value, el.ariaValueText, el.closest('.live-figure')?.live.state.cursor]"""
    assert (controls := page.locator("article input[type=range], .surface[role=slider]").all())
    for control in controls:
        for is_swipe in (True, False):
            scroll_to(control, 0.7)
            box, before = control.bounding_box(), control.evaluate(shown)
            x, y = box["x"] + 0.62 * box["width"], box["y"] + box["height"] - 16
            touch(page, [(x + k / 2, y - 12 * k) for k in range(8 if is_swipe else 1)])
            assert (control.evaluate(shown) == before) == is_swipe
            assert (control.bounding_box()["y"] < box["y"] - 30) == is_swipe


def test_the_robot_walks_at_the_cursors_speed_unless_held_still(mount):
    figure = mount("catalogue")
    rates = "el => el.getAnimations({subtree: true}).map(each => each.playbackRate)"
    by_speed = []
    for cursor in (5.77, 4.7, 3.5):
        figure.set(cursor=cursor)
        by_speed.append(np.mean(figure.root.evaluate(rates)))
    assert 0 < by_speed[0] < by_speed[1] < by_speed[2]
    expect(figure.root.locator(".body").first).to_have_css("fill", "rgb(213, 94, 0)")
    figure.root.get_by_label("Hold the robot still").check()
    assert set(figure.root.evaluate(rates)) == {0}


def test_no_line_fades_by_opacity_which_webkit_would_drop(site, visit):
    page = visit(f"{site['file']}/10-maps.html")
    opacities = "all => all.map(el => getComputedStyle(el).opacity)"
    assert set(page.locator(".picture :is(line, polyline)").evaluate_all(opacities)) == {"1"}


def test_a_dark_page_is_printed_light_with_whole_figures(site, visit):
    page = visit(f"{site['file']}/06-ejie.html", color_scheme="dark")
    text, figure = page.locator("article p").first, page.locator(".live-figure").first
    expect(text).to_have_css("color", "rgb(206, 214, 221)")
    page.emulate_media(media="print")
    expect(text).to_have_css("color", "rgb(34, 40, 50)")
    expect(figure).to_have_css("background-color", "rgb(255, 255, 255)")
    expect(page.locator("article img").first).to_have_css("content", "normal")
    for each in page.locator("figure").all():
        expect(each).to_have_css("break-inside", "avoid")
    page.emulate_media(media="screen")
    expect(text).to_have_css("color", "rgb(206, 214, 221)")


def test_a_phone_gets_a_narrower_picture(site, visit):
    shapes = []
    for width in (1300, 375):
        page = visit(f"{site['file']}/04-problems.html", viewport={"width": width, "height": 700})
        box = page.locator("article img").bounding_box()
        shapes.append(box["height"] / box["width"])
    assert shapes[1] > 1.3 * shapes[0]


def test_every_page_has_its_own_description_and_a_preview():
    descriptions = set()
    for name in PAGES:
        html = (SITE / "book" / f"{name}.html").read_text("utf-8")
        tags = dict(re.findall(r'<meta (?:name|property)="([^"]+)" content="([^"]*)"', html))
        assert len(tags["description"]) > 20 and tags["og:description"] == tags["description"]
        assert tags["og:title"] and tags["og:image"].endswith("_static/arm.png")
        assert "To run this notebook, install" not in tags["description"]
        descriptions.add(tags["description"])
    assert len(descriptions) == len(PAGES) and (SITE / "_static" / "arm.png").exists()


def test_the_search_knows_the_fields_words():
    index = json.loads((SITE / "searchindex.js").read_text("utf-8").partition("(")[2][:-1])
    chapter = index["docnames"].index("book/02-gaussian-processes")
    assert all(chapter in index["terms"][stem] for stem in ("uncertainti", "multivari", "bay"))


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("02-gaussian-processes.html#the-best-variance", "03-fitting.html#the-best-variance"),
        ("06-algorithm.html#inside-ask", "reference/inside-ask.html"),
        ("05-ejie.html#figure-5.2", "06-ejie.html#figure-6.2"),
        ("07-experiment.html#is-the-lead-real", "08-experiment.html#is-the-advantage-real"),
    ],
)
def test_an_old_anchor_leads_to_its_new_place(old, new, site, visit):
    page = visit(f"{site['file']}/{old}")
    expect(page).to_have_url(f"{site['file']}/{new}")


def test_stacked_layers_leave_no_slivers_at_a_jump(mount):
    """With no uncertainty in the speed, one niche at most has any area above a setting."""
    figure = mount("doubt", doubt=0)
    overlaps = figure.root.evaluate(
        """root => {
            const layers = [...root.querySelectorAll('svg svg')]
                .map(panel => [...panel.querySelectorAll('polygon.fill')])
                .filter(polygons => polygons.length == 5).at(-1);
            const { x, y, width, height } = layers[0].ownerSVGElement.viewBox.baseVal;
            const counts = [];
            for (let across = x; across < x + width; across += 0.25) {
                const holds = layer => {
                    for (let down = y; down < y + height - 2; down += 5) {
                        if (layer.isPointInFill(new DOMPoint(across, down))) return true;
                    }
                };
                counts.push(layers.filter(holds).length);
            }
            return counts;
        }"""
    )
    shared = "".join("x" if count > 1 else " " for count in overlaps).split()
    assert max(overlaps) >= 1 and all(len(run) <= 3 for run in shared)  # one candidate's width


BAD_BREAKS = """() => {
    const stranded = [...document.querySelectorAll('article span.math')].filter(formula => {
        const text = formula.nextSibling;
        if (!/^[,.:;)]/.test(text?.data ?? '') || !formula.checkVisibility()) return false;
        const mark = new Range();
        mark.setStart(text, 0);
        mark.setEnd(text, 1);
        return mark.getBoundingClientRect().left < formula.getBoundingClientRect().right - 1;
    });
    const split = [...document.querySelectorAll('article a')].filter(link =>
        /^(Figure|equation) \\(?\\d/i.test(link.innerText) && link.getClientRects().length > 1);
    return [...stranded, ...split].map(each => each.parentElement.innerText.slice(0, 40));
}"""


def test_no_line_starts_with_a_formulas_comma_or_splits_a_figures_number(site, visit):
    page = visit(f"{site['file']}/13-noise.html")
    page.evaluate("MathJax.startup.promise")
    for width in range(360, 800, 20):
        page.set_viewport_size({"width": width, "height": 800})
        assert page.evaluate(BAD_BREAKS) == [], width
