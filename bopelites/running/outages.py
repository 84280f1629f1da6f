"""Telling points that fail from a function that has stopped working.

A failure is suspect until an evaluation that started after it has succeeded. When suspects pile
up, a point that worked before is run again as a check. If checks fail too, there is an outage.
"""

import time
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from ..notation import Array
from ..records.plain import Evaluation
from ..study.record import Record

SUSPECTS_FOR_A_CHECK = 6
EXCEPTIONS_FOR_A_LAST_CHECK = 3  # a search does not end with this many suspect exceptions
FAILED_CHECKS_FOR_AN_OUTAGE = 2


class Suspect(NamedTuple):
    """A failure that may not have been its point's fault."""

    told: Evaluation
    error: BaseException | None
    time: float


@dataclass
class OutageDetector:
    """Follows the successes and failures of one call of `optimize`."""

    suspects: list[Suspect] = field(default_factory=list)
    last_error: BaseException | None = None
    fn_has_worked: bool = False  # in this call, whatever the checkpoint holds
    failed_checks: int = 0
    retried_points: set[bytes] = field(default_factory=set)

    @property
    def outage(self) -> bool:
        """Whether the function has been shown to fail everywhere."""
        return self.failed_checks >= FAILED_CHECKS_FOR_AN_OUTAGE

    @property
    def is_unsettled(self) -> bool:
        """Whether the latest exceptions are too many to be left unchecked."""
        exceptions = [suspect for suspect in self.suspects if suspect.error is not None]
        return len(exceptions) >= EXCEPTIONS_FOR_A_LAST_CHECK

    def wants_a_check(self, workers: int, at_the_end: bool, after_a_crash: bool) -> bool:
        """Whether to run a good point before anything else."""
        if len(self.suspects) >= max(SUSPECTS_FOR_A_CHECK, workers):
            return True
        if at_the_end and self.is_unsettled:
            return True
        # On resuming, the function may have changed, so the first sign of trouble is enough.
        return not self.fn_has_worked and (after_a_crash or bool(self.suspects))

    def good_point(self, record: Record) -> Array:
        """The latest point that worked, or after a failed check, the one before."""
        good = record.competitors
        if not len(good):  # every success lies outside the space
            good = np.flatnonzero(~np.isnan(record.outputs).any(axis=1))
        steps_back = self.failed_checks % len(good)
        return record.rows[good[-1 - steps_back]].copy()

    def note_success(self, started: float) -> list[Evaluation]:
        """If this success ends a short outage, return the failures that deserve another try."""
        self.fn_has_worked = True
        if self.outage:
            return []
        cleared = [suspect.told for suspect in self.suspects if suspect.time <= started]
        self.suspects = [suspect for suspect in self.suspects if suspect.time > started]
        if not self.failed_checks:
            return []
        if not self.suspects:
            self.failed_checks = 0
        again = [told for told in cleared if told.row.tobytes() not in self.retried_points]
        self.retried_points.update(told.row.tobytes() for told in again)
        return again

    def note_failure(self, told: Evaluation, error: BaseException | None) -> None:
        """A point has failed, perhaps through no fault of its own."""
        self.last_error = error or self.last_error
        self.suspects.append(Suspect(told, error, time.monotonic()))

    def note_failed_check(self, error: BaseException | None) -> None:
        """A good point has failed. With another kind of error, `fn` may merely refuse repeats."""
        self.last_error = error or self.last_error
        suspect_types = {type(suspect.error) for suspect in self.suspects}
        if self.suspects and type(error) not in suspect_types:
            self.suspects = []
            self.fn_has_worked = True
        else:
            self.failed_checks += 1
