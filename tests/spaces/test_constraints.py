"""Constraints, steps and fixed inputs bind every proposal."""

import itertools
import pickle

import numpy as np
import pandas as pd
import pytest
from helpers import ALGORITHMS, QUARTERS, SQUARE, bowl, drive, run
from hypothesis import given
from hypothesis import strategies as st

import bopelites as bop

WHOLE = bop.Linear([1] * 6, low=1, high=1)
SIMPLEX = bop.Box([(0, 1)] * 6, constraints=[WHOLE])
SIZES = [0.1, 0.25, 1, 4]
RECIPE = bop.Space(
    {
        "a": bop.Real(0, 1, step=0.05),
        "b": bop.Real(0.1, 0.8, step=0.01),
        "c": bop.Real(0, 0.6),
        "salt": bop.Real(1e-4, 0.1, log=True),
        "minutes": bop.Integer(0, 100, step=5),
        "size": bop.Ordinal(SIZES),
        "pan": bop.Categorical(["tin", "glass"]),
    },
    constraints=[
        bop.Linear({"a": 1, "b": 1, "c": 1, "salt": 1}, low=1, high=1),
        bop.Linear({"minutes": 1, "size": -20}, low=0),
        lambda p: p["a"] < 2 * p["b"],
        lambda p: p["pan"] == "tin" or p["minutes"] <= 60,
    ],
)


def cook(p):
    return p["a"] * p["c"] + p["minutes"] / 200 - p["size"] / 10, p["b"] + p["salt"]


def assert_recipes(table):
    t = pd.DataFrame(table)
    np.testing.assert_allclose(t.a + t.b + t.c + t.salt, 1, atol=1e-10)
    assert (t.minutes >= 20 * t["size"]).all() and (t.a < 2 * t.b).all()
    assert ((t.pan == "tin") | (t.minutes <= 60)).all()
    assert set(t.a) <= {k / 20 for k in range(21)} and set(t.b) <= {k / 100 for k in range(10, 81)}
    assert set(t.minutes) <= set(range(0, 101, 5)) and set(t["size"]) <= set(SIZES)
    assert t.c.between(0, 0.6).all() and t.salt.between(1e-4, 0.1).all()


@pytest.mark.parametrize("algorithm", ALGORITHMS)
def test_every_proposal_obeys_and_a_saved_study_goes_on_the_same(algorithm, tmp_path):
    opt = algorithm(RECIPE, QUARTERS, seed=0, n_initial=6, noisy=algorithm is bop.Sequential)
    drive(opt, cook, 12).save(tmp_path / "s.json")
    with pytest.raises(ValueError, match="functions.*space="):
        algorithm.load(tmp_path / "s.json")
    assert algorithm.load(tmp_path / "s.json", space=RECIPE).ask(3) == opt.ask(3)
    held = opt.ask(2, fixed={"c": 0.3, "pan": "glass"})
    assert [(p["c"], p["pan"]) for p in held] == [(0.3, "glass")] * 2
    assert_recipes(opt.points(opt.history) + opt.pending)


def test_illumination_obeys():
    assert_recipes(run(cook, 16, RECIPE).illuminate())


def test_a_mixture_fills_its_niches_and_its_file_holds_the_constraint(tmp_path):
    def blend(x):
        return 1 - np.std(x), [x[0] + x[1], x[1] + x[2]]

    opt = run(blend, 60, SIMPLEX, bop.Niches.grid([(0, 1)] * 2, 5), checkpoint=tmp_path / "s.json")
    assert len(opt.elites) >= 23
    assert bop.BOPElites.load(tmp_path / "s.json").ask().sum() == pytest.approx(1, abs=1e-10)
    assert pickle.loads(pickle.dumps(opt)).ask().sum() == pytest.approx(1, abs=1e-10)
    with pytest.raises(ValueError, match="space changed"):
        run(blend, 61, bop.Box([(0, 1)] * 6), opt.niches, checkpoint=tmp_path / "s.json")


@given(st.integers(0, 10_000))
def test_any_set_that_holds_a_point_is_searched_within_its_limits(seed):
    rng = np.random.default_rng(seed)
    d, steps = rng.integers(2, 8), rng.choice([0, 0, 0.1, 0.25], 8)
    point = np.array([np.floor(rng.random() / s) * s if s else rng.random() for s in steps[:d]])
    weights = rng.integers(-3, 4, (rng.integers(1, 4), d))
    weights = weights[weights.any(axis=1)]
    room = rng.choice([0, 0.05, 1], len(weights))
    rules = [bop.Linear(w, low=w @ point - r, high=w @ point + r) for w, r in zip(weights, room)]
    inputs = {f"x{j}": bop.Real(0, 1, step=s or None) for j, s in enumerate(steps[:d])}
    opt = bop.RandomSearch(bop.Space(inputs, constraints=rules), QUARTERS, seed=0)
    x = pd.DataFrame(opt.ask(1)).to_numpy()
    assert np.all(np.abs((x - point) @ weights.T) <= room + 1e-9) and np.all((x >= 0) & (x <= 1))
    assert all(not s or abs(v / s - round(v / s)) < 1e-9 for v, s in zip(x[0], steps))


