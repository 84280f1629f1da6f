"""Which of the results in one `tell` are new, and what each of them answers.

A lab's sheet is often told several times as it fills up, so a row may be one of three things:

- a new result, which may answer a pending point;
- an update, which brings values that a provisional result in the study lacks;
- a repeat of a result that the study holds. Only the rows of a table are ever taken for repeats.

Each held result and each pending point goes to one row at most, and the surest matches come first.
"""

from collections.abc import Callable, Collection
from dataclasses import dataclass, field

import numpy as np

from ..notation import Array, Indices, Mask
from ..records.plain import Evaluation, Info, Proposal, filled_in, joined_notes
from ..spaces.cube import COPY_DISTANCE, rounding_tolerance
from .record import LAST_DIGITS, Record

SAME_VALUE = 1e-5  # relative: a program that saves a CSV file keeps six digits or more


@dataclass
class Changes:
    """What one `tell` would do to the record."""

    pending: list[Proposal]  # those that are left
    new: list[Evaluation] = field(default_factory=list)
    # By row of the history. None takes back a blank that has turned out to be no result.
    updates: dict[int, Evaluation | None] = field(default_factory=dict)
    repeats: list[int] = field(default_factory=list)  # the rows of the history that came again
    rivals: list[int] = field(default_factory=list)  # those whose point came with other values
    untried: list[Evaluation] = field(default_factory=list)  # no results, and not pending


