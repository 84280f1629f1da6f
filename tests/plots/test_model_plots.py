"""Cross-validation, importances and parallel coordinates."""

import numpy as np
import pandas as pd
import pytest
from helpers import MIXED, QUARTERS, SQUARE, run
from matplotlib.colors import to_rgb

import bopelites as bop
from bopelites import plots
from bopelites.diagnostics.validation import validate


def sampled(fn, space=SQUARE, niches=QUARTERS, budget=25, **options):
    return run(fn, budget, space, niches, algorithm=bop.RandomSearch, **options)


def points(ax, label):
    return next(line for line in ax.lines if line.get_label() == label).get_xydata()


def names(labels):
    return [label.get_text() for label in labels]


def test_predictions_are_drawn_against_readings_and_an_outlier_is_marked():
    x = np.linspace(0, 1, 20)
    cost = 3 + x
    cost[7] = 3.9
    opt = bop.RandomSearch(bop.Box([(0, 1)]), QUARTERS, minimize=True, objective="cost")
    opt.tell(x, cost, x)
    ax, _ = plots.cross_validation(opt)
    covered, missed = points(ax, "covered"), points(ax, "missed")
    assert 3.9 in missed[:, 0]
    observed, predicted = np.vstack([covered, missed]).T
    assert sorted(observed) == sorted(cost)
    r2 = 1 - np.mean((observed - predicted) ** 2) / np.var(observed)
    title = f"cost\nR² {r2:.2f}, coverage {len(covered) / 20:.0%}"
    assert ax.get_title() == title.replace("-", "−")

    assert ax.get_xlim() == ax.get_ylim()
    bars = np.array(ax.collections[0].get_segments())[:, :, 1]
    intervals = validate(opt).held_out["cost"][["low", "high"]]
    np.testing.assert_allclose(bars, intervals.clip(*ax.get_ylim()))


@pytest.mark.parametrize(
    ("fn", "scale"),
    [
        (lambda x: np.exp(9 * x), "log"),
        (lambda x: -np.exp(9 * x), "symlog"),
        (lambda x: x + 1e-4, "linear"),
        (lambda x: np.exp(9 * x) - 5, "linear"),
    ],
)
def test_only_a_long_tail_of_one_sign_gets_log_scales(fn, scale):
    x = np.linspace(0, 1, 15)
    opt = bop.RandomSearch(bop.Box([(0, 1)]), QUARTERS)
    opt.tell(x, fn(x), x)
    ax, _ = plots.cross_validation(opt)
    assert (ax.get_xscale(), ax.get_yscale()) == (scale, scale)
    low, high = ax.get_xlim()
    assert low < fn(x).min() and fn(x).max() < high


def test_a_class_gets_a_confusion_table_and_a_known_feature_no_panel():
    x = np.linspace(0, 1, 21)
    gait = np.where(x > 0.7, "hop", "walk")
    gait[[3, 8]] = "hop"  # which no model could foresee
    niches = bop.Niches({"width": [0.5], "gait": ["walk", "hop"]})
    opt = bop.RandomSearch(bop.Box([(0, 1)]), niches, noisy=True, known_features={"width": sum})
    opt.tell(pd.DataFrame({"x0": x, "objective": x, "gait": gait}))
    _, ax = plots.cross_validation(opt)
    counts = np.zeros((2, 2))
    for text in ax.texts:
        counts[tuple(int(z) for z in text.get_position())] = int(text.get_text())
    assert names(ax.get_xticklabels()) == ["walk", "hop"]
    assert counts.sum(axis=1).tolist() == [np.sum(gait == "walk"), np.sum(gait == "hop")]
    assert counts[1, 0] > counts[0, 1]
    assert ax.get_title() == f"gait\n{np.trace(counts) / 21:.0%} correct"


def test_importances_are_bars_in_order_of_their_effect_on_the_objective():
    ax = plots.importance(sampled(lambda x: (x[0] + 3 * x[1], x[0]), objective="yield"))
    assert names(ax.get_yticklabels()) == ["x1", "x0"]
    assert names(ax.get_xticklabels()) == ["yield", "feature"]
    _, of_objective, _, of_feature = ([bar.get_width() for bar in bars] for bars in ax.containers)
    assert of_objective == pytest.approx([0.9, 0.1], abs=0.04)
    assert of_feature == pytest.approx([0, 1], abs=0.04)
    assert [float(text.get_text()) for text in ax.texts] == pytest.approx([0.9, 0.1, 1], abs=0.04)


def test_of_very_many_inputs_those_that_matter_to_any_output_are_shown(monkeypatch):
    table = pd.DataFrame({"objective": np.linspace(0.1, 0, 60), "feature": 0.0})
    table.loc[59, "feature"] = 1
    monkeypatch.setattr(bop.diagnostics, "importance", lambda opt: table)
    ax = plots.importance(bop.RandomSearch(SQUARE, QUARTERS))
    assert names(ax.get_yticklabels()) == [str(i) for i in [*range(39), 59]]
    assert "40 largest of 60" in ax.get_xlabel()


def recipes(minimize=False):
    niches = bop.Niches({"gait": ["walk", "hop"], "size": [5]})
    opt = bop.RandomSearch(MIXED, niches, minimize=minimize, objective="cost")
    opt.tell({"rate": 0.01, "depth": 12, "loss": None}, 1, ["hop", 2])
    opt.tell({"rate": 0.1, "depth": 1, "loss": "l1"}, 3, ["walk", 8])
    opt.tell({"rate": 0.1, "depth": 2, "loss": "l1"}, None)
    return opt


@pytest.mark.parametrize("minimize", [False, True])
def test_each_elite_is_a_line_through_its_values_and_the_best_is_brightest_and_on_top(minimize):
    ax = plots.parallel(recipes(minimize))
    assert names(ax.get_yticklabels()) == ["rate", "depth", "loss", "gait", "size", "cost"]
    cheap = [0.5, 1, 5 / 6, 0.75, 0, 0]
    dear = [0.75, 0, 1 / 6, 0.25, 1, 1]
    lines = ax.collections[0]
    drawn = np.array(lines.get_segments())[:, :, 0]
    np.testing.assert_allclose(drawn, [dear, cheap] if minimize else [cheap, dear])
    below, on_top = (sum(to_rgb(colour)) for colour in lines.get_colors())
    assert on_top > below

    labels = {(text.get_text(), text.xy[1]): text.xy[0] for text in ax.texts}
    places = [labels["0.01", 0], labels["12", 1], labels["None", 2], labels["hop", 3]]
    assert places == pytest.approx(cheap[:4])


def test_parallel_takes_a_table_and_some_inputs_and_leaves_out_failures():
    opt = recipes()
    ax = plots.parallel(opt, table=opt.history[1:], inputs=["loss", "rate"])
    assert names(ax.get_yticklabels())[:3] == ["loss", "rate", "gait"]
    assert len(ax.collections[0].get_segments()) == 1


def test_parallel_leaves_out_penalties():
    opt = sampled(lambda x: (-1e9 if x[0] > 0.75 else x[1], x[0]))
    assert len(opt.elites) == 4
    assert len(plots.parallel(opt).collections[0].get_segments()) == 3
