"""A saved dashboard, opened from its file with no network. These do not need the built book."""

import numpy as np
import pandas as pd
import pytest
from helpers import MIXED, QUARTERS, SQUARE
from playwright.sync_api import expect

import bopelites as bop
from bopelites import diagnostics
from bopelites.widgets.board import answers

pytestmark = pytest.mark.browser
VIEWS = ["Map", "Trust", "Inputs", "Next", "Stop", "Reach"]
HOSTILE = "\"'></title></script><img src=x onerror=alert(1)><!-- $a$ &amp; {x} " + "W" * 30
PHONE = {"viewport": {"width": 375, "height": 700}, "has_touch": True, "is_mobile": True}
DARKEST, BRIGHTEST = "rgb(68,1,84)", "rgb(253,231,37)"
FAULTS = """el => {
    const frame = el.getBoundingClientRect();
    return [...el.querySelectorAll('text, button, select, p, .key span')].filter(part => {
        const box = part.getBoundingClientRect();
        return box.left < frame.left || box.right > frame.right;
    }).map(part => part.textContent)
        .concat(el.innerHTML.match(/NaN|undefined|Infinity|null|\\[object/g) ?? []);
}"""


def sampled(opt, fn, count):
    """Tell `opt` the results of random points."""
    for x in bop.RandomSearch(opt.space, opt.niches, seed=0).ask(count):
        opt.tell(x, **fn(x))
    return opt


def mixed():
    def fn(x):
        speed = np.log10(x["rate"]) + 4
        cost = 10 + speed + x["depth"] / 3 + (x["loss"] == "l2")
        return {"objective": cost, "features": [speed, x["depth"]], "info": {"lot": f"L{cost:.2f}"}}

    niches = bop.Niches({"speed": [1, 2, 3, 9], "size": [4, 8]})
    return sampled(bop.BOPElites(MIXED, niches, seed=0, minimize=True, objective="cost"), fn, 30)


def noisy():
    rng = np.random.default_rng(0)

    def fn(x):
        features = [x[0], x[1], x[0] * x[1]] + rng.normal(0, 0.08, 3)
        return {"objective": x[0] - x[1] + rng.normal(0, 0.2), "features": features}

    niches = bop.Niches({"a": [0.3, 0.6], "b": [0.5], "c": [0.2, 0.4]})
    opt = sampled(bop.BOPElites(SQUARE, niches, seed=0, noisy=True), fn, 30)
    opt.ask(3)
    return opt


def hostile():
    words = [f"{HOSTILE}1", f"{HOSTILE}2"]
    x_name, c_name = f"x{HOSTILE}", f"c{HOSTILE}"

    def fn(x):
        objective = -1e9 if x[x_name] > 0.8 else x[x_name]
        features = [x[c_name], words[x[x_name] > 0.5], x[x_name]]
        return {"objective": objective, "features": features, "info": {HOSTILE: HOSTILE}}

    space = bop.Space({x_name: bop.Real(0, 1), c_name: bop.Categorical(words)})
    niches = bop.Niches({f"f{HOSTILE}": words, f"g{HOSTILE}": words, f"h{HOSTILE}": [0.3]})
    return sampled(bop.BOPElites(space, niches, seed=0, objective=f"o{HOSTILE}"), fn, 16)


def pool():
    table = pd.DataFrame({"alloy": list("ABCDEFGH"), "carbon": np.linspace(0, 1, 8)})
    opt = bop.BOPElites(bop.Pool(table, id="alloy"), bop.Niches({"any": []}), seed=0)
    return sampled(opt, lambda x: {"objective": 1.0, "features": [x["carbon"]]}, 8)


def empty():
    return bop.BOPElites(SQUARE, QUARTERS)