def test_a_small_set_is_listed_exactly():
    inputs = dict.fromkeys("abcdef", bop.Integer(0, 9))
    rules = [bop.Linear([1, 2, 3, 1, 1, 1], low=5, high=5), lambda p: p["a"] != 1]
    every = {
        p
        for p in itertools.product(range(6), repeat=6)
        if p[0] != 1 and sum(p) + p[1] + 2 * p[2] == 5
    }
    opt = bop.RandomSearch(bop.Space(inputs, constraints=rules), QUARTERS)
    assert {tuple(p.values()) for p in opt.ask(len(every))} == every
    with pytest.raises(bop.Exhausted):
        opt.ask()


def test_an_input_tied_to_a_switch_is_exactly_zero_when_that_is_off():
    inputs = {"on": bop.Integer(0, 1), "amount": bop.Real(0, 0.9), "other": bop.Real(0, 1)}
    space = bop.Space(inputs, constraints=[bop.Linear({"amount": 1, "on": -0.9}, high=0)])
    off = pd.DataFrame(bop.BOPElites(space, QUARTERS, seed=0).ask(20)).query("on == 0")
    assert 4 <= len(off) <= 16 and set(off["amount"]) == {0}


def test_constraints_that_leave_one_point_give_it_once():
    opt = bop.RandomSearch(box(bop.Linear([1, 1, 1], low=3)), QUARTERS)
    assert opt.ask().tolist() == [1, 1, 1]
    with pytest.raises(bop.Exhausted):
        opt.ask()


def test_a_narrow_predicate_still_gives_points():
    space = bop.Box([(0, 1)] * 2, constraints=[lambda x: np.hypot(*(x - 0.4)) < 0.01])
    opt = run(bowl, 13, space)
    assert np.hypot(*(opt.points(opt.history) - 0.4).T).max() < 0.01


def test_a_result_that_breaks_a_constraint_is_no_elite_but_a_rounded_mixture_is():
    opt = bop.BOPElites(SIMPLEX, QUARTERS)
    opt.tell([0.33, 0.33, 0.33, 0, 0, 0], 1, 0.1)
    with pytest.warns(UserWarning, match="1 outside the space"):
        opt.tell([0.5] * 6, 9, 0.1)
    assert opt.elites["objective"].tolist() == [1]


@given(st.integers(-300, 300), st.integers(1, 99), st.integers(0, 6), st.floats(0, 1))
def test_a_value_on_a_step_is_the_decimal_that_one_would_write(low, step, digits, unit):
    kind = bop.Real(low / 10**digits, (low + 40.5 * step) / 10**digits, step=step / 10**digits)
    space = bop.Space({"a": kind})
    value = space.point(space.cube.rows(np.array([[unit]]))[0])["a"]
    assert value in [float(f"{low + k * step}e-{digits}") for k in range(41)]


def test_steps_search_as_integers_do():
    def search(kind, scale):
        space = bop.Space(dict.fromkeys("ab", kind))
        return run(lambda p: bowl([p["a"] / scale, p["b"] / scale]), 25, space).elites

    dials, whole = search(bop.Real(0, 1, step=0.05), 1), search(bop.Integer(0, 20), 20)
    assert dials["a"].tolist() == (whole["a"] / 20).tolist() == [0.2, 0.45, 0.6, 0.75]


def test_ordered_levels_are_one_input_and_are_saved(tmp_path):
    space = bop.Space({"heat": bop.Ordinal(["low", "mid", "high"]), "size": bop.Ordinal(SIZES)})
    opt = bop.BOPElites(space, QUARTERS)
    for heat, y in [("low", 1), ("high", 3)]:
        opt.tell([{"heat": heat, "size": size} for size in SIZES], [y] * 4, [0] * 4)
    opt.save(tmp_path / "s.json")
    guess = bop.BOPElites.load(tmp_path / "s.json").predict({"heat": "mid", "size": 1}).iloc[0]
    assert guess["objective"] == pytest.approx(2, abs=0.1) and guess["heat"] == "mid"


def test_a_fixed_input_is_searched_around_with_every_result():
    opt = run(bowl, 10)
    x = opt.ask(4, fixed={"x0": 0.58})
    assert set(x[:, 0]) == {0.58} and len(set(x[:, 1])) == 4
    assert x[0, 1] == pytest.approx(0.3, abs=0.05)
    assert opt.ask()[0] != 0.58


@pytest.mark.parametrize(
    "space",
    [
        bop.Space({"a": bop.Real(0, 1), "b": bop.Integer(0, 2)}),
        bop.Pool(pd.DataFrame({"a": [0.4, 0.4, 0.4, 0.5], "b": [0, 1, 2, 0]})),
    ],
)
def test_what_a_fixed_input_leaves_can_be_exhausted(space):
    opt = bop.BOPElites(space, QUARTERS)
    opt.tell({"a": 0.4, "b": 1}, 1, 1)
    assert {p["b"] for p in opt.ask(2, fixed={"a": 0.4})} == {0, 2}
    with pytest.raises(bop.Exhausted):
        opt.ask(fixed={"a": 0.4})


