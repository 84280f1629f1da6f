"""The record of a run: what was evaluated, what is pending, and each niche's best result."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager

import numpy as np

from ..algorithms.evidence import Choice
from ..io.records import Evaluation, Proposal, State
from ..io.tables import Columns
from ..notation import Array, Indices, Mask
from ..spaces.regions import Region

REMEMBERED = 64  # how many cancelled proposals are kept


class Record:
    """Evaluations in the order told, with the arrays of `Evidence` kept up to date."""

    def __init__(self, columns: Columns) -> None:
        self.columns, self._cube = columns, columns.space.cube
        self.restore(State([], [], 0, np.empty((0, self._cube.d)), [], []))

    def restore(self, state: State) -> None:
        """Become the record of `state`."""
        columns, d = self.columns, self._cube.d
        self.pending, self.asked, self.warm_starts = (
            list(state.pending),
            state.asked,
            state.warm_starts,
        )
        self.cancelled, self.withdrawn = state.cancelled[-REMEMBERED:], list(state.withdrawn)
        self.evaluations: list[Evaluation] = []
        self.region = columns.space.region()
        self.elite_index = np.full(len(columns.niches), -1)
        self.successes = 0
        self.failures = 0  # the rest lack a value that was never measured
        self.provisional: list[int] = []  # the evaluations that a later result may fill in
        self._values = np.empty((64, 2 * d + len(columns.outputs)))  # rows, suggested, outputs
        self._niches = np.empty((64, 2), dtype=np.intp)  # where each landed, and where it aimed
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
    def target_niches(self) -> Indices:
        return self._niches[: len(self), 1]

    @property
    def unmeasured(self) -> Mask:
        mask = np.zeros(len(self), dtype=bool)
        mask[self.provisional] = [
            self.evaluations[i].missing == "unmeasured" for i in self.provisional
        ]
        return mask

    @property
    def pending_rows(self) -> Array:
        return np.reshape([p.row for p in self.pending], (-1, self._cube.d))

    @property
    def cancelled_rows(self) -> Array:
        return np.reshape([p.row for p in self.cancelled], (-1, self._cube.d))

    def region_with(self, fixed: Array) -> Region:
        """The part of `region` that has the `fixed` values."""
        region = self.columns.space.region(fixed)
        for told in self.evaluations:
            _use(region, told)
        return region

    def state(self) -> State:
        """A copy from which the same record can be built."""
        told, pending, withdrawn = list(self.evaluations), list(self.pending), list(self.withdrawn)
        return State(told, pending, self.asked, self.warm_starts, self.cancelled, withdrawn)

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

    def add(self, evaluation: Evaluation) -> None:
        """Note a result, and leave `pending` as it is."""
        row, proposal = evaluation.row, evaluation.proposal
        n, niche, outputs = len(self), -1, evaluation.outputs * self.columns.sign
        if not np.isnan(outputs).any():
            self.successes += 1
            if self.competes(evaluation):
                niche = self.columns.niches.locate(outputs[None, 1:])[0]
                if (
                    self.elite_index[niche] < 0
                    or outputs[0] > self.outputs[self.elite_index[niche], 0]
                ):
                    self.elite_index[niche] = n
        elif evaluation.missing != "unmeasured":
            self.failures += 1
        if evaluation.provisional:
            self.provisional.append(n)
        _use(self.region, evaluation)
        if n == len(self._values):
            self._values = np.vstack([self._values, self._values])
            self._niches = np.vstack([self._niches, self._niches])
        self._values[n] = np.concatenate([row, proposal.row if proposal else row * np.nan, outputs])
        self._niches[n] = niche, proposal.target_niche if proposal else -1
        self.evaluations.append(evaluation)

    def settle(self, told: Evaluation) -> None:
        """Note a result, and take its proposal out of `pending`."""
        for i, proposal in enumerate(self.pending):
            if told.proposal and proposal.same(told.proposal):
                del self.pending[i]
                break
        self.add(told)

    def competes(self, told: Evaluation) -> bool:
        """Whether a result may be an elite: it is in the space, or a copy of a proposal that is."""
        row, asked, space = told.row, told.proposal, self.columns.space
        if space.inside(row[None])[0]:
            return True
        if asked is None or not self._cube.copies(row, asked.row[None])[0]:
            return False
        return bool(space.inside(asked.row[None])[0])

    def cancel(self, proposals: list[Proposal], left: list[Proposal]) -> None:
        """Give up `proposals`, so that only those `left` are pending."""
        self.pending, self.cancelled = left, (self.cancelled + proposals)[-REMEMBERED:]

    def withdraw(self, results: list[Evaluation]) -> None:
        """Take out those of `results` that are here. What they answered is pending again."""
        unwanted = {id(told) for told in results}
        if unwanted and (gone := [told for told in self.evaluations if id(told) in unwanted]):
            state = self.state()
            state.pending.extend(told.proposal for told in gone if told.proposal)
            kept = [told for told in self.evaluations if id(told) not in unwanted]
            self.restore(state._replace(evaluations=kept, withdrawn=self.withdrawn + gone))

    def update(self, updates: Mapping[int, Evaluation | None]) -> None:
        """Put other results in the place of some. None withdraws one."""
        if not updates:
            return
        state = self.state()
        for index, told in updates.items():
            if told is not None:
                state.withdrawn.append(state.evaluations[index])
                state.evaluations[index] = told
        self.restore(state)
        self.withdraw([self.evaluations[i] for i, told in updates.items() if told is None])

    def original(self, row: Array, suggestions: Array, exactly: bool = False) -> int | None:
        """The position of the suggestion that `row` is a copy of, by the rule that `tell` gives."""
        # A CSV reader may get the last digits wrong.
        match = np.all(np.abs(suggestions - row) <= 1e-13 * np.abs(row), axis=1)
        if len(suggestions) and not match.any() and not exactly:
            match = self.region.copies(row, suggestions)
        if not match.any():
            return None
        gaps = np.abs(self._cube.units(suggestions) - self._cube.units(row)).sum(axis=1)
        return int(np.where(match, gaps, np.inf).argmin())


def _use(region: Region, told: Evaluation) -> None:
    """An earlier result that was not fully measured leaves its point open, to be tried in full."""
    if told.proposal is not None:
        region.use(told.row, told.proposal.row)
    elif told.missing != "unmeasured":
        region.use(told.row)
