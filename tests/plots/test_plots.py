import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest
from helpers import DEPTHS, MIXED, bowl, run, tuning
from matplotlib.colors import to_hex
from matplotlib.text import Text

import bopelites as bop
from bopelites import plots
from bopelites.experiment import ExperimentResult

AWKWARD = r"<b>$5 & up^ to $\x"


def test_the_step_figure_shows_the_posterior_and_marks_the_next_point():
    problem = bop.PaperProblem()
    opt = bop.paper_run(problem, 2)
    top, bottom = plots.step(opt)
    curve = np.array(top.collections[1].get_segments())[:, 0, 1]
    np.testing.assert_allclose(curve, opt.predict(problem.x)["objective"][:-1])
    assert bottom.lines[-1].get_xdata() == opt.ask()


def test_the_problem_figure_stars_the_optima():
    problem, given = bop.PaperProblem(), plt.subplots(2)[1]
    assert plots.problem(problem, given) is given
    assert sorted(given[0].collections[1].get_offsets()[:, 1]) == sorted(problem.optima)


@pytest.mark.parametrize("log", [False, True])
def test_total_error_draws_the_means(log):
    result = bop.run_experiment(3, 2, n_jobs=1, progress=False)
    ax = plots.total_error(result, log=log)
    for line in ax.lines:
        np.testing.assert_allclose(line.get_ydata(), result.total_error[line.get_label()].mean(0))
    assert ax.get_yscale() == ("log" if log else "linear")


@pytest.mark.parametrize(("minimize", "best"), [(False, 3), (True, 2)])
def test_a_map_holds_the_best_over_the_hidden_feature(minimize, best):
    opt = bop.RandomSearch(
        bop.Box([(0, 1)]), bop.Niches({k: [0] for k in "abc"}), minimize=minimize
    )
    opt.tell([0.1, 0.2, 0.3], [1, 2, 3], [[-1, 1, -1], [1, -1, -1], [1, 1, -1]])
    ax = plots.archive(opt, features=["a", "c"])
    assert ax.collections[0].get_array().tolist() == [[1, best], [None, None]]
    assert (ax.get_xlabel(), ax.get_ylabel()) == ("a", "c")


def test_one_feature_gives_bars():
    opt = run(tuning, 12, MIXED, DEPTHS)
    assert [bar.get_height() for bar in plots.archive(opt).patches] == opt.elites[
        "objective"
    ].tolist()


def test_progress_draws_the_median_of_several_runs():
    runs = [run(bowl, 6, seed=seed) for seed in range(3)]
    line = plots.progress({"ours": runs}).lines[0]
    assert line.get_ydata()[-1] == pytest.approx(np.median([opt.qd_score for opt in runs]))


def test_flow_draws_on_the_axes_given():
    ax = plt.subplots()[1]
    assert plots.flow(ax) is ax and any("EJIE" in text.get_text() for text in ax.texts)


def test_users_text_is_drawn_literally():
    space = bop.Space({AWKWARD: bop.Real(0, 1)})
    niches = bop.Niches({AWKWARD: [0.3, 0.6]}, labels={AWKWARD: [AWKWARD, "b", "c"]})
    opt = run(lambda x: (1, x[AWKWARD]), 5, space, niches)
    figures = (
        plots.archive(opt),
        plots.posterior(opt, feature=AWKWARD),
        plots.progress({AWKWARD: opt}),
        plots.key(plots.panels(), niches),
    )
    for ax in figures:
        ax.figure.canvas.draw()  # as a formula, it would not parse
        drawn = [text._preprocess_math(text.get_text()) for text in ax.figure.findobj(Text)]
        assert (AWKWARD, False) in drawn


def test_what_cannot_be_drawn_is_explained():
    with pytest.raises(ValueError, match="one numeric input"):
        plots.step(run(bowl, 3))
    with pytest.raises(ValueError, match="other niches"):
        plots.archive(run(bowl, 3), table=run(bowl, 3).elites_under(bop.Niches([0.5])))
    with pytest.raises(ValueError, match="feature must be one of"):
        plots.archive(run(bowl, 3), features=["speed"])


