"""The ask/tell contract, which every algorithm keeps."""

from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest
from helpers import ALGORITHMS, DEPTHS, MIXED, QUARTERS, SQUARE, bowl, drive, tuning

import bopelites as bop

every_algorithm = pytest.mark.parametrize("algorithm", ALGORITHMS)


@every_algorithm
@pytest.mark.parametrize("problem", [(SQUARE, QUARTERS, bowl), (MIXED, DEPTHS, tuning)])
def test_a_seed_fixes_a_run_and_leaves_the_global_state_alone(algorithm, problem):
    state = np.random.get_state()[1].copy()  # noqa: NPY002
    one, same, other = (
        drive(algorithm(*problem[:2], seed=seed, n_initial=4), problem[2], 8).history
        for seed in (1, 1, 2)
    )
    pd.testing.assert_frame_equal(one, same)
    assert not one.equals(other)
    np.testing.assert_array_equal(np.random.get_state()[1], state)  # noqa: NPY002


@every_algorithm
def test_a_pool_gives_each_candidate_once_and_then_says_it_is_exhausted(algorithm):
    candidates = np.random.default_rng(0).random((12, 2))
    opt = algorithm(bop.Pool(np.vstack([candidates] * 2)), QUARTERS, seed=0, n_initial=3)
    opt.tell(candidates[0], *bowl(candidates[0]))
    drive(opt, bowl, 8)
    with pytest.raises(bop.Exhausted, match="4 asked for, and 3 points left"):
        opt.ask(4)
    seen = np.vstack([opt.points(opt.history), opt.ask(3)])
    assert sorted(seen.tolist()) == sorted(candidates.tolist())
    with pytest.raises(bop.Exhausted, match="exhausted"):
        opt.ask()


@every_algorithm
def test_a_three_by_three_space_gives_nine_points(algorithm):
    space = bop.Space({"a": bop.Integer(0, 2), "b": bop.Integer(0, 2)})
    opt = drive(algorithm(space, QUARTERS, seed=0, n_initial=3), lambda x: (x["a"], x["b"] / 2), 9)
    assert not opt.history.duplicated(["a", "b"]).any()
    with pytest.raises(bop.Exhausted, match="exhausted"):
        opt.ask()


@every_algorithm
def test_equal_bounds_hold_an_input_fixed(algorithm):
    opt = drive(algorithm(bop.Box([(0, 1), (0.3, 0.3)]), QUARTERS, seed=0), bowl, 16)
    assert set(opt.history["x1"]) == {0.3}
    assert opt.history["x0"].is_unique


@every_algorithm
@pytest.mark.parametrize("told", [0, 12])
def test_two_asks_told_in_reverse_order(algorithm, told):
    opt = drive(algorithm(SQUARE, QUARTERS, seed=0), bowl, told)
    first, second = opt.ask(), opt.ask()
    assert first.shape == (2,) and not np.array_equal(first, second)
    np.testing.assert_array_equal(opt.pending, [first, second])
    for x in (second, first):
        opt.tell(x, *bowl(x))
    assert len(opt.pending) == 0


def test_the_start_fills_the_space():
    x = bop.BOPElites(SQUARE, QUARTERS, seed=0, n_initial=16).ask(16)
    assert len(set(bop.Niches.grid([(0, 1)] * 2, 4).index(x))) == 16


def test_told_points_count_towards_the_initial_ones():
    opt = bop.BOPElites(SQUARE, QUARTERS, seed=0, n_initial=4)
    for x in np.random.default_rng(0).random((3, 2)):
        opt.tell(x, *bowl(x))
    assert [e.proposal.target_niche >= 0 for e in drive(opt, bowl, 2).record.evaluations[3:]] == [
        0,
        1,
    ]


@pytest.mark.parametrize("copy", [lambda x: x.round(2), lambda x: x.round(4), np.float32])
def test_a_rounded_copy_of_a_suggestion_settles_it(copy):
    opt = bop.BOPElites(SQUARE, QUARTERS, seed=0)
    x = opt.ask(3)
    opt.tell(copy(x[1]), *bowl(x[1]))
    np.testing.assert_array_equal(opt.pending, x[[0, 2]])


def test_another_point_settles_nothing():
    opt = bop.BOPElites(SQUARE, QUARTERS, seed=0)
    opt.tell((opt.ask() + 0.02) % 1, 1, 0.5)
    assert len(opt.pending) == 1


def test_cancel_frees_a_point_and_is_all_or_nothing():
    opt = bop.BOPElites(bop.Pool([1, 2, 3]), QUARTERS, seed=0)
    x = opt.ask(3)
    with pytest.raises(ValueError, match="not pending"):
        opt.cancel([x[0], [7]])
    assert len(opt.pending) == 3
    opt.cancel(x[1])
    assert opt.ask() == x[1]


def test_an_interrupted_batch_leaves_nothing_pending(monkeypatch):
    opt, twin = (bop.BOPElites(SQUARE, QUARTERS, seed=0) for _ in range(2))
    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):

        def interrupt(evidence):
            if len(evidence.pending) == 2:
                raise KeyboardInterrupt
            return twin.algorithm.choose(evidence)

        patch.setattr(opt, "algorithm", SimpleNamespace(choose=interrupt, limit="evaluations"))
        opt.ask(5)
    np.testing.assert_array_equal(opt.ask(5), twin.ask(5))


@pytest.mark.parametrize(("n", "message"), [(0, "n must"), (1.5, "n must"), (10**9, "limit")])
def test_a_bad_batch_size_is_refused(n, message):
    with pytest.raises(ValueError, match=message):
        bop.BOPElites(SQUARE, QUARTERS).ask(n)


@pytest.mark.parametrize(
    ("kind", "rounded"),
    [
        (bop.Real(1, 8), round),
        (bop.Real(20, 80), lambda v: round(2 * v) / 2),
        (bop.Integer(100, 100_000), lambda v: round(v, -2)),
        (bop.Real(1e-6, 1, log=True), lambda v: float(f"{v:.0e}")),
    ],
)
def test_rounding_as_people_do_it_settles_a_suggestion(kind, rounded):
    opt = bop.RandomSearch(bop.Space({"a": kind}), QUARTERS, seed=0)
    for _ in range(30):
        opt.tell({"a": rounded(opt.ask()["a"])}, 1, 1)
    assert opt.pending == [] and opt.points(opt.history[:0]) == []


def test_the_models_wait_until_half_of_the_initial_points_are_back():
    opt = bop.BOPElites(SQUARE, QUARTERS, seed=0)
    guided = []
    for x in opt.ask(10)[:5]:
        opt.tell(x, *bowl(x))
        opt.ask()
        guided.append(opt.record.pending[-1].target_niche >= 0)
    assert guided == [False] * 4 + [True]


def test_in_a_tie_the_earlier_result_stays_the_elite_for_the_search_too():
    opt = bop.BOPElites(SQUARE, QUARTERS)
    opt.tell(np.eye(2), [1, 1], [0, 0])
    assert opt.evidence().elites.tolist() == opt.elites.index.tolist() == [0]
    assert opt.record.elite_index[0] == 0
    assert opt.elites_under(QUARTERS).index.tolist() == [0]
