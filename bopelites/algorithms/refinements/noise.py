r"""EJIE under noise: the expected rise in the utility that `utility` defines.

After one noisy reading, a point that is truly in a niche gets credit only for the confirmation
probability :math:`q`. To displace an elite of worth :math:`V`, its objective :math:`y` needs
:math:`\text{floor} + q\,(y - \text{floor}) > V`. The acquisition is therefore EJIE with a *hurdle*
in place of each incumbent:

.. math:: \text{hurdle} = \text{floor} + (V - \text{floor}) / q

Without noise :math:`q = 1`, and the hurdle is the elite's own value.
"""

from dataclasses import replace

import numpy as np

from ...core.archive import raised
from ...notation import Array
from ..confirmation import confirmation_probability
from ..sparse import Pairs
from ..step import Features, Step
from ..utility import standings


def allow_for_noise(step: Step) -> Step:
    """Value a point by what it would add to the elites that a noisy study reports."""
    if not step.evidence.noisy:
        return step
    posterior = step.posterior
    warp = posterior.warps[0]
    _, niche, worth, floors = standings(step.evidence, posterior, step.niches)
    best = raised(floors, niche, worth)
    noise_std = _feature_noise(step)

    def hurdles(features: Features, pairs: Pairs) -> Array:
        mean = features.mean[pairs.point]
        std = features.std[pairs.point]
        confirmation = confirmation_probability(mean, std, noise_std, step.niches, pairs.niche)
        floor = floors[pairs.niche]
        return warp(floor + (best[pairs.niche] - floor) / confirmation)

    return replace(step, incumbents=warp(best), hurdles=hurdles)


def _feature_noise(step: Step) -> Array:
    """The noise of each feature. Where a user's model does not say, its residuals stand in."""
    posterior = step.posterior
    noise_std = posterior.noise_std[1:]
    noise_std[list(posterior.classifiers)] = 0.0  # a class has no edge to lie near
    if np.isnan(noise_std).any():
        mean, _ = posterior.predict_fitted()
        told = step.evidence.outputs
        residuals = told[:, 1:] - mean[: len(told), 1:]
        scatter = np.sqrt(np.nanmean(residuals**2, axis=0))
        noise_std = np.where(np.isnan(noise_std), scatter, noise_std)
    return noise_std
