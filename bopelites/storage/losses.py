"""What would be lost if a study were saved over a file that it cannot be merged with.

The file may be of another problem, or may need code in order to be loaded. The two are therefore
compared as their files would have them.
"""

from collections import defaultdict
from collections.abc import Hashable
from pathlib import Path

from ..records.plain import Problem, State, filled_in
from . import study_file
from .json_file import JsonObject


def losses(problem: Problem, state: State, path: Path) -> list[str]:
    """The kinds of thing that the file holds and `state` does not, in words.

    A file that cannot be read as a study may hold results too, unless it is empty.
    """
    ours = study_file.state_entries(state, problem)
    try:
        with study_file.loading(path):
            saved, _ = study_file.read_document(path)
            is_lost = {
                "results": _lacks(saved["evaluations"], ours["evaluations"] + ours["withdrawn"]),
                "pending points": _lacks_points(saved["pending"], ours),
                "withdrawals": _lacks(_undone(saved, state), ours["withdrawn"]),
                "a revision": _lacks_revision(saved, problem, state, path),
            }
    except ValueError:
        return ["results"] if path.stat().st_size > 0 else []
    return [kind for kind in is_lost if is_lost[kind]]


def _lacks(saved: list[JsonObject], ours: list[JsonObject]) -> bool:
    """Whether some `saved` reading has none of `ours` that holds all of it, one for each."""
    if not saved:
        return False
    candidates = defaultdict(list)
    for entry in ours:
        candidates[entry["trial_id"]].append(entry)
        candidates[_point(entry, saved[0])].append(entry)
    used = set()
    for entry in saved:
        nearby = candidates[entry.get("trial_id")] + candidates[_point(entry, saved[0])]
        matches = (ours for ours in nearby if id(ours) not in used and _holds(ours, entry))
        match = next(matches, None)
        if match is None:
            return True
        used.add(id(match))
    return False


def _holds(ours: JsonObject, saved: JsonObject) -> bool:
    """Whether our reading has each value and note of a saved one. It may have gained more.

    A revision may have turned a feature into a note, or a note into a feature.
    """
    has_moved = _point(ours, saved) != _point(saved, saved)
    if has_moved and "missing" not in saved:  # a provisional reading's point is provisional too
        return False
    if saved["objective"] not in (None, ours["objective"]):
        return False
    our_values = [*ours["features"].items(), *ours.get("info", {}).items()]
    saved_values = [
        *filled_in(saved["features"]).items(),
        *filled_in(saved.get("info", {})).items(),
    ]
    return all(item in our_values for item in saved_values)


def _lacks_points(pending: list[JsonObject], ours: JsonObject) -> bool:
    """Whether a pending point is neither pending here, nor told, nor cancelled."""
    if not pending:
        return False
    readings = ours["evaluations"] + ours["withdrawn"]
    answered = [entry["proposal"] for entry in readings if entry["proposal"]]
    known = readings + answered + ours["pending"] + ours["cancelled"]
    points = {_point(entry, pending[0]) for entry in known}
    return any(_point(entry, pending[0]) not in points for entry in pending)


def _undone(saved: JsonObject, state: State) -> list[JsonObject]:
    """The file's withdrawn readings of those trials that have a result in `state`."""
    standing = {told.trial_id for told in state.evaluations}
    return [entry for entry in saved["withdrawn"] if entry.get("trial_id") in standing]


def _lacks_revision(saved: JsonObject, problem: Problem, state: State, path: Path) -> bool:
    """Whether the file is of a revised problem, and ours is no later revision."""
    is_as_recent = saved["revisions"] >= max(state.revisions, 1)
    differences = set(study_file.differences(problem, path))
    return is_as_recent and bool(differences & {"space", "niches", "constraints"})


def _point(entry: JsonObject, example: JsonObject) -> Hashable:
    """A point's values for the inputs that `example` has. A revised study may have more."""
    return tuple(entry["x"].get(name) for name in example["x"])
