"""A study file with several writers: what each has changed is joined, under a lock."""

from collections import Counter, defaultdict
from collections.abc import Callable, Hashable, Iterable
from pathlib import Path
from typing import TypeVar

import numpy as np

from . import safe_files, study_file
from .json_file import read_json, stamp
from .locks import locked
from .records import Evaluation, FileSnapshot, Problem, Proposal, State

PATIENCE = 60  # seconds to wait for another writer
FREE = {"f_min", "n_initial"}  # these may change in the course of a study
Item = TypeVar("Item")


class SharedFiles:
    """The files that one optimiser has read or written, each as it last saw it."""

    def __init__(self) -> None:
        self._seen: dict[Path, FileSnapshot] = {}
        self._stored: list[Evaluation] = []  # the results in the latest of them

    def saw(self, path: Path, snapshot: FileSnapshot) -> None:
        """Note what a file holds."""
        self._seen[path], self._stored = snapshot, snapshot.state.evaluations

    def save(
        self, problem: Problem, state: State, path: Path, overwrite: bool
    ) -> tuple[State, Path | None]:
        """Write `state`, joined with whatever another writer has changed in the same study.

        Returns what was written, and the name of the backup if the old file had to be kept.
        """
        seen, backup = self._seen.get(path), None
        with locked(path, "lock", PATIENCE, f"another process keeps {path} locked."):
            safe_files.require_writable(path)
            if path.exists() and not (seen and stamp(path) == seen.stamp):
                if seen and _holds(seen.problem, path):
                    state = _joined(seen.state, state, self._theirs(path, seen))
                if not overwrite and study_file.would_lose_results(problem, state, path):
                    backup = safe_files.back_up(path)
            self.saw(path, FileSnapshot(problem, state, study_file.write(problem, state, path)))
        return state, backup

    def _theirs(self, path: Path, seen: FileSnapshot) -> State:
        """What another writer has saved. A copy that I saved elsewhere may have come back in it."""
        theirs = study_file.read(path, seen.problem.space).state
        echoes = _less(self._stored, seen.state.evaluations, _result)
        return theirs._replace(evaluations=_less(theirs.evaluations, echoes, _result))


def _holds(problem: Problem, path: Path) -> bool:
    """Whether the file is still of the same study."""
    try:
        document = read_json(path)[0]
    except ValueError:
        return False
    if not isinstance(document, dict) or document.get("format") != study_file.FORMAT:
        return False
    return set(study_file.differences(problem, path)) <= FREE


def _joined(base: State, mine: State, theirs: State) -> State:
    """Both writers' changes to `base`. My new results come last, where I expect them.

    A result goes only if it was withdrawn. One that the file merely lacks is put back.
    """
    withdrawn = _less(theirs.withdrawn, base.withdrawn, _result)
    new = _less(mine.evaluations, base.evaluations, _result)
    mine_too = {id(told) for told in new}
    old = [told for told in mine.evaluations if id(told) not in mine_too]
    added = _less(theirs.evaluations, _less(base.evaluations, withdrawn, _result), _result)
    # One sheet that both have told is one set of results.
    waiting = set(map(_point, base.pending))
    waiting |= {_point(t.proposal) for t in base.evaluations if t.proposal and t.provisional}
    new, added, outdated = _counted_once(new, added, waiting)
    gone = _less(withdrawn, _less(withdrawn, base.evaluations, _result), _result)

    asked = _less(theirs.pending, base.pending, _point)
    settled = _less(base.pending, theirs.pending, _point)
    pending = _less(mine.pending, settled, _point)
    unasked = [Proposal(told.row, -1) for told in new + added if told.proposal is None]
    asked_too = _less(pending, base.pending, _point)
    kept = _less(pending, asked_too, _point)
    return mine._replace(
        evaluations=_less(old, gone, _result) + added + new,
        pending=kept + _less(asked + asked_too, unasked, _point),
        asked=mine.asked + max(theirs.asked - base.asked, 0),
        cancelled=_less(theirs.cancelled, base.cancelled, _point) + mine.cancelled,
        withdrawn=mine.withdrawn + withdrawn + outdated,
    )


def _counted_once(
    mine: list[Evaluation], theirs: list[Evaluation], waiting: set[Hashable]
) -> tuple[list[Evaluation], list[Evaluation], list[Evaluation]]:
    """Both writers' new results with each experiment once, and those of theirs that were merged.

    We may both have told a table's row or a `waiting` point, perhaps each with part of its values.
    """

    def is_shared(told: Evaluation) -> bool:
        return told.from_table or (told.proposal is not None and _point(told.proposal) in waiting)

    identical = _less(theirs, _less(theirs, filter(is_shared, mine), _result), _result)
    unpaired = {id(told) for told in _less(mine, identical, _result)}
    theirs = _less(theirs, identical, _result)
    by_point = defaultdict(list)
    for other in theirs:
        by_point[_experiment(other)].append(other)

    results, absorbed, outdated = [], [], []
    for told in mine:
        candidates = by_point[_experiment(told)] if id(told) in unpaired else []
        for k, other in enumerate(candidates):
            may_merge = is_shared(told) or told.provisional or other.provisional
            if may_merge and (merged := _merged(told, other)):
                told = merged
                absorbed.append(candidates.pop(k))
                if _result(merged) != _result(other):
                    outdated.append(other)
                break
        results.append(told)
    return results, _less(theirs, absorbed, _result), outdated


def _experiment(told: Evaluation) -> Hashable:
    """The point that a result is for: the suggestion, if the user rounded it."""
    return tuple((told.proposal or told).row.tolist())


def _merged(one: Evaluation, other: Evaluation) -> Evaluation | None:
    """Two reports of one point as one result, or None if they conflict."""
    outputs = np.where(np.isnan(one.outputs), other.outputs, one.outputs)
    for told in (one, other):
        fixed = ~np.isnan(told.outputs) if told.provisional else slice(None)
        if not np.array_equal(told.outputs[fixed], outputs[fixed], equal_nan=True):
            return None
    my_notes = {key: value for key, value in one.info.items() if value is not None}
    info = one.info | other.info | my_notes
    for told in sorted((one, other), key=lambda each: each.provisional):
        if np.array_equal(told.outputs, outputs, equal_nan=True):
            return told._replace(info=info)
    if np.isnan(outputs).any():
        return None
    return one._replace(outputs=outputs, reason="", missing="failed", info=info)


def _less(items: list[Item], others: Iterable[Item], key: Callable[[Item], Hashable]) -> list[Item]:
    """`items`, less one for each of `others` that is equal to it."""
    spare, kept = Counter(map(key, others)), []
    for item in items:
        if spare[key(item)]:
            spare[key(item)] -= 1
        else:
            kept.append(item)
    return kept


def _point(asked: Proposal) -> Hashable:
    return tuple(asked.row.tolist())


def _result(told: Evaluation) -> Hashable:
    return repr((told.row.tolist(), told.outputs.tolist(), told.reason, told.info))