class Board:
    def __init__(self, page, opt):
        self.page, self.opt, self.root = page, opt, page.locator(".live-figure")
        self.status = self.root.get_by_role("status")
        self.map = self.root.get_by_role("slider", name="Niche")
        self.slider = self.root.get_by_role("slider", name="Evaluations")

    def open(self, view):
        self.root.get_by_role("tab", name=view).click()

    def choose(self, menu, option):
        self.root.get_by_role("combobox", name=menu, exact=True).select_option(label=option)

    def place(self, cell, shape):
        box = self.map.bounding_box()
        across, up = (np.array(cell) + 0.5) / shape
        return {"x": across * box["width"], "y": (1 - up) * box["height"]}

    def fill(self, cell, shape):
        """The colour that is really drawn at the middle of a cell, or None if it is empty."""
        script = """(el, {x, y}) => {
            const {left, top} = el.querySelector('.surface').style;
            const point = new DOMPoint(x + parseFloat(left), y + parseFloat(top));
            const tile = [...el.querySelectorAll('.cell')].find(each => each.isPointInFill(point));
            return tile?.getAttribute('fill') ?? null;
        }"""
        return self.root.evaluate(script, self.place(cell, shape))

    @property
    def table(self):
        script = "rows => rows.map(row => [...row.cells].map(cell => cell.innerText))"
        return {name: rest for name, *rest in self.root.locator("tr").evaluate_all(script)}

    @property
    def elites(self):
        found = self.root.evaluate("el => el.live.values.elites")
        return {int(niche): row for niche, row in found.items()}

    @property
    def niche(self):
        return self.root.evaluate("el => el.live.state.niche")


@pytest.fixture(scope="module")
def files():
    return {}


@pytest.fixture
def show(files, visit, tmp_path_factory):
    """Opens the dashboard of the study that a function makes, which is saved only once."""

    def open_board(make, **context):
        if make not in files:
            opt, path = make(), tmp_path_factory.mktemp("board") / "study.html"
            bop.widgets.dashboard(opt).save(path)
            files[make] = opt, path
        opt, path = files[make]
        return Board(visit(path.as_uri(), offline=True, **context), opt)

    return open_board


def as_numbers(texts):
    return [float(text.replace("−", "-")) for text in texts]


def elites_of(opt):
    return dict(zip(opt.elites["niche"], opt.elites.index))


@pytest.mark.parametrize("make", [mixed, noisy, hostile, pool, empty])
def test_every_view_and_colour_fits_a_phone(make, show):
    board = show(make, **PHONE)
    assert board.elites == elites_of(board.opt)
    colour = board.root.get_by_role("combobox", name="Colour")
    for index in range(colour.locator("option").count()):
        colour.select_option(index=index)
        assert board.root.evaluate(FAULTS) == []
    colour.select_option(index=0)
    for view in VIEWS:
        board.open(view)
        assert board.root.evaluate(FAULTS) == []
        assert (
            board.page.evaluate("[innerWidth, document.documentElement.scrollWidth]") == [375] * 2
        )
        lacks_answer = (make is empty and view != "Map") or (make is pool and view == "Next")
        expect(board.root.locator(".notice")).to_have_count(int(lacks_answer))


@pytest.mark.parametrize(
    ("scheme", "paper", "ink"),
    [
        ("light", "rgb(255, 255, 255)", "rgb(31, 41, 51)"),
        ("dark", "rgb(22, 25, 29)", "rgb(221, 227, 233)"),
    ],
)
def test_it_takes_the_readers_theme(scheme, paper, ink, show):
    board = show(mixed, color_scheme=scheme)
    for part in ("body", ".live-figure", "select", "td"):
        expect(board.page.locator(part).first).to_have_css("background-color", paper)
    expect(board.root.locator("text.title")).to_have_css("fill", ink)


def test_without_javascript_it_says_what_to_do(show):
    board = show(empty, java_script_enabled=False)
    expect(board.page.locator("noscript p")).to_be_visible()


