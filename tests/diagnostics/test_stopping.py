import numpy as np
import pytest
from helpers import QUARTERS, SQUARE, bowl, bowl_error, drive, run
from hypothesis import given
from hypothesis import strategies as st

import bopelites as bop
from bopelites.diagnostics import converged
from bopelites.diagnostics.stopping import forecast_share, recent_share, verdict


def told(objective, feature=0.1, **options):
    opt = bop.RandomSearch(SQUARE, QUARTERS, **options)
    x = np.random.default_rng(0).random((len(objective), 2))
    opt.tell(x, objective, np.broadcast_to(feature, len(x)), reason="it broke")
    return opt


@given(st.integers(0, 1000), st.integers(1, 29))
def test_the_share_agrees_with_brute_force(seed, halfway):
    rng = np.random.default_rng(seed)
    y, niche = rng.integers(0, 9, 30).astype(float), rng.integers(-1, 8, 30)
    shares = []
    for each in set(niche) - {-1}:
        now, then = y[niche == each], y[:halfway][niche[:halfway] == each]
        shares.append((now.max() - then.max()) / (np.ptp(now) or 1) if len(then) else 1)
    assert recent_share(y, niche, halfway) == pytest.approx(np.mean(shares))


def test_as_a_callback_it_ends_a_search_that_has_little_left_to_gain():
    opt = run(bowl, 300, callback=converged)
    assert converged(opt) is True and len(opt.history) < 150 and bowl_error(opt) < 1e-3


@pytest.mark.parametrize("options", [{}, {"f_min": -1e6}, {"minimize": True}])
def test_steady_gains_are_no_convergence_whatever_the_sign_offset_or_floor(options):
    sign = -1 if "minimize" in options else 1
    rising = 1e4 + np.arange(60.0)
    assert converged(told(sign * rising, **options)) is False
    assert converged(told(sign * rising[::-1], **options)) is True
    assert converged(told(sign * rising, **options), tolerance=0.6)


def test_a_penalty_value_does_not_make_gains_look_small():
    assert not converged(told([-1e9, -1e9, *range(58)]))


def test_a_new_niche_is_a_gain():
    assert converged(told(np.ones(60))) and not converged(told(np.ones(60), [0.1] * 59 + [0.9]))


def test_a_lull_that_says_nothing_about_the_search_is_no_convergence():
    falling = -np.arange(60.0)
    assert "too few" in verdict(told(falling[:30])).reason
    assert not converged(told([*falling[:35], *[np.nan] * 25]))
    assert not converged(told(falling, n_initial=40))
    after_history = drive(told(falling), lambda x: (-99 - x[0], 0.1), 30)
    assert not converged(after_history)
    assert converged(drive(after_history, lambda x: (-99 - x[0], 0.1), 10))


def test_a_pool_that_is_used_up_has_converged():
    opt = drive(bop.BOPElites(bop.Pool([0.1, 0.5, 0.9]), QUARTERS), lambda x: (1, x), 2)
    x = opt.ask()
    assert not converged(opt)
    opt.tell(x, 1, x)
    assert converged(opt)


def test_a_tolerance_in_per_cent_is_refused():
    with pytest.raises(ValueError, match="between 0 and 1"):
        converged(told([1.0]), tolerance=5)


def test_a_revision_starts_a_new_run_and_a_file_remembers_that(tmp_path):
    opt = run(lambda x: (x[1], x[0]), 60, niches=bop.Niches([0.5]))
    opt.revised(space=bop.Box([(0, 1), (0, 5)])).save(tmp_path / "study.json")
    later = bop.BOPElites.load(tmp_path / "study.json")
    assert converged(opt) and not converged(later)
    assert converged(drive(later, lambda x: (x[1], x[0]), 40))


def test_a_lull_is_no_convergence_while_the_models_expect_a_gain():
    x = np.random.default_rng(0).uniform(0, [1, 0.5], (60, 2))
    x = x[np.argsort(-x[:, 1])]
    opt = bop.BOPElites(SQUARE, bop.Niches([0.5]), seed=0)
    opt.tell(x, x[:, 1], x[:, 0])
    assert converged(opt)  # it has made no search yet
    opt.ask()
    assert not converged(opt) and "models expect more" in verdict(opt).reason

    # The best next point lifts one of the two elites to 1, from a worst result near 0.
    by_niche = opt.history.groupby("niche")["objective"]
    share = ((1 - by_niche.max()) / (1 - by_niche.min())).max()
    assert forecast_share(opt, opt.evidence()) == pytest.approx(60 * share / 2, rel=0.05)


def test_asking_at_every_step_changes_no_proposal():
    watched = run(bowl, 60, callback=lambda opt: converged(opt, tolerance=0.9) and False)
    assert watched.history.equals(run(bowl, 60).history)