class Matching:
    """Pairs `results` with the record's evaluations and pending points, and changes neither.

    `known` are the outputs that are computed and not measured. `answers`, if given, has the
    suggestion that each result is for.
    """

    def __init__(
        self,
        record: Record,
        results: list[Evaluation],
        known: Collection[int],
        answers: Array | None = None,
    ) -> None:
        self._record = record
        self._results = results
        self._answers = answers
        self._measured = [j for j in range(len(record.columns.outputs)) if j not in known]
        self._rows = np.reshape([told.row for told in results], (-1, record.rows.shape[1]))
        self._is_table = any(told.from_table for told in results)
        self._unmatched = dict(enumerate(results))
        self._held: dict[int, int] = {}  # for a result, the row of the history that it stands for
        self._taken: set[int] = set()
        self._asked: dict[int, Proposal] = {}  # for a result, the pending point that it answers
        self._pending = list(record.pending)
        earlier = range(len(record)) if self._is_table else record.provisional
        among = np.array(earlier, dtype=np.intp)
        self._at_point = _within(
            self._rows, 10 * record.columns.space.cube.tolerance(self._rows), record, among
        )
        self._rounded = _rounded_to(self._rows, record, among)

    def changes(self, repeats_may_answer: bool = True) -> Changes:
        """Match every result, and say what follows."""
        self._match_held(self._at_point, _same_values)
        self._match_held(self._at_point, _share_a_value)
        self._match_suggestions(exactly=True)
        self._match_held(self._at_point, _one_is_empty)
        self._match_held(self._rounded, _share_a_value)
        self._match_suggestions(exactly=False)
        self._match_held(self._at_point, _do_not_conflict)
        if repeats_may_answer:
            self._let_held_answer()
        if self._answers is not None and self._unmatched:
            point = self._record.columns.space.point(self._answers[min(self._unmatched)])
            raise ValueError(f"answers is not pending: {point}")
        return self._conclusion()

    def _match_held(self, nearby: list[Indices], fit: Callable[[Array, Array], Mask]) -> None:
        """Give each result the first free evaluation `nearby` whose values `fit` its own."""
        record = self._record
        measured = self._measured
        for i, told in list(self._unmatched.items()):
            candidates = nearby[i]
            if not len(candidates):
                continue
            held_values = (record.outputs[candidates] * record.columns.sign)[:, measured]
            for k in candidates[fit(told.outputs[measured], held_values)].tolist():
                if k not in self._taken and self._can_stand_for(told, record.evaluations[k]):
                    self._pair(i, k)
                    break

    def _can_stand_for(self, told: Evaluation, held: Evaluation) -> bool:
        """Whether `told` can be an update or a repeat of `held`, given that no value conflicts."""
        if held.provisional:
            return self._is_table or self._updated(held, told) is not held
        brings_values = np.any(np.isnan(held.outputs) & ~np.isnan(told.outputs))
        newly_failed = bool(told.reason) and not told.provisional and not held.reason
        return not brings_values and not newly_failed

    def _match_suggestions(self, exactly: bool) -> None:
        """Give each result the suggestion that it is a copy of: pending, or else left blank."""
        record = self._record
        blanks = [k for k in record.provisional if self._is_empty(record.evaluations[k])]
        blanks = [k for k in blanks if record.evaluations[k].proposal and k not in self._taken]
        for i in list(self._unmatched):
            if not self._pending and not blanks:
                return
            suggestions = np.vstack([*(p.row for p in self._pending), record.suggested[blanks]])
            position = record.original(self._suggested(i), suggestions, exactly)
            if position is None:
                continue
            if position < len(self._pending):
                self._asked[i] = self._pending.pop(position)
                del self._unmatched[i]
            else:
                self._pair(i, blanks.pop(position - len(self._pending)))

    def _let_held_answer(self) -> None:
        """A point can be asked for twice and give the same values twice. That is no repeat.

        But if some repeat answers no pending point, this is a sheet with its old rows in it, and
        the new result for a point would have a row of its own.
        """
        repeats = [i for i in self._held if self._is_repeat(i)]
        if self._answers is None and any(self._pending_as_written(i) is None for i in repeats):
            candidates = [i for i in self._held if not self._is_repeat(i)]
        else:
            candidates = list(self._held)
        for i in candidates:
            position = self._pending_as_written(i)
            if position is None or self._is_empty(self._results[i]):
                continue
            if self._is_repeat(i) or self._answers is not None:
                del self._held[i]
            elif self._record.evaluations[self._held[i]].proposal is not None:
                continue  # the update is of the earlier experiment
            self._asked[i] = self._pending.pop(position)

    def _is_repeat(self, i: int) -> bool:
        held = self._record.evaluations[self._held[i]]
        return self._updated(held, self._results[i]) is held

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

    def _conclusion(self) -> Changes:
        changes = Changes(list(self._record.pending))
        for i, told in enumerate(self._results):
            asked = self._asked.get(i)
            if asked is not None:
                told = told.answering(asked)
            if i in self._held:
                told = self._conclude_held(changes, self._held[i], told)
            elif not self._is_untried(told):
                changes.new.append(told)
            elif asked is None:
                changes.untried.append(told)
            if asked is not None and not self._is_untried(told):
                changes.pending = [other for other in changes.pending if other is not asked]
        for i in self._unmatched:
            nearby = [*self._at_point[i].tolist(), *self._rounded[i].tolist()]
            changes.rivals += [k for k in nearby if k not in self._taken][:1]
        return changes

    def _conclude_held(self, changes: Changes, index: int, told: Evaluation) -> Evaluation:
        """Note `told` as a repeat or an update of a row of the history, and return the outcome."""
        held = self._record.evaluations[index]
        updated = self._updated(held, told)
        if updated is held:
            changes.repeats.append(index)
            notes = _new_notes(held, told)
            if notes:
                changes.updates[index] = held._replace(info=held.info | notes)
        elif self._is_untried(updated):
            changes.updates[index] = None
        else:
            changes.updates[index] = updated
        return updated

    def _updated(self, held: Evaluation, told: Evaluation) -> Evaluation:
        """`held` with what `told` adds to it, or `held` itself if that is nothing."""
        if not held.provisional:
            return held
        outputs = np.where(np.isnan(told.outputs), held.outputs, told.outputs)
        missing = told.missing
        reason = told.reason
        if not np.isnan(outputs).any():
            missing = "failed"
            reason = ""
        elif told.provisional:
            missing = "unmeasured" if "unmeasured" in (held.missing, told.missing) else "blank"
            reason = self._record.columns.describe_missing(outputs, missing)
        if reason == held.reason:  # the reason of a provisional result lists what it lacks
            return held
        return told._replace(
            outputs=outputs,
            reason=reason,
            missing=missing,
            proposal=held.proposal or told.proposal,
            info=joined_notes(held.info, told.info),
        )

    def _pair(self, i: int, k: int) -> None:
        self._held[i] = k
        self._taken.add(k)
        del self._unmatched[i]

    def _suggested(self, i: int) -> Array:
        """The point to look for among the suggestions."""
        return self._rows[i] if self._answers is None else self._answers[i]

    def _is_empty(self, told: Evaluation) -> bool:
        return bool(np.isnan(told.outputs[self._measured]).all())

    def _is_untried(self, told: Evaluation) -> bool:
        return told.missing == "unmeasured" and self._is_empty(told)


