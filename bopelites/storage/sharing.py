"""Saving to a study file that others may have changed. `merging` has the rules."""

from pathlib import Path
from typing import NamedTuple

from ..records.plain import Evaluation, FileSnapshot, Problem, State
from . import merging, safe_files, study_file
from .json_file import read_json, stamp
from .locks import locked

PATIENCE = 60  # seconds to wait for another writer
CHANGEABLE_OPTIONS = {"f_min", "n_initial"}  # a study with other values for these is the same study


class Saved(NamedTuple):
    """What was written, and where the old file was kept if it had to be."""

    state: State
    backup: Path | None


class SharedFiles:
    """The files that one optimiser has read or written, each as it last saw it."""

    def __init__(self) -> None:
        self._snapshots: dict[Path, FileSnapshot] = {}
        self._last_stored: list[Evaluation] = []  # the results in the latest of them

    def remember(self, path: Path, snapshot: FileSnapshot) -> None:
        """Note what a file holds."""
        self._snapshots[path] = snapshot
        self._last_stored = snapshot.state.evaluations

    def save(self, problem: Problem, state: State, path: Path, overwrite: bool) -> Saved:
        """Write `state`, merged with whatever another writer has changed in the same study."""
        snapshot = self._snapshots.get(path)
        backup = None
        with locked(path, "lock", PATIENCE, f"another process keeps {path} locked."):
            safe_files.require_writable(path)
            safe_files.remove_abandoned_drafts(path)
            is_as_i_left_it = snapshot is not None and stamp(path) == snapshot.stamp
            if path.exists() and not is_as_i_left_it:
                if snapshot is not None and _is_same_study(snapshot.problem, path):
                    state = merging.merged(snapshot.state, state, self._theirs(path, snapshot))
                if not overwrite and study_file.would_lose_results(problem, state, path):
                    backup = safe_files.back_up(path)
            new_stamp = study_file.write(problem, state, path)
            self.remember(path, FileSnapshot(problem, state, new_stamp))
        return Saved(state, backup)

    def _theirs(self, path: Path, snapshot: FileSnapshot) -> State:
        """What another writer has saved, less my own results from a copy that has come back."""
        theirs = study_file.read(path, snapshot.problem.space).state
        saved_elsewhere = merging.results(self._last_stored) - snapshot.state.evaluations
        their_own = merging.results(theirs.evaluations) - saved_elsewhere
        return theirs._replace(evaluations=list(their_own))


def _is_same_study(problem: Problem, path: Path) -> bool:
    try:
        document, _ = read_json(path)
    except ValueError:
        return False
    if not isinstance(document, dict) or document.get("format") != study_file.FORMAT:
        return False
    return set(study_file.differences(problem, path)) <= CHANGEABLE_OPTIONS
