import re

import numpy as np
import pytest
from playwright.sync_api import expect

import bopelites as bop

pytestmark = pytest.mark.browser
X = np.arange(201) / 20
DIAL = "The dial. Enter spends a trial"


def library(problem, x):
    surrogate = bop.GP(length_scale=0.75, variance=36, mean=10)
    options = {"surrogate": surrogate, "f_min": 0, "plain": True, "n_initial": 3}
    opt = bop.BOPElites(bop.Pool(X), problem.niches, **options)
    opt.tell(np.array(x), *problem(x))
    return opt


@pytest.mark.parametrize("index", range(6))
def test_its_posterior_ejie_and_play_are_the_librarys(index, mount):
    boundaries = [[4, 8, 12, 16], [1.5, 9, 10, 18.2]][index % 2]
    problem = bop.PaperProblem(index, niches=bop.Niches(boundaries))
    tried = np.random.default_rng(index).choice(X, 3, replace=False).tolist()
    figure = mount("playground", problem, tried=tried)
    for _ in range(8):
        theirs, opt = figure.values, library(problem, tried)
        ours = opt.predict(X)
        for output in ("objective", "feature"):
            values = np.transpose([theirs["posteriors"][output][part] for part in ("mean", "std")])
            np.testing.assert_allclose(values, ours[[output, f"{output}_std"]], rtol=0, atol=1e-6)
        np.testing.assert_allclose(theirs["ejie"], opt.acquisition(X), rtol=0, atol=1e-6)
        assert opt.acquisition(theirs["next"]) > opt.acquisition(opt.ask()) - 1e-6
        tried.append(theirs["next"])
        figure.set(tried=tried)
    assert figure.values["rival"] == tried
    error = library(problem, X).qd_score - library(problem, tried).qd_score
    assert figure.values["errors"] == pytest.approx([error, error], abs=1e-6)
    expect(figure.status).to_contain_text("A draw")


def test_its_interval_covers_about_95_percent_of_the_truth_at_the_start_and_the_end(mount):
    figure, held = mount("playground"), []
    for index in range(100):
        problem = bop.PaperProblem(index, seed=9)
        tried = np.random.default_rng(index).choice(X, 11, replace=False).tolist()
        figure.set(knots=problem.knots.tolist(), tried=tried)
        for x in (tried[:3], tried, figure.values["rival"]):
            figure.set(tried=x)
            for truth, belief in zip(
                problem(X), map(figure.values["posteriors"].get, ("objective", "feature"))
            ):
                held.append(np.mean(np.abs(truth - belief["mean"]) <= 2 * np.array(belief["std"])))
    assert np.reshape(held, (100, 3, 2)).mean(axis=(0, 2)) == pytest.approx([0.95] * 3, abs=0.025)


def test_a_mean_past_the_axis_is_cut_off_and_not_flattened(mount):
    knots = [[10] * 11, [20, 20, 0, 20, 20, 0, 0, 20, 0, 0, 20]]
    figure = mount("playground", knots=knots, tried=np.arange(11) / 2 + 2.5)
    mean = np.array(figure.values["posteriors"]["feature"]["mean"])
    assert mean.max() > 25
    heights = (
        figure.root.locator(".picture svg svg")
        .nth(1)
        .evaluate(
            """panel => [panel.y.baseVal.value, panel.height.baseVal.value,
        Math.min(...[...panel.querySelectorAll('.thick')].map(line => line.getBBox().y))]"""
        )
    )
    top, height, highest = heights
    assert highest == pytest.approx(top + height * (25 - mean.max()) / 30, abs=0.1)


