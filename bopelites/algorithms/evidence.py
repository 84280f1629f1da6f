"""What an algorithm is given, and what it gives back."""

from dataclasses import dataclass, replace
from typing import NamedTuple, Protocol, Self

import numpy as np
from numpy.random import Generator
from scipy.spatial.distance import cdist

from ..core.archive import raised
from ..models.noise import is_repeat
from ..models.penalties import penalties
from ..notation import Array, Indices, Mask
from ..spaces.niches import Niches
from ..spaces.regions import Region
from .output_models import OutputModels
from .posterior import Posterior


@dataclass(frozen=True)
class Evidence:
    """A study as an algorithm sees it, to read and not to change. More is always better here."""

    region: Region
    niches: Niches  # the joint grid, which has an axis for each constrained outcome
    models: OutputModels
    rows: Array
    outputs: Array
    unmeasured: Mask  # the evaluations that lack an output without having failed
    eligible: Mask  # those that would compete if they were feasible
    niche: Indices  # where each evaluation competes, by `study.competition`, or -1
    target_niches: Indices  # the niche that each was chosen for, or -1
    suggested: Array  # the row that each evaluation answers, or NaN
    elite_index: Indices  # for each niche, the evaluation with its best reading, or -1
    successes: int
    pending: Array
    pending_targets: Indices  # the target niche of each pending point
    cancelled: Array
    warm_starts: Array  # promising rows that the last search handed on
    handed_out: int  # how many points the study has evaluated or pending
    asked: int  # how many it has ever proposed, cancelled ones included
    seed: int
    n_initial: int
    f_min: float | None
    noisy: bool

    @property
    def competes(self) -> Mask:
        """Which evaluations may be elites."""
        return self.niche >= 0

    @property
    def elites(self) -> Indices:
        """The evaluations that are the best of their niche."""
        return self.elite_index[self.elite_index >= 0]

    @property
    def empty_niche_value(self) -> float:
        """What an empty niche is worth: `f_min`, or half the objectives' range below the worst."""
        if self.f_min is not None:
            return self.f_min
        worst = np.nanmin(self.outputs[:, 0])
        spread = float(np.nanmax(self.outputs[:, 0]) - worst)
        if spread == 0:
            spread = 1.0
        return float(worst - spread / 2)

    @property
    def was_suggested(self) -> Mask:
        """Which evaluations answer a suggestion."""
        return ~np.isnan(self.suggested[:, 0])

    @property
    def repeats_were_asked_for(self) -> bool:
        """Whether every repeat answers a suggestion of its own, and so is a fresh evaluation."""
        succeeded = ~np.isnan(self.outputs).any(axis=1)
        repeats = is_repeat(self.rows[succeeded])
        return bool(self.was_suggested[succeeded][repeats].all())

    def incumbents(self) -> Array:
        """The value to beat in each niche: its best reading, or that of an empty niche."""
        floors = np.full(len(self.niches), self.empty_niche_value)
        return raised(floors, self.niche[self.competes], self.outputs[self.competes, 0])

    def posterior(self) -> Posterior:
        """The models, fitted to these evaluations.

        What fresh evaluations of a point have in common belongs to the point. Repeats that nobody
        asked for may be readings of one sample, so what they have in common may be its error.
        """
        posterior = self.models.fit(self.rows, self.outputs, self.unmeasured)
        if self.noisy and self.repeats_were_asked_for:
            return posterior.with_microscale()
        return posterior

    def reported_posterior(self) -> Posterior:
        """The same means, with error bars that allow for the models themselves being wrong."""
        return self.models.calibrated(self.posterior())

    def rng(self) -> Generator:
        """This step's random numbers, from their start. They follow from the record alone."""
        return np.random.default_rng([self.seed, self.asked])

    def gaps(self, rows: Array) -> Array:
        """Each row's distance from the nearest evaluated or pending one, in the unit cube."""
        units = self.region.cube.units
        known = np.vstack([self.rows, self.pending])
        return cdist(units(rows), units(known)).min(axis=1)

    def screened(self) -> Self:
        """The evidence with any penalty values counted as failures, if the models ask for that."""
        if not self.models.screens_penalties:
            return self
        marked = penalties(self.outputs)
        if not marked.any():
            return self
        return replace(
            self,
            outputs=np.where(marked, np.nan, self.outputs),
            unmeasured=self.unmeasured & ~marked[:, 0],
            eligible=self.eligible & ~marked[:, 0],
            niche=np.where(marked[:, 0], -1, self.niche),
            elite_index=np.where(marked[self.elite_index, 0], -1, self.elite_index),
        )

    def warped(self, posterior: Posterior) -> Self:
        """The evidence on the scales of `posterior`."""
        warps = posterior.warps
        outputs = np.column_stack([warp(y) for warp, y in zip(warps, self.outputs.T)])
        f_min = None if self.f_min is None else float(warps[0](np.array(self.f_min)))
        return replace(self, outputs=outputs, f_min=f_min, niches=posterior.warped(self.niches))

    def only(self, told: Mask, pending: Mask) -> Self:
        """Part of the evidence. Elites outside that part are dropped."""
        new_position = np.where(told, told.cumsum() - 1, -1)
        new_position = np.append(new_position, -1)  # so that an empty niche's -1 stays -1
        return replace(
            self,
            f_min=self.screened().empty_niche_value,
            elite_index=new_position[self.elite_index],
            rows=self.rows[told],
            outputs=self.outputs[told],
            unmeasured=self.unmeasured[told],
            eligible=self.eligible[told],
            niche=self.niche[told],
            target_niches=self.target_niches[told],
            suggested=self.suggested[told],
            pending=self.pending[pending],
            pending_targets=self.pending_targets[pending],
        )


class Choice(NamedTuple):
    """The next row, the niche that it is for, and any good rows to start the next search from."""

    row: Array
    target_niche: int = -1
    warm_starts: Array | None = None


class Algorithm(Protocol):
    """A way to choose. It keeps nothing between steps, which is why resuming is exact."""

    @property
    def limit(self) -> str:
        """The entry of `checks.LIMITS` that bounds its evaluations."""

    def choose(self, evidence: Evidence) -> Choice:
        """The next point to evaluate."""