@pytest.mark.parametrize(
    "space",
    [
        bop.Space({"a": bop.Ordinal([0.1, 0.25, 1, 4, 9, 20])}),
        bop.Space({"a": bop.Real(0, 9)}, constraints=[bop.Linear([1], high=5)]),
        bop.Pool(pd.DataFrame({"name": list("uvwxyz"), "a": [5, 4, 3, 2, 1, 0]}), id="name"),
    ],
)
def test_one_input_of_any_kind_is_drawn_with_its_classes(space):
    opt = run(
        lambda p: (p["a"], "big" if p["a"] > 2 else "small"), 5, space, bop.Niches(["small", "big"])
    )
    assert bop.plots.step(opt)[1].get_xlabel() == "a"
    ax = bop.plots.posterior(opt, feature="feature")
    assert [label.get_text() for label in ax.get_yticklabels()] == ["small", "big"]
    assert ax.collections[-1].get_offsets()[:, 1].tolist() == (opt.history["a"] > 2).tolist()


def labelled(ax, label):
    return next(part for part in ax.collections if part.get_label() == label)


def shaded_range(shading, x):
    """The lowest and the highest edge of a shaded area at `x`."""
    corners = shading.get_paths()[0].vertices
    heights = corners[corners[:, 0] == x, 1]
    return heights.min(), heights.max()


def test_a_segment_has_the_colour_of_the_niche_where_it_starts():
    ax = plots.by_niche([0, 1, 2], [0, 1, 0], [2, 0, 1], bop.Niches([1, 2]))
    drawn = [to_hex(colour).upper() for colour in ax.collections[0].get_colors()]
    palette = plots.niche_colours(3)
    assert drawn == [palette[2], palette[0]]


def test_the_posterior_shows_its_interval_readings_and_elites_in_the_users_units():
    opt = bop.BOPElites(bop.Box([(0, 1)]), bop.Niches([0.5]), minimize=True, seed=0)
    x = [0.1, 0.3, 0.6, 0.9]
    opt.tell(x, [4, 2, 5, 3], x)
    ax = plots.posterior(opt)

    at_end = opt.predict([1.0]).iloc[0]
    margin = 2 * at_end["objective_std"]
    interval = (at_end["objective"] - margin, at_end["objective"] + margin)
    assert shaded_range(labelled(ax, "mean ± 2 sd"), 1.0) == pytest.approx(interval)
    assert labelled(ax, "evaluated").get_offsets()[:, 1].tolist() == [4, 2, 5, 3]
    stars = ax.collections[-2]  # the last is the legend's white star
    assert stars.get_offsets().tolist() == [[0.3, 2], [0.9, 3]]


@pytest.mark.parametrize("noisy", [False, True])
def test_an_evaluated_point_has_an_acquisition_only_if_it_can_be_repeated(noisy, monkeypatch):
    opt = bop.BOPElites(bop.Box([(0, 1)]), bop.Niches([0.5]), noisy=noisy, seed=0)
    opt.tell([0.0, 1.0], [1, 2], [0, 1])
    monkeypatch.setattr(opt, "acquisition", lambda points: np.ones(len(points)))
    curve = plots.acquisition(opt).lines[0].get_ydata()
    assert curve[:2].tolist() == ([1, 1] if noisy else [0, 1])


@pytest.mark.parametrize(("minimize", "best", "worst"), [(False, 2, 1), (True, 1, 2)])
def test_a_map_is_brightest_where_it_is_best_and_names_its_boundaries(minimize, best, worst):
    niches = bop.Niches({"a": [1, 2, 7], "b": [0]})
    opt = bop.RandomSearch(bop.Box([(0, 1)]), niches, minimize=minimize)
    opt.tell([0.1, 0.2], [1, 2], [[0, 1], [9, 1]])
    ax = plots.archive(opt)
    mesh = ax.collections[0]
    assert sum(mesh.to_rgba(best)) > sum(mesh.to_rgba(worst))
    assert ax.get_xticks().tolist() == [1, 2, 3]
    assert [label.get_text() for label in ax.get_xticklabels()] == ["1", "2", "7"]


def test_a_run_that_ended_early_keeps_its_last_value_in_the_median():
    runs = [run(bowl, budget, algorithm=bop.RandomSearch) for budget in (1, 12)]
    scores = [opt.qd_score for opt in runs]
    assert scores[0] < scores[1]
    line = plots.progress({"ours": runs}).lines[0]
    assert line.get_ydata()[-1] == pytest.approx(np.mean(scores))


def test_total_error_shades_one_standard_error_and_marks_where_a_log_curve_ends():
    errors = np.array([[4.0, 1.0, 0.0], [8.0, 3.0, 0.0]])
    result = ExperimentResult({"BOP-Elites": errors}, {}, seed=0)
    ax = plots.total_error(result, log=True)
    assert shaded_range(ax.collections[0], 0) == pytest.approx((4, 8))
    triangle = ax.lines[1]
    assert triangle.get_xdata() == [2]
