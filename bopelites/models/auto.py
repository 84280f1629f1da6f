"""A GP that chooses all of its own hyperparameters."""

from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from ..checks import floats
from ..notation import Array
from .gp import GP
from .growing import GrowingGP
from .hyperparameters import typical_scale
from .likelihood import Likelihood, even_sample


class AutoGP(GP):
    """A model that needs no settings and does not depend on any units.

    It learns a linear trend, a length-scale for each input and a noise level, by maximum
    likelihood with weak priors, and keeps the better of the RBF and Matérn 5/2 kernels. A search
    uses the same by default, and adds warps and jumps where the data call for them.

    Parameters
    ----------
    noisy : bool
        Whether to expect noise. If not, noise is learnt only where the data cannot be fitted
        without it, as at a jump or where one point has two different values.
    spans : array of shape (d,), optional
        The width of each input's range. By default, the width of the data.
    """

    def __init__(self, *, noisy: bool = False, spans: ArrayLike | None = None) -> None:
        super().__init__()
        self.noisy = noisy
        self.spans = None if spans is None else floats(spans, "spans")

    @property
    def growing(self) -> Self:
        return self

    def prior(self, X: Array, y: Array) -> GrowingGP:
        """Choose the kernel, the length-scales, the trend, the nugget and the prior mean."""
        spans = np.ptp(X, axis=0) if self.spans is None else self.spans
        spans = np.where(spans > 0, spans, 1.0)  # a constant input must not be divided by zero
        groups = np.arange(X.shape[1])  # each input has a length-scale of its own
        sample = even_sample(X, self.noisy)
        likelihood = Likelihood(
            units=X[sample] / spans,
            Y=y[sample, None],
            warp_penalty=np.zeros(1),
            groups=groups,
            typical_scale=typical_scale(groups),
            noisy=self.noisy,
        )
        return likelihood.best_fit().prior(groups, y, self.noisy, spans=spans)
