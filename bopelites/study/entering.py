"""What each result does to its trial, once it has the trial's id."""

from collections import defaultdict
from enum import Enum, auto

from ..records.info import differing_notes, name_other_samples
from ..records.plain import Evaluation, filled_in, joined_notes
from ..records.readings import Comparison, Relation, has_equal_values
from ..records.rounding import is_computed
from .record import Changes, Record


class Outcome(Enum):
    """What has become of one result."""

    FIRST = auto()  # it is its trial's first reading
    FURTHER = auto()  # it is recorded beside the trial's other values
    FILLED = auto()  # it has brought values that a provisional reading lacked
    CORRECTED = auto()  # it has replaced the trial's values
    SAME = auto()  # the study holds it already
    COPY = auto()  # an earlier row of the same table has its id and its values
    ROUNDED = auto()  # it was meant as a correction, but only rounds a value that was typed in
    WITHDRAWN = auto()  # it has been withdrawn or replaced, and stays out
    UNTRIED = auto()  # it has no results to record


class Entry:
    """Works out the `changes` that `results` make to a record, and the `outcomes`, one for each.

    With `correct`, the results are the whole truth about each trial that they say anything of.
    """

    def __init__(
        self, record: Record, results: list[Evaluation], comparison: Comparison, correct: bool
    ) -> None:
        self._record = record
        self._comparison = comparison
        self._correct = correct
        # Positions past the end of the history are those of new readings.
        self._edited: dict[int, Evaluation | None] = {}
        self._added = defaultdict[str, list[int]](list)
        self._next_position = len(record)
        self._withdrawn: list[Evaluation] = []
        self._rows_of = defaultdict[str, list[Evaluation]](list)
        for told in results:
            self._rows_of[told.trial_id].append(told)
        self._unconfirmed = self._contradicted_by(results) if correct else {}

        self.outcomes = [self._enter(told) for told in results]
        for told, outcome in zip(results, self.outcomes):
            if outcome is not Outcome.WITHDRAWN and not comparison.is_blank(told):
                for position in self._unconfirmed.pop(told.trial_id, []):
                    self._drop(position)
        self.changes = self._changes()

    def _enter(self, told: Evaluation) -> Outcome:
        record = self._record
        comparison = self._comparison
        readings = self._readings(told.trial_id)
        positions = {}
        for position, held in reversed(readings.items()):
            positions[self._relation(told, held)] = position

        is_always_recorded = told.source == "arguments" and not self._correct
        if Relation.SAME in positions and not is_always_recorded:
            position = positions[Relation.SAME]
            return self._repeat(position, readings[position], told)
        is_untried = comparison.is_blank(told) and told.missing == "unmeasured"
        if not is_untried and self._stays_out(told):
            return Outcome.WITHDRAWN
        if Relation.FILLS in positions:
            position = positions[Relation.FILLS]
            return self._fill(position, readings[position], told)
        if is_untried or (comparison.is_blank(told) and told.trial_id in record.cancelled):
            return Outcome.UNTRIED
        if self._unconfirmed.get(told.trial_id):
            position = self._unconfirmed[told.trial_id].pop(0)
            self._replace(position, comparison.corrected(readings[position], told))
            return Outcome.CORRECTED

        asked = None if readings else record.suggestion_of(told.trial_id)
        self._added[told.trial_id].append(self._next_position)
        self._edited[self._next_position] = told.answering(asked) if asked else told
        self._next_position += 1
        return Outcome.FURTHER if readings else Outcome.FIRST

    def _relation(self, told: Evaluation, held: Evaluation) -> Relation:
        """A trial's row may be copied for each of its samples, and each keeps its own reading."""
        if name_other_samples(told.info, held.info):
            rows = self._rows_of[told.trial_id]
            if not all(name_other_samples(row.info, held.info) for row in rows):
                return Relation.OTHER
        return self._comparison.relation(told, held)

    def _readings(self, trial_id: str) -> dict[int, Evaluation]:
        """A trial's readings by position, with the changes so far."""
        readings = {}
        for position in self._record.positions_of(trial_id) + self._added[trial_id]:
            held = self._reading_at(position)
            if held is not None:
                readings[position] = held
        return readings

    def _reading_at(self, position: int) -> Evaluation | None:
        if position in self._edited:
            return self._edited[position]
        return self._record.evaluations[position]

    def _contradicted_by(self, results: list[Evaluation]) -> dict[str, list[int]]:
        """For each trial, the positions of the readings that none of `results` agrees with."""
        contradicted: dict[str, list[int]] = {}
        for told in results:
            if self._comparison.is_blank(told):
                continue
            readings = self._readings(told.trial_id)
            contradicted[told.trial_id] = [
                position
                for position in contradicted.get(told.trial_id, readings)
                if self._relation(told, readings[position]) is Relation.OTHER
            ]
        return contradicted

    def _stays_out(self, told: Evaluation) -> bool:
        """A withdrawal stands against any table. A correction can be undone by another."""
        if told.source == "arguments":
            return False
        record = self._record
        withdrawals = record.withdrawals_in_force(told.trial_id, self._comparison)
        if self._correct and record.positions_of(told.trial_id):
            withdrawals = [gone for gone in withdrawals if not gone.replaced]
        return any(self._comparison.is_ruled_out(told, gone) for gone in withdrawals)

    def _repeat(self, position: int, held: Evaluation, told: Evaluation) -> Outcome:
        if self._correct and not self._comparison.is_blank(told):
            corrected = self._comparison.corrected(held, told)
            if not has_equal_values(corrected, held):
                self._replace(position, corrected)
                return Outcome.CORRECTED
        changed = differing_notes(held.info, told.info)
        old_notes = filled_in(held.info)
        notes = filled_in(told.info)
        notes = {key: notes[key] for key in notes if key in changed or key not in old_notes}
        if notes:
            self._edited[position] = held._replace(info=held.info | notes)
        if position >= len(self._record) and not self._comparison.is_blank(told):
            return Outcome.COPY
        rounded = self._comparison.rounded_values(told, held) if self._correct else None
        if rounded and not any(map(is_computed, rounded)):
            return Outcome.ROUNDED
        return Outcome.SAME

    def _fill(self, position: int, held: Evaluation, told: Evaluation) -> Outcome:
        filled = self._comparison.filled(held, told)
        if self._comparison.is_blank(filled):  # the blank has turned out to be no result at all
            self._replace(position, None)
            return Outcome.UNTRIED
        self._edited[position] = filled
        return Outcome.FILLED

    def _drop(self, position: int) -> None:
        """Take out a reading that a correction contradicts. A lone successor inherits its notes."""
        dropped = self._reading_at(position)
        if dropped is None:
            return
        self._replace(position, None)
        others = self._readings(dropped.trial_id)
        if len(others) != 1:
            return
        [(heir_position, heir)] = others.items()
        notes = joined_notes(dropped.info, heir.info)
        if notes != heir.info and not name_other_samples(dropped.info, heir.info):
            self._edited[heir_position] = heir._replace(info=notes)

    def _replace(self, position: int, told: Evaluation | None) -> None:
        held = self._reading_at(position)
        if held is not None and position < len(self._record):
            self._withdrawn.append(held._replace(replaced=True))
        self._edited[position] = told

    def _changes(self) -> Changes:
        record = self._record
        changes = Changes([], withdrawn=self._withdrawn)
        for position, told in self._edited.items():
            if position < len(record):
                changes.updates[position] = told
            elif told is not None:
                changes.new.append(told)

        answered = {told.trial_id for told in changes.new}
        changes.pending = [asked for asked in record.pending if asked.trial_id not in answered]
        for gone in self._withdrawn:
            is_settled = self._readings(gone.trial_id) or gone.trial_id in record.cancelled
            if gone.proposal and not is_settled:
                changes.pending.append(gone.proposal)
        return changes