def test_a_whole_game_by_mouse(mount):
    figure = mount("playground")
    expect(figure.root.locator(".picture .fill")).to_have_count(0)
    figure.root.get_by_label("Show the hint").check()
    expect(figure.root.locator(".picture .fill")).to_have_count(5)

    figure.grip("Lowest speed of a Stroll").hover()
    figure.page.mouse.down()
    figure.page.mouse.move(600, 0)  # far past its neighbour
    figure.page.mouse.up()
    assert figure.state["boundaries"] == [7, 8, 12, 16]
    expect(figure.status).to_contain_text("Trials left: 8")

    for x in range(20, 560, 45):  # more than eight: a click may hit a starting point
        figure.grip(DIAL).click(position={"x": x, "y": 100})
    expect(figure.status).to_contain_text(re.compile(r"you \d+\.\d\d, BOP-Elites \d+\.\d\d"))
    expect(figure.root.locator(".picture .truth")).to_have_count(2)
    assert len(figure.state["tried"]) == len(figure.values["rival"]) == 11

    hidden = figure.state["knots"]
    figure.press("New problem")
    expect(figure.root.locator(".picture .truth")).to_have_count(0)
    assert figure.state["knots"] != hidden


def test_by_keyboard(mount):
    figure = mount("playground")
    figure.root.get_by_role("button", name="New problem").focus()
    for key in ["Tab", "Shift+ArrowRight", "ArrowLeft", "Enter", "Enter", "Tab", "ArrowUp"]:
        figure.page.keyboard.press(key)
    assert figure.state["tried"][3:] == [5.45]
    assert figure.state["boundaries"] == [4.25, 8, 12, 16]


def test_by_touch(mount):
    figure = mount(
        "playground", context={"has_touch": True, "viewport": {"width": 375, "height": 900}}
    )
    figure.grip(DIAL).tap(position={"x": 20, "y": 100})
    assert figure.state["tried"][3:] == [pytest.approx(0.9, abs=0.1)]


@pytest.mark.parametrize("seed", range(3))
def test_in_the_rematch_on_a_map_ejie_the_rival_and_the_scores_are_the_librarys(seed, mount):
    tried = np.random.default_rng(seed).random((12, 2)).tolist()
    figure = mount("rematch", seed=seed, tried=tried)
    values = figure.values
    x, truth = np.array(values["x"]), {key: np.array(v) for key, v in values["truth"].items()}
    niches = bop.Niches({"speed": [8, 12], "loudness": [8, 12]})
    niche = niches.index(np.column_stack([truth["speed"], truth["loudness"]]))

    def incumbents(tiles):
        best = np.zeros(9)
        np.maximum.at(best, niche[tiles], truth["objective"][tiles])
        return best

    def posterior(output, scale, tiles):
        gp = bop.GP(length_scale=scale, variance=36, mean=10)
        return gp.fit(x[tiles], truth[output][tiles]).predict(x, True)

    def ejie(tiles):
        features = [posterior(name, 0.6, tiles) for name in niches.names]
        chances = bop.niche_probability(*np.transpose(features, (1, 2, 0)), niches)
        return bop.ejie(*posterior("objective", 0.3, tiles), chances, incumbents(tiles))

    np.testing.assert_allclose(values["ejie"], ejie(values["tiles"]), atol=0.01)
    rival = values["rival"]
    for count in range(4, 16):
        scores = ejie(rival[:count])
        assert scores[rival[count]] > scores.max() - 0.01
    perfect = incumbents(np.arange(len(x))).sum()
    errors = [perfect - incumbents(tiles).sum() for tiles in (values["tiles"], rival)]
    assert values["errors"] == pytest.approx(errors)
    expect(figure.status).to_contain_text(f"you {errors[0]:.2f}, BOP-Elites {errors[1]:.2f}")


def test_in_the_rematch_a_click_or_enter_spends_a_trial_but_never_twice_on_one_setting(mount):
    figure = mount("rematch")
    dials = figure.grip("The two dials. Enter spends a trial")
    dials.click(position={"x": 20, "y": 20})
    for key in ("Enter", "ArrowRight", "Enter"):
        dials.press(key)
    first, second = figure.state["tried"]
    assert first[0] < 0.15 < 0.85 < first[1] and second == [first[0] + 1 / 32, first[1]]
    expect(figure.status).to_contain_text("Trials left: 10")
    figure.press("New problem")
    assert (figure.state["tried"], figure.state["seed"]) == ([], 1)
