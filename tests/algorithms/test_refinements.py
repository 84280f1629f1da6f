"""Each refinement, alone on the paper's rule."""

import numpy as np
import pytest
from helpers import QUARTERS, SQUARE, bowl, drive, run
from scipy.spatial.distance import pdist

import bopelites as bop
from bopelites.algorithms import paper, refinements
from bopelites.algorithms.rule import BOP_ELITES, Rule
from bopelites.io.records import Evaluation, Proposal
from bopelites.study.optimizer import Optimizer

ROWS = np.random.default_rng(0).random((50, 2))


def values(opt, *pieces, rows=ROWS):
    return Rule(pieces).values(opt.evidence(), rows)


def test_a_niches_weight_halves_with_each_miss_until_it_gains_an_elite():
    opt, weights = bop.BOPElites(SQUARE, QUARTERS), []
    for row, outputs in zip(ROWS, [[1, 0.3], [np.nan] * 2, [1, 0.1], [1, 0.9], [0, 0.1], [2, 0.1]]):
        opt.record.add(Evaluation(row, np.array(outputs), proposal=Proposal(row, target_niche=0)))
        step = paper.fit(opt.evidence())
        plain, weighted = (s.terms(s, ROWS) for s in (step, refinements.penalise_misses(step)))
        weights.append(
            [
                weighted.value[c].sum() / plain.value[c].sum()
                for c in (plain.niche == 0, plain.niche > 0)
            ]
        )
    np.testing.assert_allclose(weights, [[0.5**k, 1] for k in (1, 2, 0, 1, 1, 0)])


def test_the_sparse_sum_is_close_to_the_whole():
    opt = run(bop.problems.mishra, 15, niches=bop.Niches.grid([(0, 1)] * 2, 8))
    whole = values(opt)
    np.testing.assert_allclose(
        values(opt, refinements.skip_far_niches), whole, atol=1e-3 * whole.max()
    )


def test_a_pending_point_is_worth_nothing_more():
    opt = run(bowl, 10)
    x = opt.ask(1)
    assert values(opt, refinements.believe_pending, rows=x) < 0.01 * values(opt, rows=x)


@pytest.mark.parametrize("piece", [refinements.avoid_failures, refinements.close_failures])
def test_a_failed_point_loses_worth(piece):
    opt, x = bop.BOPElites(SQUARE, QUARTERS), np.array([[0.6, 0.9]])
    opt.tell(ROWS[:6] / 2, np.sin(20 * ROWS[:6, 1]), ROWS[:6, 0])
    opt.tell(x, None)
    assert values(opt, piece, rows=x) < 0.9 * values(opt, rows=x)


def test_with_noise_a_lucky_reading_is_not_the_value_to_beat():
    opt = bop.BOPElites(SQUARE, QUARTERS, noisy=True)
    opt.tell([[0.5, 0.5]] * 6, [0, 1, 2, 0, 1, 2], [0.1] * 6)
    step = paper.fit(opt.evidence())
    assert step.incumbents[0] == 2
    assert refinements.distrust_lucky_readings(step).incumbents[0] == pytest.approx(1)


def test_keeping_apart_is_what_stops_repeats():
    def closest(rule):
        opt = Optimizer(bop.Box([(0, 1)]), bop.Niches([]), rule, seed=0)
        return pdist(drive(opt, lambda x: (x[0], 0), 20).record.rows).min()

    assert closest(BOP_ELITES.without(refinements.keep_apart)) == 0
    assert closest(BOP_ELITES) >= 1e-5
