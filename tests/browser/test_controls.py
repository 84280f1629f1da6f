"""Every control of every live figure in the book, by mouse, touch and keyboard."""

import re
from pathlib import Path

import pytest
from playwright.sync_api import expect

import bopelites as bop

pytestmark = pytest.mark.browser
BOOK = Path(__file__).parents[2] / "book"
COUNTS = {
    path.relative_to(BOOK).with_suffix("").as_posix(): count
    for path in sorted([*BOOK.glob("*.ipynb"), *BOOK.glob("how-to/*.ipynb")])
    if (count := path.read_text(encoding="utf-8").count('"live": true'))
}
DRAWING = "el => el.querySelector('.picture').innerHTML + JSON.stringify(el.live.state)"


def by_keyboard(page, control):
    for key in ("Shift+ArrowRight", "Shift+ArrowLeft", "Shift+ArrowLeft"):
        control.press(key)
        yield


def strokes(control):
    """Where to take hold of a control, and where to let go, in either direction."""
    control.evaluate("el => el.scrollIntoView({block: 'center', behavior: 'instant'})")
    for way in (1, -1):
        box = control.bounding_box()
        x, y = box["x"] + box["width"] / 2, box["y"] + box["height"] / 2
        handle = "handle" in (control.get_attribute("class") or "")
        yield [(x + way * far, y - way * far * handle) for far in (0, 20, 30)]


def by_mouse(page, control):
    for start, *path in strokes(control):
        page.mouse.move(*start)
        page.mouse.down()
        for point in path:
            page.mouse.move(*point)
        yield  # it follows the hand, before the button is let go
        page.mouse.up()


def by_touch(page, control):
    finger = page.context.new_cdp_session(page)
    for path in strokes(control):
        for kind, (x, y) in zip(["touchStart", "touchMove", "touchMove"], path):
            finger.send(
                "Input.dispatchTouchEvent", {"type": kind, "touchPoints": [{"x": x, "y": y}]}
            )
        finger.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})
        page.evaluate("new Promise(requestAnimationFrame)")
        yield


@pytest.mark.parametrize(
    ("hand", "scheme", "width"),
    [(by_mouse, "http", 1300), (by_keyboard, "file", 1300), (by_touch, "http", 375)],
)
@pytest.mark.parametrize("name", COUNTS)
def test_every_slider_handle_and_cursor_moves_its_figure(name, hand, scheme, width, site, visit):
    size = {"width": width, "height": 900}
    page = visit(f"{site[scheme]}/{name}.html", viewport=size, has_touch=hand is by_touch)
    expect(page.locator(".live-figure .picture > svg")).to_have_count(COUNTS[name])
    for figure in page.locator(".live-figure").all():
        for switch in figure.get_by_role("checkbox").all():
            switch.check()
        for quiz in figure.get_by_label("Guess first").all():
            quiz.uncheck()  # test_reading.py has the guesses
        start = figure.evaluate("el => el.live.state")
        assert (controls := figure.get_by_role("slider").all())
        for control in controls:
            before = figure.evaluate(DRAWING)
            after = [figure.evaluate(DRAWING) for _ in hand(page, control)]
            assert set(after) != {before}, control.get_attribute("aria-label")
            assert not any(re.search("NaN|undefined|Infinity", each) for each in after)
            figure.evaluate("(el, state) => el.live.change(state)", start)
    assert page.url.endswith(f"{name}.html")  # the arrow keys did not turn the page


@pytest.mark.parametrize("name", COUNTS)
def test_on_a_dark_phone_every_choice_and_extreme_is_legible(name, site, visit):
    size = {"width": 360, "height": 700}
    page = visit(f"{site['file']}/{name}.html", viewport=size, color_scheme="dark")
    faults = """el => {
        const frame = el.getBoundingClientRect();
        const parts = 'text, button:not(.unpin), .readout, [role=status]';
        return [...el.querySelectorAll(parts)].filter(part => {
            const box = part.getBoundingClientRect();
            return box.left < frame.left || box.right > frame.right || box.height < 12 ||
                /NaN|undefined/.test(part.textContent);
        }).map(part => part.textContent);
    }"""
    for figure in page.locator(".live-figure").all():
        expect(figure).to_have_css("background-color", "rgb(18, 18, 18)")
        title_or_y_label = figure.locator("text.title, text[transform]").first
        expect(title_or_y_label).to_have_css("fill", "rgb(206, 214, 221)")
        buttons = figure.get_by_role("button")
        for k in range(buttons.count()):
            # Replaying a study takes away the buttons that copy its later results.
            buttons.nth(min(k, buttons.count() - 1)).click(force=True)  # even if it is spent
            assert figure.evaluate(faults) == []
        for key in ("End", "Home"):
            for slider in figure.locator("input[type=range]").all():
                slider.press(key)
                assert figure.evaluate(faults) == [] and "NaN" not in figure.evaluate(DRAWING)
        for tab in figure.get_by_role("tab").all():
            tab.click()
            assert figure.evaluate(faults) == []


