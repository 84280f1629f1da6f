"""What all the plots of a study promise: they fit their figure, change nothing and fail cleanly."""

from functools import cache, partial

import matplotlib.pyplot as plt
import numpy as np
import pytest
from helpers import DEPTHS, MIXED, QUARTERS, SQUARE, bowl, run, tuning
from matplotlib.text import Text

import bopelites as bop
from bopelites import plots
from bopelites.checks import LIMITS

LONG = r"_the $\x$ of a sample that was measured in the laboratory (kg per m3)"
FEATURES = [f"_a{LONG}", f"_b{LONG}", f"_c{LONG}"]
CHOICES = [r"_$\x$", "polytetrafluoroethylene", LONG]
PLOTS = {
    "archive": plots.archive,
    "bars": partial(plots.archive, features=FEATURES[1], colour=f"_k{LONG}"),
    "panels": partial(plots.archive, features=FEATURES, colour=f"_k{LONG}"),
    "cross_validation": plots.cross_validation,
    "gains": plots.gains,
    "importance": plots.importance,
    "parallel": plots.parallel,
    "progress": plots.progress,
    "reachability": plots.reachability,
    "reachability_panels": partial(plots.reachability, features=FEATURES),
    "slices": plots.slices,
    "class_slices": partial(plots.slices, output=FEATURES[1]),
}


def awkward_study():
    def fn(point):
        x, choice = point.values()
        return 1000 + x, [1e6 * x, choice, x]

    space = bop.Space({f"_x{LONG}": bop.Real(0, 1), f"_k{LONG}": bop.Categorical(CHOICES)})
    niches = bop.Niches(dict(zip(FEATURES, [[2e5, 4e5, 6e5], CHOICES, [0.5]])))
    return run(fn, 12, space, niches, minimize=True, objective=LONG, n_initial=12)


@pytest.mark.parametrize("name", PLOTS)
def test_long_and_awkward_names_fit_the_figure_and_the_study_is_unchanged(name):
    opt = awkward_study()
    figure = np.ravel(PLOTS[name](opt))[0].figure
    figure.canvas.draw()  # as a formula, a name would not parse
    drawn = figure.get_tightbbox()
    width, height = figure.get_size_inches()
    assert width == 6
    assert min(drawn.x0, drawn.y0, width - drawn.x1, height - drawn.y1) > -0.02
    assert not any("objective" in text.get_text() for text in figure.findobj(Text))
    assert opt.ask() == undisturbed_proposal()


@cache
def undisturbed_proposal():
    return awkward_study().ask()


def test_a_legend_keeps_a_name_that_starts_with_an_underscore():
    ax = plots.progress({"_ours": run(bowl, 2)})
    assert [text.get_text() for text in ax.get_legend().texts] == ["_ours"]
    ax = plots.key(plots.panels(), bop.Niches(["_a", "b"]))
    assert [text.get_text() for text in ax.figure.legends[0].texts] == ["_a", "b"]


def test_the_posterior_is_labelled_with_the_objectives_name():
    opt = run(lambda x: (x[0], x[0]), 3, bop.Box([(0, 1)]), objective="cost")
    assert plots.posterior(opt).get_ylabel() == "cost"


@cache
def study(kind):
    line = bop.Box([(0, 1)])
    if kind == "empty":
        return bop.BOPElites(line, QUARTERS)
    if kind == "random":
        return run(lambda x: (x[0], x[0]), 5, line, algorithm=bop.RandomSearch)
    if kind == "mixed":
        return run(tuning, 6, MIXED, DEPTHS)
    if kind == "wide":
        return run(bowl, 3, bop.Box([(0, 1)] * 50))
    niches = bop.Niches.grid({"a": (0, 1), "b": (0, 1), "c": (0, 1)}, (2, 2, 30))
    return bop.BOPElites(SQUARE if kind == "fine" else MIXED, niches)


OUTSIDE = {"rate": 5, "depth": 1, "loss": "l1"}