def box(*rules):
    return bop.Box([(0, 1)] * 3, constraints=rules)


def ask(space, **fixed):
    return bop.BOPElites(space, QUARTERS).ask(fixed=fixed)


EVEN = dict.fromkeys("abcdef", bop.Integer(0, 1000, step=2))


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: box(bop.Linear([1, 1, 1], low=3.5)), "no point obeys"),
        (lambda: box(bop.Linear([1, 1, 0], high=0.5), bop.Linear([1, 0, 0], low=0.6)), "no point"),
        (lambda: bop.Space(EVEN, constraints=[bop.Linear([1] * 6, low=999, high=999)]), "no point"),
        (lambda: box(lambda x: x.sum() == 1), "state an equality as a Linear"),
        (lambda: box(lambda x: x.sum() - 1), "True or False"),
        (lambda: box("x0 < x1"), "constraints must be"),
        (lambda: box(bop.Linear([1, 1], low=1)), "do not match"),
        (lambda: box(bop.Linear({"x9": 1}, low=1)), "do not match"),
        (lambda: bop.Space(RECIPE.inputs, constraints=[bop.Linear({"pan": 1}, low=1)]), "'pan'"),
        (lambda: bop.Linear([1, 1]), "needs low"),
        (lambda: bop.Linear([1, 1], low=2, high=1), "low ≤ high"),
        (lambda: bop.Linear([0, 0], low=0), "not all 0"),
        (lambda: bop.Real(0, 1, step=0), "step must"),
        (lambda: bop.Real(0, 1, step=2), "step must"),
        (lambda: bop.Integer(0, 9, step=0.5), "step must be a whole"),
        (lambda: bop.Ordinal([1, 4, 2]), "in order"),
        (lambda: ask(SQUARE, x2=0), "fixed must be"),
        (lambda: ask(SQUARE, x0=2), "does not offer"),
        (lambda: ask(RECIPE, a=0.33), "step=0.05"),
        (lambda: ask(SIMPLEX, x0=0.7, x1=0.7), "and the fixed values"),
        (lambda: ask(bop.Pool([[0, 0], [1, 1]]), x0=0.5), "no candidate"),
    ],
)
def test_what_cannot_be_met_is_refused_with_its_cause(call, message):
    with pytest.raises(ValueError, match=message):
        call()


def test_a_mixture_of_few_ingredients_starts_from_many_of_them():
    rules = [bop.Linear([1] * 8, low=1, high=1), lambda x: np.count_nonzero(x) <= 3]
    x = bop.BOPElites(bop.Box([(0, 1)] * 8, constraints=rules), QUARTERS, seed=0).ask(10)
    assert np.count_nonzero(x, axis=1).max() <= 3 and len(set(x.argmax(axis=1))) >= 4


def test_rounding_excuses_a_missed_equality_but_never_a_broken_inequality():
    rows = np.array([[0.334, 0.334, 0.334]])
    assert box(bop.Linear([1, 1, 1], low=1, high=1)).inside(rows).all()
    assert not box(bop.Linear([1, 1, 1], high=1)).inside(rows).any()


def test_levels_that_descend_are_weighed_by_their_values():
    inputs = {"a": bop.Real(0, 1), "size": bop.Ordinal([4, 2, 1])}
    space = bop.Space(inputs, constraints=[bop.Linear([1, 1], low=2.5, high=2.5)])
    point = bop.RandomSearch(space, QUARTERS, seed=0).ask()
    assert point == pytest.approx({"a": 0.5, "size": 2})


def test_listing_loses_no_mixture_to_floating_point_error():
    inputs = dict.fromkeys("abc", bop.Real(0, 1, step=0.1))
    space = bop.Space(inputs, constraints=[bop.Linear([1, 1, 1], low=1, high=1)])
    assert space.region().n_open() == 66  # the ways to share 10 steps among 3 inputs


def test_a_repair_mends_what_rounding_to_the_steps_has_undone():
    inputs = dict.fromkeys("abcdef", bop.Integer(0, 100))
    space = bop.Space(inputs, constraints=[bop.Linear([1] * 6, low=100, high=100)])
    repaired = space.region().nearest(np.full(6, 50.0))  # 100 / 6 rounds to 17, which makes 102
    assert sorted(repaired) == [16, 16, 17, 17, 17, 17]


def test_two_studies_of_one_constrained_space_do_not_use_up_each_others_points():
    space = bop.Space({"a": bop.Integer(0, 5)}, constraints=[bop.Linear([1], high=1)])
    bop.RandomSearch(space, QUARTERS).tell({"a": 0}, 1, 1)
    assert {point["a"] for point in bop.RandomSearch(space, QUARTERS).ask(2)} == {0, 1}
