"""A private copy of a study, for the dashboard to question.

A view may be opened, on another thread, while the search is in the middle of a step. A study's
models keep their fits and must not be used from two threads at once, so the dashboard has its own.
A model depends on the evaluations alone, and the copy therefore answers as the study would.
"""

import itertools
from collections.abc import Sequence

from ...records.plain import State
from ...study.optimizer import Optimizer

_versions = itertools.count()


class Mirror:
    """Keeps `copy` equal to `original`, as of the last call of `catch_up`.

    Attributes
    ----------
    version : int
        A number that changes whenever the copy does, and that no other mirror has had.
    first_version : int
        Since this version, results have only been added, so a row of the history is the same row.
    """

    def __init__(self, original: Optimizer) -> None:
        self.original = original
        code = {key: value for key, value in original.code.items() if value is not None}
        options = original.problem().options
        self.copy = type(original)(original.space, original.niches, **code, **options)
        self.copy.algorithm = original.algorithm  # which keeps nothing, and so can be shared
        self.version = next(_versions)
        self.first_version = self.version
        self._state: State | None = None

    def catch_up(self) -> None:
        """Take in whatever has happened to the original."""
        old = self._state
        new = self.original.record.state()
        if old is not None and _is_same(old, new):
            return
        self._state = None  # so that a restoration that is interrupted is done again
        self.copy.record.restore(new)
        self.version = next(_versions)
        if old is None or not _starts_with(new.evaluations, old.evaluations):
            self.first_version = self.version
        self._state = new


def _starts_with(whole: Sequence[object], start: Sequence[object]) -> bool:
    return len(whole) >= len(start) and all(a is b for a, b in zip(whole, start))


def _is_same(old: State, new: State) -> bool:
    old_items = [*old.evaluations, *old.pending]
    new_items = [*new.evaluations, *new.pending]
    same_counts = len(old_items) == len(new_items) and old.asked == new.asked
    return same_counts and _starts_with(new_items, old_items)