@pytest.mark.parametrize(
    ("plot", "kind", "options", "message"),
    [
        ("step", "empty", {}, "tell a successful result"),
        ("posterior", "empty", {}, "tell a successful result"),
        ("acquisition", "empty", {}, "tell a successful result"),
        ("slices", "empty", {}, "tell a successful result"),
        ("parallel", "empty", {}, "tell a successful result"),
        ("cross_validation", "empty", {}, "too few results"),
        ("importance", "empty", {}, "too few results"),
        ("reachability", "empty", {}, "too few results"),
        ("gains", "empty", {}, "too few results"),
        ("gains", "random", {}, "too few results.*plots.progress"),
        ("posterior", "mixed", {}, "plots.slices"),
        ("acquisition", "mixed", {}, "plots.slices"),
        ("step", "mixed", {}, "plots.slices"),
        ("step", "random", {}, "unlike RandomSearch: plots.posterior"),
        ("posterior", "random", {"truth": ([1, 2], [1])}, "same first dimension"),
        ("total_error", "mixed", {}, "plots.progress"),
        ("problem", "mixed", {}, "plots.slices"),
        ("progress", "mixed", {"measure": "gain"}, "total_gain"),
        ("slices", "wide", {}, "inputs=.*plots.importance"),
        ("parallel", "wide", {}, "inputs=.*plots.importance"),
        ("slices", "mixed", {"output": "speed"}, r"output must be one of \['objective', 'size'\]"),
        ("slices", "mixed", {"inputs": ["speed"]}, "inputs must be one of"),
        ("slices", "mixed", {"inputs": ["rate", "rate"]}, "must be different"),
        ("slices", "mixed", {"x": OUTSIDE}, "a point that the space allows"),
        ("slices", "mixed", {"x": [OUTSIDE] * 2}, "one point, got 2"),
        ("slices", "mixed", {"axes": []}, "needs 3 axes"),
        ("cross_validation", "mixed", {"axes": []}, "needs 2 axes"),
        ("parallel", "mixed", {"table": [1]}, "must be a DataFrame"),
        ("archive", "mixed", {"colour": "red"}, "colour must be one of"),
        ("archive", "mixed", {"limits": 3}, "limits must be a pair"),
        ("archive", "fine", {"features": ["a", "b", "c"]}, "fewer cells last"),
        ("archive", "fine", {"features": ["a", "a"]}, "different names"),
        ("archive", "fine mixed", {"colour": "loss", "limits": (0, 1)}, "cannot apply"),
        ("archive", "fine mixed", {"colour": "rate", "limits": (0, 1)}, "must be positive"),
    ],
)
def test_an_error_names_its_cause_and_leaves_no_figure_open(plot, kind, options, message):
    users_own = plt.figure()
    with pytest.raises((ValueError, RuntimeError), match=message):
        getattr(plots, plot)(study(kind), **options)
    assert plt.get_fignums() == [users_own.number]


@pytest.mark.parametrize("plot", ["archive", "parallel", "posterior", "slices", "reachability"])
def test_a_table_is_not_a_study(plot):
    with pytest.raises(ValueError, match="opt must be a study"):
        getattr(plots, plot)(study("mixed").elites)


@pytest.mark.parametrize("runs", [{}, [], {"ours": []}, [1]])
def test_progress_needs_runs(runs):
    with pytest.raises(ValueError, match="runs must hold"):
        plots.progress(runs)


@pytest.mark.parametrize(
    "plot", ["cross_validation", "gains", "importance", "posterior", "reachability", "slices"]
)
def test_a_study_too_large_to_model_is_sent_to_the_plots_that_need_no_model(plot, monkeypatch):
    opt = study("random")
    monkeypatch.setitem(LIMITS, "modelled evaluations", 4)
    with pytest.raises(ValueError, match="past their limit of 4: plots.archive"):
        getattr(plots, plot)(opt)
