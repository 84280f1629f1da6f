import numpy as np

import bopelites as bop
from bopelites.models.cached_fit import CachedFit, tuning_size
from bopelites.models.growing import GrowingGP


def test_a_grown_model_depends_on_the_data_alone_and_is_exact():
    rng = np.random.default_rng(0)
    X, Q = rng.random((210, 3)), rng.random((5, 3))
    y = np.abs(X - 0.5).sum(axis=1)
    stepwise = CachedFit(bop.AutoGP())
    for n in range(150, 211):
        grown = stepwise.fitted(X[:n], y[:n])
    at_once = CachedFit(bop.AutoGP()).fitted(X, y)
    np.testing.assert_array_equal(grown.predict(Q, True), at_once.predict(Q, True))
    gp = grown.gp
    whole = bop.core.GP(gp.kernel, gp.noise, variance=gp.variance, mean=gp.mean).fit(X, y)
    np.testing.assert_allclose(grown.predict(Q, True), whole.predict(Q), 1e-4)


def test_a_shock_brings_a_new_fit_before_it_is_due():
    X = np.random.default_rng(0).random((110, 2))
    y, model = X.sum(axis=1), CachedFit(bop.AutoGP())
    assert model.fitted(X, y).noise_std ** 2 < 1e-6
    y[102] += 1
    assert tuning_size(110) < 102 and model.fitted(X, y).noise_std ** 2 > 1e-3


def test_a_refactorisation_does_not_part_a_loaded_model_from_a_running_one(monkeypatch):
    condition_on = GrowingGP.condition_on

    def refactorising(gp, X, y=None):
        """As when rounding outgrows the nugget, which shrinks the earlier whitened values."""
        new = condition_on(gp, X, y)
        if len(gp.whitened) < 175 <= len(new.whitened):
            new.whitened = new.whitened / 1e9
        return new

    monkeypatch.setattr(GrowingGP, "condition_on", refactorising)
    X = np.random.default_rng(0).random((185, 2))
    for shock in (153, 170):
        y, running = X.sum(axis=1), CachedFit(bop.AutoGP())
        y[shock] += 1
        for n in range(151, 186):
            grown = running.fitted(X[:n], y[:n])
        loaded = CachedFit(bop.AutoGP()).fitted(X, y)
        np.testing.assert_array_equal(grown.predict(X, True), loaded.predict(X, True))
