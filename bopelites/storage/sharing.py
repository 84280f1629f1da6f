"""Saving to a study file that others may have changed. `merging` has the rules."""

from pathlib import Path
from typing import NamedTuple

from ..records.plain import FileSnapshot, Problem, State
from ..records.readings import Comparison
from . import safe_files, study_file
from .json_file import read_json, stamp
from .locks import locked
from .losses import losses
from .merging import merged
from .strangers import introduced

PATIENCE = 60  # seconds to wait for another writer


class Saved(NamedTuple):
    """What was written. If the old file had to be kept, where that is and what only it holds."""

    state: State
    backup: Path | None
    lost: list[str]


class SharedFiles:
    """The files that one optimiser has read or written, each as it last saw it.

    `limit` names the limit on evaluations that the study must keep to, in order to be loaded again.
    """

    def __init__(self, comparison: Comparison, limit: str) -> None:
        self._comparison = comparison
        self._limit = limit
        self._snapshots: dict[Path, FileSnapshot] = {}

    def remember(self, path: Path, snapshot: FileSnapshot) -> None:
        """Note what a file holds."""
        self._snapshots[path] = snapshot

    def save(self, problem: Problem, state: State, path: Path, overwrite: bool) -> Saved:
        """Write `state`, merged with whatever another writer has changed in the same study."""
        snapshot = self._snapshots.get(path)
        lost = []
        with locked(path, "lock", PATIENCE, f"another process keeps {path} locked."):
            safe_files.require_writable(path)
            safe_files.remove_abandoned_drafts(path)
            is_as_i_left_it = snapshot is not None and stamp(path) == snapshot.stamp
            if path.exists() and not is_as_i_left_it:
                if snapshot is not None and _is_same_study(snapshot.problem, path):
                    state = self._merged(state, path, snapshot)
                elif not overwrite:
                    lost = losses(problem, state, path)
            study_file.require_within_limits(state, self._limit, f"cannot save to {path}")
            backup = safe_files.back_up(path) if lost else None
            new_stamp = study_file.write(problem, state, path)
            self.remember(path, FileSnapshot(problem, state, new_stamp))
        return Saved(state, backup, lost)

    def _merged(self, mine: State, path: Path, snapshot: FileSnapshot) -> State:
        theirs = study_file.read(path, snapshot.problem.space, snapshot.state).state
        saved = set()
        for _, state, _ in self._snapshots.values():
            saved |= {told.trial_id for told in state.evaluations + state.withdrawn}
        mine = introduced(snapshot.state, mine, theirs, saved, self._comparison)
        return merged(snapshot.state, mine, theirs, self._comparison)


def _is_same_study(problem: Problem, path: Path) -> bool:
    try:
        document, _ = read_json(path)
    except ValueError:
        return False
    if not isinstance(document, dict) or document.get("format") != study_file.FORMAT:
        return False
    return set(study_file.differences(problem, path)) <= study_file.CHANGEABLE_OPTIONS
