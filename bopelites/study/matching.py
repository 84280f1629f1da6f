"""Which trial each result belongs to, if it does not name one that the study knows.

A lab's sheet is often told several times as it fills up, so a row may be one of three things:

- the result of a pending suggestion;
- another report of a reading that the study holds or has withdrawn;
- a new trial.

A result that is told by arguments is never taken for a repeat. Each reading and each suggestion
goes to one row at most, and the surest matches come first. From here on, everything goes by id.
"""

from collections.abc import Callable
from functools import cache
from typing import NamedTuple

import numpy as np

from ..notation import Array
from ..records.info import differing_notes, name_other_samples
from ..records.plain import Evaluation, Proposal
from ..records.readings import Comparison, Relation
from ..spaces.cube import rounding_tolerance
from .neighbours import Neighbours
from .record import Record

Test = Callable[[Evaluation, Evaluation], bool]


class Matches(NamedTuple):
    """What was found for the results, each of which goes by its position."""

    trial_ids: dict[int, str]  # a result that has none here begins a trial
    given_up: list[Proposal]  # suggestions whose points have been tried as other trials
    rivals: dict[int, str]  # a trial that has other values at the result's point
    doubts: dict[int, str]  # why the match may be wrong


class Matching:
    """Pairs `results` with the record's readings and suggestions, and changes neither.

    `answers`, if given, has the suggestion that each result is for. With `correct`, a result may
    be matched with a reading whose values are not its own.
    """

    def __init__(
        self,
        record: Record,
        results: list[Evaluation],
        comparison: Comparison,
        answers: Array | None = None,
        correct: bool = False,
    ) -> None:
        self._record = record
        self._results = results
        self._comparison = comparison
        self._answers = answers
        self._correct = correct
        self._found = Matches({}, [], {}, {})
        self._unmatched = {}
        for i, told in enumerate(results):
            if self._names_its_trial(told):
                self._found.trial_ids[i] = told.trial_id
            else:
                self._unmatched[i] = told

        named = set(self._found.trial_ids.values())
        self._pending = [asked for asked in record.pending if asked.trial_id not in named]
        self._is_table = correct or any(told.source != "arguments" for told in results)
        self._held = [told for told in self._standing() if told.trial_id not in named]
        self._first_withdrawn = len(self._held)
        self._held += [told for told in self._withdrawn() if told.trial_id not in named]
        self._near = Neighbours(record, self._held, results, comparison.measured)
        self._paired: dict[int, int] = {}  # for a result, the reading in `_held` that it repeats
        self._taken: set[int] = set()

    def matches(self, repeats_may_answer: bool = True) -> Matches:
        """Match every result."""
        near = self._near
        at_point = cache(lambda i: near.with_close_values(i, near.at_point(i)))
        rounded = cache(lambda i: near.with_close_values(i, near.rounded(i)))
        self._match_held(at_point, self._comparison.has_same_gaps)
        self._match_held(at_point, self._comparison.shares_a_value)
        self._match_suggestions(exactly=True)
        self._match_held(at_point, self._one_is_empty)
        self._match_held(rounded, self._comparison.shares_a_value)
        self._match_corrections(near.at_point)
        self._match_suggestions(exactly=False)
        self._match_held(rounded, self._comparison.has_same_gaps)
        self._match_held(at_point, lambda told, held: True)
        self._match_corrections(near.rounded)
        if repeats_may_answer:
            self._let_held_answer()
        if self._answers is not None and self._unmatched:
            point = self._record.columns.space.point(self._answers[min(self._unmatched)])
            raise ValueError(f"answers is not pending: {point}")
        self._match_emptied_trials()
        self._note_rivals()
        return self._found

    def _names_its_trial(self, told: Evaluation) -> bool:
        """A cancelled suggestion may have been given up for a result that the study holds."""
        record = self._record
        return bool(record.readings_of(told.trial_id)) or record.is_pending(told.trial_id)

    def _standing(self) -> list[Evaluation]:
        record = self._record
        if not self._unmatched:
            return []
        if self._is_table:
            return record.evaluations
        return [record.evaluations[k] for k in record.provisional]

    def _withdrawn(self) -> list[Evaluation]:
        return self._record.withdrawn if self._unmatched else []

    # Readings

    def _match_held(self, nearby: Callable[[int], list[int]], test: Test) -> None:
        """Give each result a free reading `nearby` that passes, if possible with its notes."""
        for notes_must_agree in (True, False):
            for i, told in list(self._unmatched.items()):
                free = (k for k in nearby(i) if k not in self._taken)
                fitting = (k for k in free if self._fits(told, k, test))
                if notes_must_agree:
                    fitting = (k for k in fitting if not self._other_notes(told, k))
                k = next(fitting, None)
                if k is None:
                    continue
                self._pair(i, k)
                if self._is_a_guess(told, k) and next(fitting, None) is not None:
                    self._found.doubts[i] = "another trial at that point lacks these values too"

    def _fits(self, told: Evaluation, k: int, test: Test) -> bool:
        held = self._held[k]
        comparison = self._comparison
        if not test(told, held) or name_other_samples(told.info, held.info):
            return False
        if told.trial_id and not comparison.has_same_gaps(told, held):
            return False  # it is a trial from elsewhere, unless it is a plain copy of one of ours
        if k >= self._first_withdrawn:
            return told.source != "arguments" and self._is_ruled_out(told, held)
        relation = comparison.relation(told, held)
        return relation is Relation.FILLS or (relation is Relation.SAME and self._is_table)

    def _is_ruled_out(self, told: Evaluation, withdrawn: Evaluation) -> bool:
        in_force = self._record.withdrawals_in_force(withdrawn.trial_id, self._comparison)
        is_in_force = any(each is withdrawn for each in in_force)
        return is_in_force and self._comparison.is_ruled_out(told, withdrawn)

    def _one_is_empty(self, told: Evaluation, held: Evaluation) -> bool:
        return self._comparison.is_empty(told) or self._comparison.is_empty(held)

    def _is_a_guess(self, told: Evaluation, k: int) -> bool:
        """Whether a result completes a reading that has values, and shares none with it."""
        held = self._held[k]
        shares_a_value = self._comparison.shares_a_value(told, held)
        return not shares_a_value and not self._one_is_empty(told, held)

    def _other_notes(self, told: Evaluation, k: int) -> list[str]:
        return differing_notes(told.info, self._held[k].info)

    def _pair(self, i: int, k: int) -> None:
        keys = self._other_notes(self._unmatched.pop(i), k)
        if keys and k < self._first_withdrawn:
            self._found.doubts[i] = f"it has other notes under {keys}, which replace the old ones"
        self._found.trial_ids[i] = self._held[k].trial_id
        self._paired[i] = k
        self._taken.add(k)

    def _others_at(self, nearby: list[int]) -> list[int]:
        """Those of the standing readings `nearby` that no result has repeated."""
        return [k for k in nearby if k < self._first_withdrawn and k not in self._taken]

    def _match_corrections(self, nearby: Callable[[int], list[int]]) -> None:
        """A correction without an id is for the one trial at its point."""
        if not self._correct:
            return
        for i, told in list(self._unmatched.items()):
            others = self._others_at(nearby(i))
            others = [k for k in others if not name_other_samples(told.info, self._held[k].info)]
            trial_ids = sorted({self._held[k].trial_id for k in others})
            if len(trial_ids) > 1:
                point = self._record.columns.space.point(told.row)
                raise ValueError(
                    f"the trials {trial_ids} are all at {point}: say which one to correct, in a "
                    "column 'trial_id'"
                )
            if others and not told.trial_id:
                self._pair(i, others[0])

    def _match_emptied_trials(self) -> None:
        """A result at the point of a withdrawn one takes its place, as it would if it was asked."""
        record = self._record
        used = set(self._found.trial_ids.values())
        for i, told in list(self._unmatched.items()):
            for k in [k for k in self._near.at_point(i) if k >= self._first_withdrawn]:
                held = self._held[k]
                is_empty = held.proposal is None and not record.positions_of(held.trial_id)
                is_free = i in self._unmatched and held.trial_id not in used and not told.trial_id
                if is_empty and is_free and not name_other_samples(told.info, held.info):
                    used.add(held.trial_id)
                    self._pair(i, k)

    def _note_rivals(self) -> None:
        """Note what lies at the point of each row that is about to become a new trial."""
        for i, told in self._unmatched.items():
            if told.source != "row":
                continue
            nearby = self._near.at_point(i) + self._near.rounded(i)
            for k in self._others_at(nearby)[:1]:
                if not name_other_samples(told.info, self._held[k].info):
                    self._found.rivals[i] = self._held[k].trial_id
            for k in self._near.with_close_values(i, nearby):
                likeness = "" if k in self._taken else self._likeness(told, k)
                if likeness:
                    self._found.doubts[i] = f"trial {self._held[k].trial_id} has had {likeness}"
                    break

    def _likeness(self, told: Evaluation, k: int) -> str:
        """Why a new trial might be a repeat after all, or ""."""
        held = self._held[k]
        if not name_other_samples(told.info, held.info):
            is_rounded = self._comparison.rounded_values(told, held)
            return "the same values but for rounding" if is_rounded else ""
        if self._comparison.relation(told, held) is Relation.SAME:
            return f"the same values, under another {self._other_notes(told, k)[0]!r}"
        return ""

    # Suggestions

    def _match_suggestions(self, exactly: bool) -> None:
        """Give each result the suggestion that it is a copy of: pending, or else left blank."""
        standing = enumerate(self._held[: self._first_withdrawn])
        blanks = {k: held for k, held in standing if held.proposal and held.provisional}
        blanks = {k: held for k, held in blanks.items() if self._comparison.is_empty(held)}
        answered = []
        for i, told in list(self._unmatched.items()):
            free = [k for k in blanks if k not in self._taken and not told.trial_id]
            free = [k for k in free if not name_other_samples(told.info, blanks[k].info)]
            suggestions = self._pending + list(filter(None, (blanks[k].proposal for k in free)))
            if not suggestions or (told.trial_id and not exactly and self._answers is None):
                continue
            rows = np.array([asked.row for asked in suggestions])
            position = self._record.original(self._suggested(i), rows, exactly)
            if position is None:
                continue
            if position < len(self._pending):
                self._answer(i, position)
                answered.append(i)
            else:
                self._pair(i, free[position - len(self._pending)])
        if not exactly:
            self._doubt_rounded(answered)

    def _answer(self, i: int, position: int) -> None:
        """A result with an id from elsewhere keeps it, and our suggestion is no longer needed."""
        told = self._results[i]
        asked = self._pending.pop(position)
        self._unmatched.pop(i, None)
        self._found.trial_ids[i] = told.trial_id or asked.trial_id
        if told.trial_id and not told.provisional:
            self._found.given_up.append(asked)

    def _doubt_rounded(self, answered: list[int]) -> None:
        for i in answered:
            position = self._pending_as_written(i) if self._results[i].source == "row" else None
            if position is not None:
                other = self._pending[position].trial_id
                self._found.doubts[i] = f"the point of trial {other} rounds to the same"

    def _let_held_answer(self) -> None:
        """A point can be asked for twice and give the same values twice. That is no repeat.

        But if some repeat answers no pending point, this is a sheet with its old rows in it, and
        the new result for a point would have a row of its own.
        """
        repeats = {i for i in self._paired if self._is_repeat(i)}
        has_old_rows = any(self._pending_as_written(i) is None for i in repeats)
        for i, k in self._paired.items():
            told = self._results[i]
            position = self._pending_as_written(i)
            if position is None or self._comparison.is_empty(told):
                continue
            was_reopened = bool(self._record.withdrawn_of(self._pending[position].trial_id))
            if k >= self._first_withdrawn or (was_reopened and self._answers is None):
                continue  # after a withdrawal, an equal row is likelier to be from the old sheet
            if self._answers is not None or (i in repeats and not has_old_rows):
                self._answer(i, position)
            elif i not in repeats and self._held[k].proposal is None:
                self._found.given_up.append(self._pending.pop(position))

    def _is_repeat(self, i: int) -> bool:
        held = self._held[self._paired[i]]
        return self._comparison.relation(self._results[i], held) is Relation.SAME

    def _pending_as_written(self, i: int) -> int | None:
        """The position of the pending point that a result is, to the digits that were written.

        Late in a search many suggestions lie close to earlier results, so near is not enough.
        """
        if not self._pending:
            return None
        row = self._suggested(i)
        pending = np.array([asked.row for asked in self._pending])
        close = np.flatnonzero(np.all(np.abs(pending - row) <= rounding_tolerance(row), axis=1))
        position = self._record.original(row, pending[close])
        return None if position is None else int(close[position])

    def _suggested(self, i: int) -> Array:
        """The point to look for among the suggestions."""
        return self._results[i].row if self._answers is None else self._answers[i]