def _new_notes(held: Evaluation, told: Evaluation) -> Info:
    """The notes that were written into a row after it was first told."""
    already_there = filled_in(held.info)
    return {key: value for key, value in filled_in(told.info).items() if key not in already_there}


def _rounded_to(rows: Array, record: Record, among: Indices) -> list[Indices]:
    """For each row, those of the evaluations `among` whose points give it when they are rounded.

    A suggestion may be rounded coarsely. Points that were typed in, such as 0.5 and 0.53, differ.
    """
    if not len(among):
        return [among] * len(rows)
    cube = record.columns.space.cube
    reach = np.reshape([rounding_tolerance(row) for row in rows], rows.shape) * ~cube.stepped
    found = []
    for row, near in zip(rows, _within(rows, reach, record, among)):
        near = near[np.any(record.rows[near] != row, axis=1)]
        if len(near):
            gaps = np.abs(cube.units(record.rows[near]) - cube.units(row)).max(axis=1)
            was_suggested = ~np.isnan(record.suggested[near, 0])
            is_copy = record.region.copies(row, record.rows[near])
            near = near[is_copy & (was_suggested | (gaps <= COPY_DISTANCE))]
        found.append(near)
    return found


def _within(rows: Array, reach: Array, record: Record, among: Indices) -> list[Indices]:
    """For each row, those of the evaluations `among` that are within its `reach` in every input."""
    if not len(among):
        return [among] * len(rows)
    held = record.rows[among]
    reach = reach + LAST_DIGITS * np.abs(rows)
    # Equal rows have equal weighted sums, so sorting by one spares comparing every pair.
    weights = np.sqrt(np.arange(2, 2 + rows.shape[1]))
    order = np.argsort(held @ weights, kind="stable")
    sums = held[order] @ weights
    starts = sums.searchsorted((rows - reach) @ weights, side="left")
    ends = sums.searchsorted((rows + reach) @ weights, side="right")
    found = []
    for row, tolerance, start, end in zip(rows, reach, starts, ends):
        near = np.sort(order[start:end])
        found.append(among[near[np.all(np.abs(held[near] - row) <= tolerance, axis=1)]])
    return found


# How one result's values, of shape (k,), can fit those of several others, of shape (n, k).


def _equal(values: Array, others: Array) -> Mask:
    return np.abs(others - values) <= SAME_VALUE * np.abs(values)


def _same_values(values: Array, others: Array) -> Mask:
    return np.all(_equal(values, others) | (np.isnan(values) & np.isnan(others)), axis=1)


def _do_not_conflict(values: Array, others: Array) -> Mask:
    return np.all(_equal(values, others) | np.isnan(values) | np.isnan(others), axis=1)


def _share_a_value(values: Array, others: Array) -> Mask:
    return np.logical_and(_do_not_conflict(values, others), _equal(values, others).any(axis=1))


def _one_is_empty(values: Array, others: Array) -> Mask:
    return np.logical_or(np.isnan(values).all(), np.isnan(others).all(axis=1))