def test_a_player_plays_pauses_steps_and_stops_at_the_perfect_archive(mount):
    figure = mount("algorithm")
    figure.page.clock.install()
    figure.page.clock.pause_at(figure.page.evaluate("Date.now() / 1000 + 60"))
    figure.press("Play")
    figure.page.clock.run_for(1500)
    figure.press("Pause")
    figure.page.clock.run_for(1500)
    assert figure.state["step"] == 2
    for button in ("Step", "Step", "Back", "Play"):
        figure.press(button)
    assert figure.state["step"] == 3
    figure.page.clock.run_for(20_000)
    expect(figure.status).to_contain_text(re.compile("After 13 iterations.*perfect"))
    figure.press("Play")
    assert figure.state["step"] == 0


def test_observations_are_added_and_removed(mount):
    figure = mount("posterior", points=[])
    box = figure.root.locator(".surface").bounding_box()
    figure.page.mouse.click(box["x"] + box["width"] / 4, box["y"] + box["height"] / 2)
    assert figure.state["points"] == [pytest.approx([2.5, 4], abs=0.3)]
    for _ in range(3):
        figure.press("Try the most uncertain setting")
    points = figure.state["points"]
    assert points[1][1] == pytest.approx(bop.PaperProblem(6)(points[1][0])[0][0])
    figure.grip("Observation 1").dblclick()
    figure.grip("Observation 2").press("Delete")
    figure.press("Remove the last")
    assert figure.state["points"] == [points[1]]


@pytest.mark.parametrize("step", [10, 40])
def test_each_of_the_hundred_problems_opens_from_its_point(step, site, visit):
    page = visit(f"{site['http']}/08-experiment.html")
    opened = page.locator(".live-figure").first.evaluate(
        """async (el, step) => {
            await el.live.change({step});
            const opened = [];
            for (let k = 0; k < 100; k++) {
                const dot = el.querySelectorAll('.picture .dot.pale')[k].getBoundingClientRect();
                const at = {clientX: dot.x + dot.width / 2, clientY: dot.y + dot.height / 2};
                for (let tries = 0; tries < 100 && el.live.state.problem !== k; tries++) {
                    await el.querySelector('.surface').dispatchEvent(new MouseEvent('click', at));
                }
                opened.push(el.live.state.problem);
            }
            return opened;
        }""",
        step,
    )
    assert opened == list(range(100))
    page.get_by_role("button", name="Independent").first.focus()
    for key in ("Tab", "6", "2"):
        page.keyboard.press(key)
    expect(page.get_by_role("status").filter(has_text="On problem 62")).to_be_visible()


def test_a_player_does_not_go_back_past_its_first_step(mount):
    figure = mount("mixture", results=[[1, 0.1, 0.1, 50, 50], [2, 0.2, 0.1, 60, 55]], step=1)
    figure.root.get_by_role("button", name="Back").click(force=True)
    assert figure.state["step"] == 1


@pytest.mark.parametrize(
    ("name", "button"),
    [
        ("optimise", "Step"),
        ("pending", "Ask for another"),
        ("pending", "Cancel the last"),
        ("posterior", "Remove the last"),
        ("hurdle", "Try the best"),
        ("limit", "Make the next trial"),
    ],
)
def test_a_button_looks_spent_exactly_when_it_does_nothing(name, button, mount):
    presses = (
        mount(name)
        .root.get_by_role("button", name=button)
        .evaluate(
            """async button => {
            const state = () => JSON.stringify(button.closest('.live-figure').live.state);
            const presses = [];
            while (presses.length < 60 && !presses.at(-1)?.[0]) {
                const [looksSpent, before] = [getComputedStyle(button).opacity < 1, state()];
                button.click();
                await new Promise(setTimeout);
                presses.push([looksSpent, state() === before]);
            }
            return presses;
        }"""
        )
    )
    assert len(presses) > 1 and presses[-1][0] and not any(idle for _, idle in presses[:-1])


def test_the_box_of_a_number_never_shows_another_than_is_drawn(mount):
    figure = mount("experiment", bop.run_experiment(12, 2, n_jobs=1, progress=False))
    box = figure.root.get_by_role("spinbutton")
    box.fill("")
    box.press_sequentially("100")
    assert box.input_value() == str(figure.state["problem"]) == "11"
    box.fill("")
    box.blur()
    assert box.input_value() == "11"


def test_one_cell_is_not_plural(mount):
    expect(mount("poses", count=1).status).to_contain_text("1 cell filled")
