"""The optimisers that users name. Each is `Optimizer` with one of the algorithms."""

from typing import Any

from ..algorithms import baselines
from ..algorithms.rule import ADDITIONS, BOP_ELITES, Rule
from ..algorithms.step import Acquisition
from ..checks import number
from ..models.surrogates import Surrogate
from ..notation import Array
from ..spaces.niches import Niches
from ..spaces.space import Space
from .known import KnownFeatures
from .optimizer import Optimizer
from .process import one_thread


class BOPElites(Optimizer):
    """Bayesian optimisation of elites: `ask` for a point, evaluate it, and `tell` the result.

    Parameters
    ----------
    space : Pool, Box or Space
    niches : Niches
    seed : int, optional
        Fixes the run. By default one is drawn, and kept as the attribute `seed`.
    n_initial : int, optional
        How many points are spread evenly over the space before the models take over. Results that
        you tell without asking count towards this number. By default it is twice the number of
        inputs, and at least 10.
    f_min : float, optional
        What an empty niche is worth, in the objective's own units and sign. By default it is worse
        than the worst result by half the range of the results, so results from 4 to 10 give 1. If
        the model has warped the objective, that is worked out on the warped scale.
    objective : str
        The objective's name, such as "cost", in tables, sheets and plots.
    minimize : bool
        Whether less is better. Results are reported in your own sign.
    noisy : bool
        Whether two evaluations of one point can differ. If so, the models learn the noise of each
        output, and elites are chosen by the posterior rather than by single readings. The search
        favours points whose niche a noisy reading can confirm. It may repeat a point, with at most
        three copies pending at once.
    surrogate : regressor, optional
        A `GP`, a `PaperGP`, an `AutoGP`, or any scikit-learn regressor whose `predict` has
        ``return_std``. Each output gets a copy, fitted to your own values. The default is an
        `AutoGP` that also copes with long tails, penalty values and jumps.
    known_features : dict, optional
        For a feature or a constrained outcome that is cheap to compute: its name, and a function
        from a point to its value. It is then used exactly, and not modelled.
    plain : bool
        Leave out the six additions that change the paper's rule on any problem: the lower weight
        of missed niches, moved boundaries, the extra search for empty niches, spreading out when
        lost, the sampling of huge pools, and the sparse sum. The additions for classes, rounding,
        noise, batches, failures and constraints stay, and points still keep their distance. The
        default model is then an `AutoGP` of the values as told, with no warps, jumps or penalty
        values.
    acquisition : callable, optional
        A function ``acquisition(mean, std, probability, incumbent)`` to use in place of the
        constrained EI. Each argument is an array with an entry for every pair of a candidate and a
        niche. `mean` and `std` are the posterior of the candidate's objective, `probability` is
        that of landing in the niche, and `incumbent` is the value to beat there. The function
        returns a gain of 0 or more for each pair, and a candidate's gains are summed.

        Higher objectives are always better here, even with `minimize`. If the default model has
        warped the objective, the values are on the warped scale. With `noisy`, the incumbent is the
        hurdle that the candidate has to clear in order to become the elite.

    Examples
    --------
    >>> import bopelites as bop
    >>> opt = bop.BOPElites(bop.Box([(0, 1), (0, 1)]), bop.Niches({"width": [0.5]}), seed=0)
    >>> for _ in range(12):
    ...     x = opt.ask()
    ...     opt.tell(x, objective=x[0] * x[1], features={"width": x[0]})
    >>> opt.elites["label"].tolist()
    ['width < 0.5', 'width ≥ 0.5']
    """

    rule = BOP_ELITES
    algorithm: Rule
    saved_options = (*Optimizer.saved_options, "plain")

    def __init__(
        self,
        space: Space,
        niches: Niches,
        *,
        seed: int | None = None,
        n_initial: int | None = None,
        f_min: float | None = None,
        objective: str = "objective",
        minimize: bool = False,
        noisy: bool = False,
        surrogate: Surrogate | None = None,
        known_features: KnownFeatures | None = None,
        plain: bool = False,
        acquisition: Acquisition | None = None,
    ) -> None:
        self.plain = bool(plain)
        rule = self.rule.without(*ADDITIONS) if plain else self.rule
        super().__init__(
            space,
            niches,
            rule,
            seed=seed,
            n_initial=n_initial,
            f_min=f_min,
            objective=objective,
            minimize=minimize,
            noisy=noisy,
            surrogate=surrogate,
            known_features=known_features,
        )
        if acquisition is not None:
            self.algorithm = self.algorithm.using(acquisition)
            name = getattr(acquisition, "__name__", type(acquisition).__name__)
            self.code_names["acquisition"] = name
            self.code["acquisition"] = acquisition

    def acquisition(self, x: Any) -> Array:
        """The acquisition function at one point or several, shape (q,).

        This is what the next `ask` maximises, once the initial points are done.
        """
        rows = self.columns.rows(x)
        with one_thread():
            return self.algorithm.values(self.evidence(), rows)


class Sequential(BOPElites):
    """The niches take turns, and each maximises its constrained EI (eq. 7). Models are shared."""

    rule = baselines.SEQUENTIAL


class Independent(Sequential):
    """Like `Sequential`, but a niche's models see only the initial points and its own samples."""

    rule = baselines.INDEPENDENT


class RandomSearch(Optimizer):
    """Uniform random points, none of them twice. The options are those of `BOPElites`."""

    def __init__(
        self,
        space: Space,
        niches: Niches,
        *,
        seed: int | None = None,
        n_initial: int | None = None,
        f_min: float | None = None,
        objective: str = "objective",
        minimize: bool = False,
        noisy: bool = False,
        surrogate: Surrogate | None = None,
        known_features: KnownFeatures | None = None,
    ) -> None:
        super().__init__(
            space,
            niches,
            baselines.Uniform(),
            seed=seed,
            n_initial=n_initial,
            f_min=f_min,
            objective=objective,
            minimize=minimize,
            noisy=noisy,
            surrogate=surrogate,
            known_features=known_features,
        )


class MapElites(Optimizer):
    """MAP-Elites (Mouret & Clune 2015): mutate a random elite. It uses no model.

    The other options are those of `BOPElites`.

    Parameters
    ----------
    sigma : float
        The standard deviation of a mutation, as a share of each input's range. It is also the
        probability that a categorical input is drawn afresh. With 0.1, an input from 0 to 50 has a
        standard deviation of 5, and a category is redrawn one time in ten. On a pool, the unused
        candidate nearest to the mutated point is taken.
    """

    saved_options = (*Optimizer.saved_options, "sigma")

    def __init__(
        self,
        space: Space,
        niches: Niches,
        *,
        sigma: float = 0.1,
        seed: int | None = None,
        n_initial: int | None = None,
        f_min: float | None = None,
        objective: str = "objective",
        minimize: bool = False,
        noisy: bool = False,
        surrogate: Surrogate | None = None,
        known_features: KnownFeatures | None = None,
    ) -> None:
        self.sigma = number(sigma, "sigma")
        if self.sigma <= 0:
            raise ValueError(f"sigma must be positive, got {sigma}")
        super().__init__(
            space,
            niches,
            baselines.Mutation(self.sigma),
            seed=seed,
            n_initial=n_initial,
            f_min=f_min,
            objective=objective,
            minimize=minimize,
            noisy=noisy,
            surrogate=surrogate,
            known_features=known_features,
        )