def test_names_stay_text(show):
    board = show(hostile)
    assert board.page.title() == f"Highest o{HOSTILE} in each niche"
    assert board.table[HOSTILE][0] == HOSTILE
    label = board.opt.niches.label(board.opt.elites.nlargest(1, f"o{HOSTILE}")["niche"].item())
    expect(board.map).to_have_attribute("aria-valuetext", label)
    expect(board.root.locator("text.title")).to_contain_text("↑ g\"'></title></script>")
    expect(board.root.locator(".key")).to_contain_text(f"o{HOSTILE}")
    board.choose("Colour", f"input: c{HOSTILE}")
    board.choose("Across", f"h{HOSTILE}")
    board.choose(f"f{HOSTILE}", f"{HOSTILE}2")
    expect(board.root.locator(".key")).to_contain_text(f"{HOSTILE}1")
    for view in VIEWS:
        board.open(view)
        assert board.page.locator("img").count() == 0
        assert board.page.locator("script").count() == 1


def test_pointing_shows_a_recipe_and_its_runners_up_and_a_click_keeps_it(show):
    board = show(mixed)
    history, shape = board.opt.history, board.opt.niches.shape
    for niche, results in history.groupby("niche"):
        board.map.hover(position=board.place(np.unravel_index(niche, shape), shape))
        expect(board.status).to_contain_text(results["label"].iloc[0])
        best, table = results.nsmallest(3, "cost"), board.table
        assert as_numbers(table["row of history"]) == best.index.tolist()
        assert as_numbers(table["rate"]) == pytest.approx(best["rate"].tolist(), rel=1e-3)
        assert table["loss"] == [str(loss) for loss in best["loss"]]
        assert table["lot"] == best["lot"].tolist()
    assert board.niche is None

    board.map.click(position=board.place((1, 2), shape))
    board.map.hover(position=board.place((4, 0), shape))
    expect(board.status).to_contain_text("Niche 12: speed ≥ 9 and size < 4. It is empty.")
    board.status.hover()
    expect(board.status).to_contain_text("Niche 5:")
    for key, niche in [("ArrowDown", 4), ("ArrowRight", 7), ("Delete", None)]:
        board.map.press(key)
        assert board.niche == niche


def test_a_tap_selects(show):
    board = show(mixed, **PHONE)
    board.map.tap(position=board.place((2, 1), (5, 3)))
    expect(board.status).to_contain_text("Niche 7:")


def test_the_best_is_brightest_and_inputs_have_their_own_scales(show):
    board = show(mixed)
    elites, shape = board.opt.elites, (5, 3)

    def fills(table):
        return [board.fill(np.unravel_index(niche, shape), shape) for niche in table["niche"]]

    by_cost = fills(elites.sort_values("cost"))
    assert (by_cost[0], by_cost[-1], board.fill((4, 0), shape)) == (BRIGHTEST, DARKEST, None)
    board.choose("Colour", "input: loss")
    colours = {"l1": "#0072b2", "l2": "#e69f00", None: "#009e73"}
    assert fills(elites) == [colours[loss] for loss in elites["loss"]]
    board.choose("Colour", "input: rate")
    greens = [int(fill.split(",")[1]) for fill in fills(elites)]
    shares = (np.log10(elites["rate"]) + 4) / 4
    assert greens == pytest.approx(np.interp(4 * shares, range(5), [1, 82, 145, 201, 231]), abs=2)


def test_the_slider_replays_the_run(show):
    board = show(mixed)
    history = board.opt.history
    board.slider.press("Home")
    for count in range(12):
        assert board.elites == history[:count].groupby("niche")["cost"].idxmin().to_dict()
        board.slider.press("ArrowRight")
    board.choose("Colour", "status of empty niches")
    expect(board.root.locator(".key")).to_contain_text("filled later")
    expect(board.root.locator(".heading")).to_contain_text("after 12 of 30 evaluations")
    board.page.clock.install()
    board.root.get_by_role("button", name="Play").click()
    board.page.clock.run_for(12_000)
    assert board.elites == elites_of(board.opt)
    expect(board.root.locator(".key")).not_to_contain_text("filled later")


