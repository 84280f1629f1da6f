"""What a search is given, and the paper's random problems, whose answers are known."""

from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from .archive import Archive
from .arrays import Array, as_rows, whole
from .gp import GP
from .kernels import RBF
from .niches import Niches

KNOT_POSITIONS = np.arange(11.0)
MAX_KNOT_HEIGHT = 20
N_CANDIDATES = 1000
N_INITIAL = 5
NICHE_BOUNDARIES = (4, 8, 12, 16)


class Problem:
    """The inputs of Algorithm 1.

    Parameters
    ----------
    function : callable
        Takes n points, and returns their objectives, of shape (n,), and their features, of shape
        (n, m) or (n,). The objective is maximised.
    x : array of shape (q, d) or (q,)
        The candidates, among which the search chooses.
    initial : array of shape (n, d) or (n,)
        The points that it starts from.
    niches : Niches
    f_min : float
        What an empty niche is worth. A result below it counts as no gain, so it should lie below
        the objectives that you expect.
    """

    def __init__(
        self,
        function: Callable[[Array], tuple[ArrayLike, ArrayLike]],
        x: ArrayLike,
        initial: ArrayLike,
        niches: Niches,
        *,
        f_min: float = 0.0,
    ) -> None:
        self.function = function
        self.x = np.array(x, dtype=float)
        self.initial = np.array(initial, dtype=float, ndmin=1)
        self.niches = niches
        self.f_min = f_min
        if not self.initial.size or self.initial.shape[1:] != self.x.shape[1:]:
            raise ValueError(f"initial must hold points like those of x, got {self.initial.shape}")
        if not isinstance(niches, Niches):
            raise ValueError(f"niches must be a Niches, such as Niches([4, 8]), got {niches!r}")
        if not np.isfinite(f_min):
            raise ValueError(f"f_min must be finite, got {f_min}")

    def evaluate(self, x: ArrayLike) -> Archive:
        """Call the function at the points `x`, and return an archive of those points alone."""
        x = np.array(x, dtype=float)
        results = self.function(x.copy())
        if not isinstance(results, tuple | list) or len(results) != 2:
            raise ValueError("function must return two arrays: the objectives and the features")
        objective, features = results
        objective = as_rows(objective, "the objective", width=1)[:, 0]
        features = as_rows(features, "the features", width=len(self.niches.shape))
        if not len(x) == len(objective) == len(features):
            raise ValueError(f"function must return results for each of the {len(x)} points")
        return Archive(self.niches, x, objective.copy(), features.copy())


class PaperProblem(Problem):
    """Problem number `index` of the endless series that `seed` gives.

    The objective and the feature are each a GP's mean through 11 knots at 0, 1, …, 10, whose
    heights are uniform from 0 to 20. Call it like a function: ``objective, feature = problem(x)``.
    There are 1,000 candidates from 0 to 10, of which five random ones are the initial points. By
    default there are five `niches`, with the boundaries 4, 8, 12 and 16.
    """

    f_min = 0.0

    def __init__(self, index: int = 0, *, seed: int = 0, niches: Niches | None = None) -> None:
        self.seed = whole(seed, "seed")
        self.index = whole(index, "index")
        rng = np.random.default_rng([self.seed, self.index])
        self.knots = rng.uniform(0, MAX_KNOT_HEIGHT, (2, len(KNOT_POSITIONS)))
        self._curves = [GP(RBF()).fit(KNOT_POSITIONS, heights) for heights in self.knots]
        x = np.linspace(KNOT_POSITIONS[0], KNOT_POSITIONS[-1], N_CANDIDATES)
        initial = rng.choice(x, N_INITIAL, replace=False)
        if niches is None:
            niches = Niches(NICHE_BOUNDARIES)
        super().__init__(self, x, initial, niches, f_min=self.f_min)

        # The problem is cheap, so each niche's optimum can be found by trying every candidate.
        truth = self.evaluate(x)
        self.optima = np.full(len(self.niches), np.nan)  # which stays if no candidate is there
        for niche, position in truth.elites().items():
            self.optima[niche] = truth.objective[position]

    def __call__(self, x: ArrayLike) -> tuple[Array, Array]:
        """The objective and the feature at each value of `x`, as two flat arrays."""
        k = RBF()(as_rows(np.ravel(x), "x"), KNOT_POSITIONS[:, None])
        # Unlike a matrix product, a sum gives a value the same last digit alone as in a batch.
        objective, feature = [(k * gp.weights).sum(axis=1) for gp in self._curves]
        return objective, feature

    def total_error(self, x: ArrayLike) -> float:
        r"""How far the best of the points `x` fall short, summed over the niches (eq. 1).

        .. math:: \mathrm{TE} = \sum_c f(e^*_c) - f(\hat e_c)

        This is the simple regret summed over the niches. Each niche counts as at least `f_min`,
        so one that no candidate reaches adds nothing.
        """
        return float(self.total_errors(x)[-1])

    def total_errors(self, x: ArrayLike) -> Array:
        """The total error after 0, 1, 2, … of the points `x`."""
        objective, feature = self(x)
        n = len(objective)
        # Row i holds what point number i found, in the column of its niche. Row 0 is the start.
        found = np.full((1 + n, len(self.niches)), float(self.f_min))
        found[np.arange(1, 1 + n), self.niches.locate(feature)] = objective
        incumbents = np.maximum.accumulate(found)
        regrets = np.fmax(self.optima, incumbents) - incumbents
        return regrets.sum(axis=1)
