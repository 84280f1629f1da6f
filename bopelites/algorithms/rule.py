"""Algorithm 1 with a fixed sequence of stages at which it can be refined, and the default rule."""

from collections.abc import Callable
from dataclasses import dataclass, fields, replace
from functools import partial
from typing import Any, Self

import numpy as np
from numpy.random import Generator

from ..checks import floats
from ..core.acquisition import constrained_ei
from ..notation import Array, Mask
from ..spaces.niches import Niches
from ..spaces.regions import Region
from . import paper, refinements, search, start
from .evidence import Choice, Evidence
from .posterior import Posterior
from .refinements import Scale
from .search import Found, Score
from .step import Acquisition, Probabilities, Step, Weight


@dataclass(frozen=True)
class Rule:
    """The paper's rule, with an optional refinement at each stage. ``Rule()`` is the paper's own.

    The stages run in the order in which they are listed here. Each has its own signature, so a
    refinement fits only the stage that it was written for.
    """

    # Which evidence the models learn from.
    view: Callable[[Evidence], Evidence] | None = None
    # Where the boundaries lie. This goes by the values as they were told, so it precedes the warps.
    boundaries: Callable[[Posterior, Niches], Niches] | None = None
    # The scale on which every later stage works.
    warps: Callable[[Posterior, Scale], Scale] | None = None
    # The probability of landing in each niche, or else the one niche whose turn it is.
    probabilities: Probabilities = paper.probabilities
    turn: Callable[[Evidence], int] | None = None
    # Rows that are taken to come out as predicted. They raise incumbents and remove uncertainty.
    pending: Callable[[Evidence], Array] | None = None
    # The values to beat, when neither a result nor a pending point can be taken at its word.
    noise: Callable[[Step], Step] | None = None
    # Rows at which the uncertainty is removed, and nothing else changes.
    closed: Callable[[Evidence], Array] | None = None
    # How features that are classes enter the probabilities.
    classes: Callable[[Posterior, Probabilities], Probabilities] | None = None
    # What a point is worth to a niche, and factors on that. Each may have none to give.
    acquisition: Acquisition = constrained_ei
    weights: tuple[Callable[[Step], Weight | None], ...] = ()
    # The search: a row to take without one, where it looks, more places for it to start from, and
    # which of its finds may be proposed.
    shortcut: Callable[[Step, Evidence], Array | None] | None = None
    region: Callable[[Evidence], Region] | None = None
    starts: Callable[[Step, Score, Generator], Array] | None = None
    admissible: Callable[[Evidence, Array], Mask] | None = None

    # Rows for a search that may find no EJIE anywhere, to start from and to fall back on.
    way_in: Callable[[Step, Evidence], Array | None] | None = None

    limit = "modelled evaluations"

    def choose(self, evidence: Evidence) -> Choice:
        """An initial point, or once there are enough of them, the point of highest EJIE."""
        if start.ready(evidence):
            return paper.choose(self.step(evidence))
        if self.way_in and start.has_only_outcomes(evidence):
            evidence = start.as_feasibility_problem(evidence)
            return paper.choose(replace(self, view=None).step(evidence))._replace(target_niche=-1)
        return start.initial(evidence)

    def values(self, evidence: Evidence, rows: Array) -> Array:
        """What `choose` maximises."""
        score = partial(paper.ejie, self.step(evidence))
        values, _ = search.in_chunks(score, rows)
        return values

    def step(self, evidence: Evidence) -> Step:
        """The paper's step, after every stage."""
        observed = self._observed(evidence)
        step = self._fantasised(observed)
        if self.classes:
            step = replace(step, probabilities=self.classes(step.posterior, step.probabilities))
        weights = [make_weight(observed) for make_weight in self.weights]
        return replace(
            step,
            evidence=evidence,  # the search keeps clear of every known point, whatever the view
            acquisition=self.acquisition,
            weights=tuple(weight for weight in weights if weight is not None),
            maximise=partial(self._maximise, observed, step),
        )

    def _observed(self, evidence: Evidence) -> Step:
        """The stages that go by results alone."""
        if self.view:
            evidence = self.view(evidence)
        step = paper.fit(evidence.screened())
        if self.boundaries:
            step = replace(step, niches=self.boundaries(step.posterior, step.niches))
        if self.warps:
            told = Scale(step.evidence, step.niches, step.incumbents)
            step = replace(step, **self.warps(step.posterior, told)._asdict())
        if self.turn is None:
            return replace(step, probabilities=self.probabilities)
        niche = self.turn(evidence)
        return replace(step, probabilities=refinements.only_niche(niche), fallback_niche=niche)

    def _fantasised(self, step: Step) -> Step:
        """The stages that add results which nobody has seen."""
        if self.pending:
            rows = self.pending(step.evidence)
            incumbents = refinements.raised_by_predictions(step, rows)
            step = replace(step, posterior=step.posterior.fantasise(rows), incumbents=incumbents)
        if self.noise:
            step = self.noise(step)
        if self.closed:
            step = replace(step, posterior=step.posterior.fantasise(self.closed(step.evidence)))
        return step

    def _maximise(
        self, observed: Step, fantasised: Step, score: Score, evidence: Evidence
    ) -> Found:
        """The stages of the search."""
        row = self.shortcut(observed, evidence) if self.shortcut else None
        if row is not None:
            return self._admitted(Found(row[None], *score(row[None])), evidence)

        region = self.region(evidence) if self.region else evidence.region
        searched = replace(evidence, region=region)
        leads = self.way_in(fantasised, searched) if self.way_in else None
        if leads is not None:
            searched = replace(searched, warm_starts=np.vstack([leads, evidence.warm_starts]))
        more_starts = partial(self.starts, observed, score) if self.starts else None
        found = self._admitted(search.maximise(score, searched, more_starts), evidence)
        if leads is None or found.values.max() > 0:
            return found
        ranks = np.arange(len(leads), 0, -1.0)  # they come with the best first
        return self._admitted(Found(leads, ranks, np.full(len(leads), -1)), evidence)

    def _admitted(self, found: Found, evidence: Evidence) -> Found:
        if not self.admissible:
            return found
        allowed = self.admissible(evidence, found.rows)
        return found._replace(values=np.where(allowed, found.values, 0.0))

    def without(self, *unwanted: Callable[..., Any]) -> Self:
        """The same rule with some refinements left out, whichever stages they are at."""
        weights = tuple(weight for weight in self.weights if weight not in unwanted)
        changes: dict[str, Any] = {"weights": weights}
        for stage in fields(self):
            if getattr(self, stage.name) in unwanted:
                changes[stage.name] = stage.default
        return replace(self, **changes)

    def using(self, acquisition: Acquisition) -> Self:
        """The same rule with a user's function in place of the constrained EI."""
        if not callable(acquisition):
            raise ValueError(f"acquisition must be a function, got {acquisition!r}")
        return replace(self, acquisition=partial(_checked_gain, acquisition))


