"""Each refinement, seen through `BOPElites`: what holds with it does not hold without it."""

import itertools

import numpy as np
import pytest
from helpers import QUARTERS, SQUARE, bowl, drive, run
from scipy.spatial.distance import pdist

import bopelites as bop
from bopelites.algorithms import refinements
from bopelites.algorithms.refinements import searching
from bopelites.algorithms.rule import BOP_ELITES, Rule

ROWS = np.random.default_rng(0).random((50, 2))
LINE = bop.Box([(0, 1)])
PROMISES = {}


def promise_of(refinement):
    """Registers a function that takes an optimiser's class, and says whether the promise holds."""

    def register(holds):
        PROMISES[refinement] = holds
        return holds

    return register


class Spy:
    """An acquisition that notes what it is given, and values a pair by its probability alone."""

    def __call__(self, mean, std, probability, incumbent):
        self.mean, self.std, self.probability, self.incumbent = mean, std, probability, incumbent
        return probability


def seen_at(x, opt):
    opt.acquisition(x)
    return opt.code["acquisition"]


@promise_of(refinements.skip_far_niches)
def a_point_is_paired_with_few_of_many_niches(Search):
    opt = Search(SQUARE, bop.Niches.grid([(0, 1)] * 2, 100), acquisition=Spy())
    opt.tell(ROWS[:5], ROWS[:5, 0], np.sin(9 * ROWS[:5]))
    probability = seen_at([0.5, 0.5], opt).probability
    return len(probability) < 200 and probability.sum() == pytest.approx(1, abs=0.01)


@promise_of(refinements.head_for_feasibility)
def with_no_hope_of_a_gain_the_next_point_is_the_nearest_to_feasible(Search):
    opt = Search(SQUARE, bop.Niches([0.5], constraints={"stress": (None, -0.05)}), seed=0)
    opt.tell(ROWS[:20], ROWS[:20, 0], np.c_[ROWS[:20, 0], ROWS[:20].sum(axis=1)])
    return opt.ask().sum() < 0.05


@promise_of(refinements.cut_between_steps)
def a_whole_number_on_a_boundary_is_surely_in_its_niche(Search):
    opt = Search(bop.Space({"n": bop.Integer(1, 12)}), bop.Niches([4]), acquisition=Spy())
    opt.tell([{"n": n} for n in range(1, 13)], np.ones(12), np.arange(1, 13))
    return seen_at({"n": 4}, opt).probability.max() > 0.99


@promise_of(refinements.follow_warps)
def the_elites_own_value_is_what_it_has_to_beat(Search):
    opt = Search(SQUARE, bop.Niches([]), acquisition=Spy())
    objective = np.exp(12 * ROWS[:30, 0] + ROWS[:30, 1])
    opt.tell(ROWS[:30], objective, ROWS[:30, 1])
    seen = seen_at(ROWS[objective.argmax()], opt)
    return seen.mean == pytest.approx(seen.incumbent, rel=0.01)


@promise_of(refinements.allow_for_noise)
def with_noise_a_lucky_reading_is_not_the_value_to_beat(Search):
    opt = Search(SQUARE, bop.Niches([]), noisy=True, acquisition=Spy())
    opt.tell([[0.5, 0.5]] * 6, [0, 1, 2, 0, 1, 2], [0.1] * 6)
    return seen_at([0.5, 0.5], opt).incumbent == pytest.approx(1)


@promise_of(refinements.limit_copies)
def a_noisy_batch_has_at_most_three_copies_of_a_point(Search):
    opt = Search(bop.Pool(ROWS), bop.Niches([]), noisy=True, seed=0)
    readings = np.random.default_rng(0).normal(ROWS[:20, 0], 0.05)
    opt.tell(ROWS[:20], readings, np.zeros(20))
    _, copies = np.unique(opt.ask(24), axis=0, return_counts=True)
    return copies.max() <= 3


@promise_of(refinements.believe_pending)
def a_pending_point_is_worth_nothing_more(Search):
    opt = run(bowl, 10, algorithm=Search)
    x = opt.ask()
    while_pending = opt.acquisition(x)
    opt.cancel(x)
    return while_pending < 0.01 * opt.acquisition(x)


def with_a_failure_at(x, Search):
    opt = Search(SQUARE, QUARTERS, acquisition=Spy())
    opt.tell(ROWS[:6] / 2, np.sin(20 * ROWS[:6, 1]), ROWS[:6, 0])
    opt.tell(x, None)
    return opt


@promise_of(refinements.close_failures)
def a_failed_point_has_no_uncertainty_left(Search):
    opt = with_a_failure_at([0.6, 0.9], Search)
    return seen_at([0.6, 0.9], opt).std.max() < 0.1 * opt.predict([0.6, 0.9])["objective_std"][0]


@promise_of(refinements.avoid_failures)
def the_neighbours_of_a_failure_lose_their_worth(Search):
    near_failure, near_success = with_a_failure_at([0.6, 0.9], Search).acquisition(
        [[0.61, 0.9], ROWS[0] / 2]
    )
    return near_failure < 0.01 * near_success


@promise_of(refinements.weigh_classes)
def an_unexplored_point_may_be_in_either_class(Search):
    opt = Search(LINE, bop.Niches({"gait": ["walk", "hop"]}), acquisition=Spy())
    opt.tell([0, 0.1, 0.9, 1], [1, 2, 1, 2], ["walk", "walk", "hop", "hop"])
    probability = seen_at([0.5], opt).probability
    return probability.max() < 0.9 and probability.sum() == pytest.approx(1)


