"""A three-way merge of a study: what I have, what they have saved, and what we both started from.

The rules are these.

1. A result goes only if a writer has withdrawn it. One that their file merely lacks is put back.
2. Both writers' new results are kept. Mine come last, where I expect them.
3. But an experiment that we have both reported counts once, with the values and notes of both.
4. A pending point stays pending unless a writer has settled or cancelled it.
5. Both writers' new suggestions are pending, unless one of us has already told that point.

A study can hold equal results and equal suggestions, so each comparison counts them.
"""

from collections import Counter, defaultdict
from collections.abc import Callable, Hashable, Iterable, Iterator
from typing import Generic, NamedTuple, Self, TypeVar

import numpy as np

from ..records.plain import Evaluation, Proposal, State, joined_notes

Item = TypeVar("Item")


class Bag(Generic[Item]):
    """Items in order, with the arithmetic of a multiset. Items with the same `key` are equal."""

    def __init__(self, items: Iterable[Item], key: Callable[[Item], Hashable]) -> None:
        self._items = list(items)
        self._key = key

    def __iter__(self) -> Iterator[Item]:
        return iter(self._items)

    def __add__(self, others: Iterable[Item]) -> Self:
        return type(self)([*self, *others], self._key)

    def __sub__(self, others: Iterable[Item]) -> Self:
        """These items, less the first that is equal to each of `others`."""
        to_remove = Counter(self._key(item) for item in others)
        kept = []
        for item in self:
            if to_remove[self._key(item)]:
                to_remove[self._key(item)] -= 1
            else:
                kept.append(item)
        return type(self)(kept, self._key)

    def __and__(self, others: Iterable[Item]) -> Self:
        """As many of these items as `others` has too."""
        return self - (self - others)


def results(evaluations: Iterable[Evaluation]) -> Bag[Evaluation]:
    """Results, which are equal if their points, values, reasons and notes are."""
    return Bag(evaluations, _content)


def _points(proposals: Iterable[Proposal]) -> Bag[Proposal]:
    return Bag(proposals, _point)


def merged(base: State, mine: State, theirs: State) -> State:
    """`base` with both writers' changes."""
    withdrawn_by_them = results(theirs.withdrawn) - base.withdrawn
    my_new = results(mine.evaluations) - base.evaluations
    their_new = results(theirs.evaluations) - (results(base.evaluations) - withdrawn_by_them)

    my_new_ids = {id(told) for told in my_new}
    my_old = results(told for told in mine.evaluations if id(told) not in my_new_ids)
    still_standing = my_old - (withdrawn_by_them & base.evaluations)  # rule 1
    new = _counted_once(base, my_new, their_new)  # rules 2 and 3

    cancelled_by_them = _points(theirs.cancelled) - base.cancelled
    return State(
        evaluations=[*still_standing, *new.results],
        pending=_pending(base, mine, theirs, new.results),
        asked=mine.asked + max(theirs.asked - base.asked, 0),
        warm_starts=mine.warm_starts,
        cancelled=[*cancelled_by_them, *mine.cancelled],
        withdrawn=[*mine.withdrawn, *withdrawn_by_them, *new.superseded],
        revised_at=max(mine.revised_at, theirs.revised_at),
    )


def _pending(
    base: State, mine: State, theirs: State, new_results: list[Evaluation]
) -> list[Proposal]:
    settled_by_them = _points(base.pending) - theirs.pending
    still_pending = _points(mine.pending) - settled_by_them  # rule 4
    asked_by_me = still_pending - base.pending
    asked_by_them = _points(theirs.pending) - base.pending
    told_unasked = [Proposal(told.row, -1) for told in new_results if told.proposal is None]
    newly_pending = asked_by_them + asked_by_me - told_unasked  # rule 5
    return [*(still_pending - asked_by_me), *newly_pending]


class _NewResults(NamedTuple):
    results: list[Evaluation]  # theirs, and then mine
    superseded: list[Evaluation]  # those of theirs that have become part of one of mine


def _counted_once(base: State, mine: Bag[Evaluation], theirs: Bag[Evaluation]) -> _NewResults:
    """We may both have told a table's row or an open suggestion, each with part of its values."""
    provisional = [told.proposal for told in base.evaluations if told.provisional]
    open_points = {_point(asked) for asked in [*base.pending, *provisional] if asked}

    def both_could_tell(told: Evaluation) -> bool:
        answers_open_point = told.proposal is not None and _point(told.proposal) in open_points
        return told.from_table or answers_open_point

    identical = theirs & filter(both_could_tell, mine)
    theirs = theirs - identical
    unpaired_ids = {id(told) for told in mine - identical}
    theirs_by_experiment = defaultdict(list)
    for other in theirs:
        theirs_by_experiment[_experiment(other)].append(other)

    my_results = []
    absorbed = []
    superseded = []
    for told in mine:
        candidates = theirs_by_experiment[_experiment(told)] if id(told) in unpaired_ids else []
        for position, other in enumerate(candidates):
            if not (both_could_tell(told) or told.provisional or other.provisional):
                continue  # two whole results for a point that each of us chose are replicates
            combined = _combined(told, other)
            if combined is None:
                continue
            told = combined
            absorbed.append(candidates.pop(position))
            if _content(combined) != _content(other):
                superseded.append(other)
            break
        my_results.append(told)
    return _NewResults([*(theirs - absorbed), *my_results], superseded)


def _combined(mine: Evaluation, theirs: Evaluation) -> Evaluation | None:
    """Two reports of one point as one result, or None if they conflict."""
    outputs = np.where(np.isnan(mine.outputs), theirs.outputs, mine.outputs)
    if not (_can_become(mine, outputs) and _can_become(theirs, outputs)):
        return None
    info = joined_notes(theirs.info, mine.info)
    # If one report has all the values, it also has the right reason. A final one is preferred.
    for told in sorted((mine, theirs), key=lambda each: each.provisional):
        if np.array_equal(told.outputs, outputs, equal_nan=True):
            return told._replace(info=info)
    if np.isnan(outputs).any():
        return None
    return mine._replace(outputs=outputs, reason="", missing="failed", info=info)


def _can_become(told: Evaluation, outputs: np.ndarray) -> bool:
    """A result keeps every value that it has, and only a provisional one can gain more."""
    if not told.provisional:
        return np.array_equal(told.outputs, outputs, equal_nan=True)
    measured = ~np.isnan(told.outputs)
    return np.array_equal(told.outputs[measured], outputs[measured])


def _experiment(told: Evaluation) -> Hashable:
    """The point that a result is for: the suggestion, if the user rounded it."""
    row = told.row if told.proposal is None else told.proposal.row
    return tuple(row.tolist())


def _point(asked: Proposal) -> Hashable:
    return tuple(asked.row.tolist())


def _content(told: Evaluation) -> Hashable:
    return repr((told.row.tolist(), told.outputs.tolist(), told.reason, told.info))
