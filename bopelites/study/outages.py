"""Telling points that fail from a function that has stopped working."""

import time
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from ..io.records import Evaluation
from ..notation import Array
from .record import Record

STREAK = 6  # this many failures with no success after them call for a check
LAST_STREAK = 3  # and so do this many exceptions at the end of a search, or one failure on resuming
CHECKS = 2  # it is an outage if this many good points fail


class Suspect(NamedTuple):
    """A failure that may not have been its point's fault."""

    told: Evaluation
    error: BaseException | None
    time: float


@dataclass
class OutageDetector:
    """A failure is suspect until an evaluation that started after it has succeeded."""

    suspects: list[Suspect] = field(default_factory=list)
    cause: BaseException | None = None  # of the last failure
    proven: bool = False  # whether anything has succeeded in this run
    failed_checks: int = 0
    retried: set[bytes] = field(default_factory=set)

    @property
    def outage(self) -> bool:
        return self.failed_checks >= CHECKS

    def worked(self, started: float) -> list[Evaluation]:
        """Note a success. If it ends an outage, return the failures that deserve another try."""
        self.proven = True
        if self.outage:
            return []
        cleared = [suspect.told for suspect in self.suspects if suspect.time <= started]
        self.suspects = [suspect for suspect in self.suspects if suspect.time > started]
        again = [t for t in cleared if self.failed_checks and t.row.tobytes() not in self.retried]
        self.retried |= {told.row.tobytes() for told in again}
        self.failed_checks *= bool(self.suspects)
        return again

    def failed(self, told: Evaluation, error: BaseException | None, check: bool) -> bool:
        """Note a failure, and say whether it is the one that shows an outage."""
        self.cause = error or self.cause
        if not check:
            self.suspects.append(Suspect(told, error, time.monotonic()))
        elif self.suspects and type(error) not in {type(each.error) for each in self.suspects}:
            self.suspects, self.proven = [], True  # another fault: fn may refuse to repeat a point
        else:
            self.failed_checks += 1
        return check and self.outage

    def doubts(self, workers: int, last: bool, crashed: bool) -> bool:
        """Whether to try a good point now, as the search ends, or before a point that `crashed`."""
        return (
            len(self.suspects) >= max(STREAK, workers)
            or (last and self.unsettled)
            or (not self.proven and (crashed or bool(self.suspects)))
        )

    @property
    def unsettled(self) -> bool:
        """Whether the latest exceptions are too many to be left unchecked."""
        return sum(suspect.error is not None for suspect in self.suspects) >= LAST_STREAK

    def good_point(self, record: Record) -> Array:
        """The latest point that worked, or after a failed check, the one before."""
        worked = ~np.isnan(record.outputs).any(axis=1)
        good = np.flatnonzero(record.niche >= 0 if np.any(record.niche >= 0) else worked)
        return record.rows[good[-1 - self.failed_checks % len(good)]].copy()