@promise_of(refinements.penalise_misses)
def a_niches_weight_halves_with_each_miss_until_it_gains_an_elite(Search):
    opt = Search(LINE, bop.Niches([]), n_initial=2, seed=0, acquisition=Spy())
    drive(opt, lambda x: (x[0], 0), 2)
    unpenalised = type(
        "Twin", (Search,), {"rule": Search.rule.without(refinements.penalise_misses)}
    )
    weights = []
    for objective in (None, None, -1, 5):
        opt.tell(opt.ask(), objective, 0)
        twin = unpenalised(LINE, bop.Niches([]), acquisition=Spy())
        twin.tell(opt.history)
        x = opt.points(opt.elites)
        weights.append((opt.acquisition(x) / twin.acquisition(x)).item())
    return weights == pytest.approx([0.5, 0.25, 0.25, 1])


@promise_of(refinements.allow_for_rounding)
def a_point_that_would_be_rounded_to_a_known_one_is_worth_nothing(Search):
    opt = Search(SQUARE, QUARTERS, seed=0, acquisition=Spy())
    for asked in opt.ask(6):
        x = asked.round(1)
        opt.tell(x, *bowl(x), answers=asked)
    return opt.acquisition(x + 0.02) == 0 and opt.acquisition(ROWS).max() > 0


@promise_of(refinements.keep_apart)
def no_point_is_repeated(Search):
    opt = run(lambda x: (x[0], 0), 20, LINE, bop.Niches([]), algorithm=Search)
    return pdist(opt.points(opt.history)).min() >= 1e-5


@promise_of(refinements.sample_large_pools)
def a_step_scores_only_a_sample_of_a_huge_pool(Search):
    scored = []

    def counting(mean, std, probability, incumbent):
        scored.append(len(mean))
        return probability

    pool = bop.Pool(np.random.default_rng(0).random((3 * searching.POOL_SAMPLE_SIZE, 2)))
    run(bowl, 3, pool, bop.Niches([]), algorithm=Search, n_initial=2, acquisition=counting)
    return sum(scored) < 1.1 * searching.POOL_SAMPLE_SIZE


@promise_of(refinements.send_scouts)
def a_tiny_pocket_of_an_empty_niche_is_found(Search):
    """The feature is known, so the pocket has no EJIE at all around it."""
    cube, niches = bop.Box([(0, 1)] * 4), bop.Niches({"distance": [0.04]})
    known = {"distance": lambda x: np.linalg.norm(x - 0.3)}
    options = {"algorithm": Search, "known_features": known, "f_min": 0}
    runs = [run(lambda x: 1.0, 30, cube, niches, seed, **options) for seed in range(4)]
    return sum(opt.coverage == 1 for opt in runs) >= 3


@promise_of(refinements.spread_when_lost)
def a_feature_that_looks_like_noise_does_not_pin_the_search_down(Search):
    offsets = np.random.default_rng(0).random(50)
    niches = bop.Niches.grid([(0, 1)], 20)

    def striped(x):
        return bowl(x)[0], offsets[int(49.9 * x[0])]

    runs = [run(striped, 30, SQUARE, niches, seed, algorithm=Search) for seed in range(6)]
    blind = (1 - (1 - np.bincount(niches.index(offsets)) / 50) ** 30).sum()
    return np.mean([len(opt.elites) for opt in runs]) > blind - 1


@pytest.mark.parametrize("refinement", PROMISES, ids=lambda refinement: refinement.__name__)
def test_the_promise_holds_with_the_refinement_and_not_without(refinement):
    class Without(bop.BOPElites):
        rule = BOP_ELITES.without(refinement)

    assert PROMISES[refinement](bop.BOPElites)
    assert not PROMISES[refinement](Without)


def test_every_refinement_has_a_promise_and_without_them_the_rule_is_the_papers():
    assert BOP_ELITES.without(*PROMISES) == Rule()


def test_any_two_refinements_can_be_left_out():
    opt = run(lambda x: bowl(x) if x[1] < 0.8 else None, 12)
    opt.ask()
    for pair in itertools.combinations(PROMISES, 2):
        assert SQUARE.inside(BOP_ELITES.without(*pair).choose(opt.evidence()).row[None])


def test_boundaries_are_moved_before_they_are_warped():
    counts = np.exp(np.linspace(0, 9, 25)).round()
    boundary = counts[3]
    opt = bop.BOPElites(LINE, bop.Niches([boundary]))
    opt.tell(np.log(counts) / 9, np.ones(25), counts)
    step = opt.algorithm.step(opt.evidence())
    warp = step.posterior.warps[1]
    assert warp.width < np.inf
    assert warp.inverse(step.niches.boundaries[0]) == pytest.approx(boundary - 0.5)


def test_the_sparse_sum_is_close_to_the_whole():
    opt = run(bop.problems.mishra, 15, niches=bop.Niches.grid([(0, 1)] * 2, 8))
    whole = BOP_ELITES.without(refinements.skip_far_niches).values(opt.evidence(), ROWS)
    np.testing.assert_allclose(opt.acquisition(ROWS), whole, atol=1e-3 * whole.max())