def test_with_three_features_a_cell_shows_the_best_and_every_niche_can_be_selected(show):
    board = show(noisy)
    elites, niches = board.opt.elites, board.opt.niches
    expect(board.root.locator(".guide")).to_contain_text("over all values of c")
    for cell, group in elites.groupby(elites["niche"] // 3):
        board.map.hover(position=board.place(divmod(cell, 2), (3, 2)))
        best = group["objective"].idxmax()
        assert as_numbers(board.table["row of history"])[0] == best
        estimate, reading = board.table["objective"][0].split("\nread ")
        wanted = [elites["objective"][best], board.opt.history["objective"][best]]
        assert as_numbers([estimate.split()[0], reading]) == pytest.approx(wanted, rel=1e-3)

    board.choose("Across", "c")
    for a, words in enumerate(niches.interval_labels("a")):
        board.choose("a", words)
        for b, c in np.ndindex(2, 3):
            board.map.click(position=board.place((c, b), (3, 2)))
            assert board.niche == np.ravel_multi_index((a, b, c), niches.shape)
            assert (board.fill((c, b), (3, 2)) is not None) == (board.niche in elites_of(board.opt))
    board.choose("Up", "c")
    expect(board.root.get_by_role("combobox", name="Across")).to_have_value("b")


def test_the_views_show_the_diagnostics(show):
    board = show(noisy)
    opt = board.opt
    board.root.get_by_role("tab", name="Map").press("ArrowRight")
    for name, scores in diagnostics.cross_validate(opt).iterrows():
        assert as_numbers(board.table[name][:2]) == pytest.approx(list(scores)[:2], abs=0.006)
    board.open("Inputs")
    for name, effects in diagnostics.importance(opt).iterrows():
        assert as_numbers(board.table[name]) == pytest.approx(list(effects), abs=0.006)
    board.open("Next")
    assert board.table["target niche"] == diagnostics.explain(opt)["label"].tolist()
    assert as_numbers(board.table["x1"]) == pytest.approx(opt.pending[:, 1], rel=1e-3)
    board.open("Stop")
    expect(board.status).to_contain_text(diagnostics.stopping.verdict(opt).reason)
    board.open("Reach")
    for status, count in diagnostics.reachability(opt)["status"].value_counts().items():
        expect(
            board.root.locator(".key").get_by_text(f"{status}: {count}", exact=True)
        ).to_be_visible()


def test_an_answer_that_is_old_or_awaited_says_so(show):
    board = show(mixed)
    board.open("Trust")
    board.root.evaluate("el => el.live.change({study: {...el.live.state.study, version: -1}})")
    expect(board.root.locator(".notice")).to_contain_text("Out of date")
    board.root.get_by_role("button", name="Bring up to date").click()
    assert board.root.evaluate("el => el.live.state.updates") == 1
    board.root.evaluate("el => el.live.change({answers: {}})")
    expect(board.root.locator(".notice")).to_contain_text("Python is working this out")
    assert board.table == {}


def test_a_large_map_has_few_elements_and_pointing_does_not_redraw_it(show, monkeypatch):
    def large():
        X = np.random.default_rng(0).random((2000, 2))
        opt = bop.RandomSearch(SQUARE, bop.Niches.grid([(0, 1), (0, 1)], 50))
        opt.tell(X, np.sin(9 * X[:, 0]) + X[:, 1], X)
        return opt

    for question in answers.QUESTIONS:  # benchmarks/dashboard.py runs these at this size
        monkeypatch.setitem(answers.QUESTIONS, question, lambda opt: {"message": "Left out."})
    board = show(large)
    elites = elites_of(board.opt)
    assert board.elites == elites
    assert board.root.locator(".picture *").count() < 300
    drawing = board.root.locator(".picture > svg").element_handle()
    for niche in list(elites)[::200]:
        board.map.hover(position=board.place(divmod(niche, 50), (50, 50)))
        assert as_numbers(board.table["row of history"])[0] == elites[niche]
    assert drawing.evaluate("el => el.isConnected")
