"""The record of a run: what was evaluated, what is pending, and each niche's best result."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from itertools import compress

import numpy as np

from ..algorithms.evidence import Choice
from ..notation import Array, Indices, Mask
from ..records.plain import Evaluation, Proposal, State
from ..spaces.regions import Region
from .competition import competing_niches
from .tables.columns import Columns

CANCELLED_KEPT = 64  # the latest ones are enough to show how a user rounds
FIRST_CAPACITY = 64  # the arrays have room for this many evaluations, and double when they are full
LAST_DIGITS = 1e-13  # relative: a CSV reader may get this much of a number wrong


class Record:
    """Evaluations in the order told, with the arrays of `Evidence` kept up to date.

    Others read its attributes, and change it only through its methods.
    """

    def __init__(self, columns: Columns) -> None:
        self.columns = columns
        self._cube = columns.space.cube
        no_rows = np.empty((0, self._cube.d))
        self.restore(State([], [], asked=0, warm_starts=no_rows, cancelled=[], withdrawn=[]))

    def restore(self, state: State) -> None:
        """Become the record of `state`."""
        self.pending = list(state.pending)
        self.asked = state.asked
        self.warm_starts = state.warm_starts
        self.cancelled = state.cancelled[-CANCELLED_KEPT:]
        self.withdrawn = list(state.withdrawn)
        self.revised_at = min(state.revised_at, len(state.evaluations))

        self.evaluations: list[Evaluation] = []
        self.region = self.columns.space.region()
        self.elite_index = np.full(len(self.columns.niches), -1)
        self.successes = 0
        self.failures = 0  # the rest lack a value that was never measured
        self.provisional: list[int] = []  # the evaluations that a later result may fill in
        # Side by side: each row, its suggestion and its outputs; and its niche and its target.
        width = 2 * self._cube.d + len(self.columns.outputs)
        self._values = np.empty((FIRST_CAPACITY, width))
        self._niches = np.empty((FIRST_CAPACITY, 2), dtype=np.intp)
        for evaluation in state.evaluations:
            self.add(evaluation)

    def __len__(self) -> int:
        return len(self.evaluations)

    @property
    def rows(self) -> Array:
        return self._values[: len(self), : self._cube.d]

    @property
    def suggested(self) -> Array:
        return self._values[: len(self), self._cube.d : 2 * self._cube.d]

    @property
    def outputs(self) -> Array:
        return self._values[: len(self), 2 * self._cube.d :]

    @property
    def niche(self) -> Indices:
        return self._niches[: len(self), 0]

    @property
    def competitors(self) -> Indices:
        return np.flatnonzero(self.niche >= 0)

    @property
    def target_niches(self) -> Indices:
        return self._niches[: len(self), 1]

    @property
    def unmeasured(self) -> Mask:
        mask = np.zeros(len(self), dtype=bool)
        for index in self.provisional:
            mask[index] = self.evaluations[index].missing == "unmeasured"
        return mask

    @property
    def pending_rows(self) -> Array:
        return self._rows_of(self.pending)

    @property
    def cancelled_rows(self) -> Array:
        return self._rows_of(self.cancelled)

    def region_with(self, fixed: Array) -> Region:
        """The part of `region` that has the `fixed` values."""
        region = self.columns.space.region(fixed)
        for told in self.evaluations:
            _use(region, told)
        return region

    def state(self) -> State:
        """A copy from which the same record can be built."""
        return State(
            evaluations=list(self.evaluations),
            pending=list(self.pending),
            asked=self.asked,
            warm_starts=self.warm_starts,
            cancelled=self.cancelled,
            withdrawn=list(self.withdrawn),
            revised_at=self.revised_at,
        )

    @contextmanager
    def proposing(self) -> Iterator[None]:
        """If the block fails, by Ctrl-C too, its proposals are dropped: nobody has seen them."""
        before = list(self.pending), self.asked, self.warm_starts
        try:
            yield
        except BaseException:
            self.pending, self.asked, self.warm_starts = before
            raise

    def propose(self, choice: Choice) -> None:
        """Note a point that is handed out."""
        self.pending.append(Proposal(choice.row, choice.target_niche))
        self.asked += 1
        if choice.warm_starts is not None:
            self.warm_starts = choice.warm_starts

    def is_pending(self, proposal: Proposal) -> bool:
        """Whether a proposal's point is pending."""
        return any(proposal.same(other) for other in self.pending)

    def count_crash(self, proposal: Proposal) -> Proposal:
        """Note that a worker has died under a pending point, and return it with its new count."""
        counted = proposal._replace(crashes=proposal.crashes + 1)
        self.pending = [counted if other.same(proposal) else other for other in self.pending]
        return counted

    def drop_pending_outside_space(self) -> None:
        """Forget the pending points that the space does not allow."""
        is_allowed = self.columns.space.inside(self.pending_rows)
        self.pending = list(compress(self.pending, is_allowed))

    def cancel(self, rows: Array) -> None:
        """Give up the pending points that `rows` are copies of, or on an error none of them."""
        cancelled = []
        left = list(self.pending)
        for row in rows:
            was_answered = (self.suggested == row).all(axis=1).any()
            is_pending = (self.pending_rows == row).all(axis=1).any()
            if was_answered and not is_pending:
                continue  # telling a rounded copy has settled the suggestion already
            position = self.original(row, self._rows_of(left))
            if position is None:
                raise ValueError(f"x is not pending: {self.columns.space.point(row)}")
            cancelled.append(left.pop(position))
        self.pending = left
        self.cancelled = (self.cancelled + cancelled)[-CANCELLED_KEPT:]

    def add(self, told: Evaluation) -> None:
        """Note a result, and leave `pending` as it is."""
        outputs = told.outputs * self.columns.sign
        is_allowed = np.array([self.is_allowed(told)])
        niche = competing_niches(outputs[None], is_allowed, self.columns.niches)[0]
        if niche >= 0:
            self._compete(outputs[0], niche)
        if not np.isnan(outputs).any():
            self.successes += 1
        elif told.missing != "unmeasured":
            self.failures += 1
        if told.provisional:
            self.provisional.append(len(self))
        _use(self.region, told)
        self._append(told, outputs, niche)

    def _compete(self, objective: float, niche: int) -> None:
        """Make the next evaluation its niche's elite if it is the best there."""
        elite = self.elite_index[niche]
        if elite < 0 or objective > self.outputs[elite, 0]:
            self.elite_index[niche] = len(self)

    def _append(self, told: Evaluation, outputs: Array, niche: int) -> None:
        index = len(self)
        if index == len(self._values):
            self._values = np.vstack([self._values, self._values])
            self._niches = np.vstack([self._niches, self._niches])
        proposal = told.proposal or Proposal(np.full_like(told.row, np.nan), target_niche=-1)
        self._values[index] = np.concatenate([told.row, proposal.row, outputs])
        self._niches[index] = niche, proposal.target_niche
        self.evaluations.append(told)

    def settle(self, told: Evaluation) -> None:
        """Note a result, and take its proposal out of `pending`."""
        for position, proposal in enumerate(self.pending):
            if told.proposal and proposal.same(told.proposal):
                del self.pending[position]
                break
        self.add(told)

    def apply(
        self,
        pending: list[Proposal],
        updates: Mapping[int, Evaluation | None],
        new: list[Evaluation],
    ) -> None:
        """Make the changes of one `tell`. An update replaces a result, or if None withdraws it."""
        self.pending = pending
        if updates:
            state = self.state()
            for index, told in updates.items():
                if told is not None:
                    state.withdrawn.append(state.evaluations[index])
                    state.evaluations[index] = told
            self.restore(state)
            self.withdraw([self.evaluations[i] for i, told in updates.items() if told is None])
        for told in new:
            self.add(told)

    def withdraw(self, results: list[Evaluation]) -> None:
        """Take out those of `results` that are here. What they answered is pending again."""
        if not results:
            return
        unwanted = {id(told) for told in results}
        gone = [told for told in self.evaluations if id(told) in unwanted]
        if not gone:
            return
        kept = [told for told in self.evaluations if id(told) not in unwanted]
        pending = self.pending + [told.proposal for told in gone if told.proposal]
        withdrawn = self.withdrawn + gone
        self.restore(self.state()._replace(evaluations=kept, pending=pending, withdrawn=withdrawn))

    def is_allowed(self, told: Evaluation) -> bool:
        """Whether a result's point is in the space, or is a copy of a proposal that is."""
        space = self.columns.space
        if space.inside(told.row[None])[0]:
            return True
        if told.proposal is None:
            return False
        suggestion = told.proposal.row[None]
        return bool(self._cube.copies(told.row, suggestion)[0] and space.inside(suggestion)[0])

    def original(self, row: Array, suggestions: Array, exactly: bool = False) -> int | None:
        """The position of the suggestion that `row` is a copy of, by the rule that `tell` gives."""
        matches = (np.abs(suggestions - row) <= LAST_DIGITS * np.abs(row)).all(axis=1)
        if len(suggestions) and not matches.any() and not exactly:
            matches = self.region.copies(row, suggestions)
        if not matches.any():
            return None
        gaps = np.abs(self._cube.units(suggestions) - self._cube.units(row)).sum(axis=1)
        return int(np.where(matches, gaps, np.inf).argmin())

    def _rows_of(self, proposals: list[Proposal]) -> Array:
        return np.array([each.row for each in proposals]).reshape(-1, self._cube.d)


def _use(region: Region, told: Evaluation) -> None:
    """An earlier result that was not fully measured leaves its point open, to be tried in full."""
    if told.proposal is not None:
        region.use(told.row, told.proposal.row)
    elif told.missing != "unmeasured":
        region.use(told.row)