def _checked_gain(
    acquisition: Acquisition, mean: Array, std: Array, probability: Array, incumbent: Array
) -> Array:
    gain = floats(acquisition(mean, std, probability, incumbent), "what acquisition returns")
    if gain.shape != mean.shape:
        raise ValueError(f"acquisition must return shape {mean.shape}, got {gain.shape}")
    if np.any(gain < 0):
        raise ValueError(f"acquisition must return gains of 0 or more, got {gain.min()}")
    return gain


BOP_ELITES = Rule(
    boundaries=refinements.cut_between_steps,
    warps=refinements.follow_warps,
    probabilities=refinements.skip_far_niches,
    pending=refinements.believe_pending,
    noise=refinements.allow_for_noise,
    closed=refinements.close_failures,
    classes=refinements.weigh_classes,
    weights=(
        refinements.penalise_misses,
        refinements.limit_copies,
        refinements.allow_for_rounding,
        refinements.avoid_failures,
    ),
    shortcut=refinements.spread_when_lost,
    region=refinements.sample_large_pools,
    starts=refinements.send_scouts,
    admissible=refinements.keep_apart,
    way_in=refinements.head_for_feasibility,
)

# `plain=True` leaves out the six additions that change the paper's rule on any problem, and
# `follow_warps` with them, since its model has no warps. The others act only where the paper is
# silent: with classes, a continuum, rounding, noise, batches, failures or constraints.
ADDITIONS: tuple[Callable[..., Any], ...] = (
    refinements.skip_far_niches,
    refinements.cut_between_steps,
    refinements.follow_warps,
    refinements.penalise_misses,
    refinements.send_scouts,
    refinements.spread_when_lost,
    refinements.sample_large_pools,
)
