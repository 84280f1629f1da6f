r"""Warps: increasing functions that change a scale until a GP can describe the values on it.

All the warps come from one family, Johnson's (1949):

.. math:: h(y) = w\,\operatorname{asinh}((y - y_0)/w)

It is straight within about a width :math:`w` of its centre :math:`y_0`, and logarithmic beyond.
Centred below the values, it pulls in a long upper tail. Centred above them it pulls in a lower
tail, and centred among them it pulls in both.
"""

from typing import NamedTuple

import numpy as np
from scipy.special import log_ndtr, ndtr

from ..core.improvement import expected_improvement, z_score
from ..notation import Array

RELATIVE_WIDTHS = 3.0 ** -np.arange(26)  # the widths to try, as shares of the values' range
MIN_LEVELS_TO_WARP = 4  # fewer distinct values say nothing about the shape of a tail
MAX_SINH_ARGUMENT = 200  # keeps an unwarped value, and its square, finite
MIN_SECANT_RISE = 1e-6  # a smaller difference of two warped values has lost too many digits

# An input is warped if one of its values lies this share of the range from where even spacing
# would put it. That is judged on a few quantiles, since a pool may have millions of values.
MAX_UNEVENNESS = 0.3
N_QUANTILES = 33


class Warp(NamedTuple):
    """The warp with this centre and width. The default, of infinite width, changes nothing."""

    centre: float = 0.0
    width: float = np.inf

    def __call__(self, y: Array) -> Array:
        if self.width == np.inf:
            return y
        return self.width * np.arcsinh((y - self.centre) / self.width)

    def inverse(self, warped: Array) -> Array:
        """The values that `warped` came from."""
        if self.width == np.inf:
            return warped
        argument = np.clip(warped / self.width, -MAX_SINH_ARGUMENT, MAX_SINH_ARGUMENT)
        return self.centre + self.width * np.sinh(argument)

    def improvement(self, mean: Array, std: Array, incumbent: Array) -> Array:
        r"""The expected improvement in the units of `y`, when the warped value :math:`Z` is normal.

        `mean` and `std` are on the warped scale, and `incumbent` is not. The inverse warp is a
        difference of two exponentials, and each has a closed form above a threshold :math:`t`:

        .. math:: \mathbb E[e^{aZ}; Z > t]
            = e^{a\mu + a^2\sigma^2/2}\,\Phi\Big(\frac{\mu - t}{\sigma} + a\sigma\Big)
        """
        if self.width == np.inf:
            return expected_improvement(mean, std, incumbent)
        z = z_score(mean - self(incumbent), std)

        def partial_expectation(a: float) -> Array:
            exponent = a * mean + (a * std) ** 2 / 2 + log_ndtr(z + a * std)
            return np.exp(np.minimum(exponent, MAX_SINH_ARGUMENT))

        sinh = (partial_expectation(1 / self.width) - partial_expectation(-1 / self.width)) / 2
        gain = self.width * sinh - (incumbent - self.centre) * ndtr(z)
        return np.maximum(gain, 0)  # rounding can leave it a little below


def candidates(y: Array) -> list[Warp]:
    """The warps to try on `y`: first none, then slight to strong ones for each tail and both."""
    warps = [Warp()]
    levels = np.unique(y)
    if len(levels) < MIN_LEVELS_TO_WARP:
        return warps

    widths = (np.ptp(levels) * RELATIVE_WIDTHS).tolist()
    # The centre lies one width below the lowest value, one above the highest, or at the median.
    for anchor, side in [(levels[0], -1), (levels[-1], 1), (np.median(y), 0)]:
        narrowest = _narrowest_width(levels, anchor)
        for width in widths:
            if width >= narrowest:
                warps.append(Warp(anchor + side * width, width))
    return warps


def _narrowest_width(levels: Array, anchor: float) -> float:
    """A warp much narrower than the spacing of the values would only single out one of them."""
    distances = np.abs(levels - anchor)
    third_nearest = np.partition(distances, 2)[2]
    return third_nearest / 3


def log_jacobians(warps: list[Warp], y: Array) -> Array:
    r"""Each warp's log Jacobian, :math:`\sum_i \log h'(y_i)`, which makes likelihoods comparable.

    The slope at a value is that of a secant, from halfway to the next value below to halfway to the
    next above. With the exact slope, a warp could gain without limit by stretching the scale at a
    value that many points share.
    """
    levels, counts = np.unique(y, return_counts=True)
    midpoints = (levels[1:] + levels[:-1]) / 2
    edges = np.concatenate([levels[:1], midpoints, levels[-1:]])

    centres, widths = np.transpose(warps)[:, :, None]
    u = (edges - centres) / widths  # a row for each warp
    run = np.diff(u)
    rise = np.diff(np.arcsinh(u))

    # The exact derivative stands in wherever the secant is too short to be accurate.
    slopes = 1 / np.hypot(1, u[:, 1:])
    secant_is_accurate = run * slopes > MIN_SECANT_RISE
    np.divide(rise, run, out=slopes, where=secant_is_accurate)
    return np.log(slopes) @ counts


def evenly_spacing_warp(values: Array) -> Warp:
    """The warp that spaces an input's distinct values most evenly, if they are far from even."""
    levels = np.unique(values)
    ranks = np.linspace(0, len(levels) - 1, N_QUANTILES).astype(int)
    quantiles = levels[np.unique(ranks)]
    if len(quantiles) < 3 or _unevenness(quantiles) < MAX_UNEVENNESS:
        return Warp()

    widths = np.ptp(quantiles) * RELATIVE_WIDTHS
    warps = [Warp()]
    warps += [Warp(quantiles[0] - width, width) for width in widths]
    warps += [Warp(quantiles[-1] + width, width) for width in widths]
    return min(warps, key=lambda warp: _unevenness(warp(quantiles)))


def _unevenness(levels: Array) -> float:
    """How far any of the sorted `levels` is from even spacing, as a share of their range."""
    positions = (levels - levels[0]) / np.ptp(levels)
    even_positions = np.linspace(0, 1, len(levels))
    return float(np.abs(positions - even_positions).max())
