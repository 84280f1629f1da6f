"""Which evaluation `optimize` starts next."""

import time
from collections.abc import Callable, Collection
from enum import IntEnum
from typing import NamedTuple

import numpy as np

from ..notation import Array
from ..records.plain import Proposal
from ..spaces.regions import Exhausted
from ..study.optimizer import Optimizer
from .crashes import DEADLY_CRASHES, UNEXPLAINED_DEATHS
from .outages import OutageDetector


class Phase(IntEnum):
    """What may still be started. A search only ever moves down this list."""

    OPEN = 0  # new points, waiting points and checks
    EXHAUSTED = 1  # the space has no new points, so only waiting points and checks
    FINISHING = 2  # the callback has ended the search, so only checks
    HALTED = 3  # the time is up or fn has stopped working, so nothing


class Job(NamedTuple):
    """An evaluation under way. Without a `proposal` it repeats a good point, to check `fn`."""

    row: Array
    proposal: Proposal | None
    started: float

    @property
    def runs_alone(self) -> bool:
        """A check must not be disturbed, and a point that may kill its worker must not disturb."""
        return self.proposal is None or self.proposal.crashes > 0


class _TooLate(Exception):
    """The time ran out while a point was being chosen, so it is taken back."""


def has_measurements(opt: Optimizer) -> bool:
    """Whether any output has been measured at all, which shows that the function works."""
    measured = np.delete(opt.record.outputs, list(opt.evidence().models.known), axis=1)
    return bool(np.isfinite(measured).any())


class Schedule:
    """The queue of pending points that are not running, and the phase of the search.

    `on_new_point` is called when a point has been asked for, before it starts.
    """

    def __init__(
        self,
        opt: Optimizer,
        detector: OutageDetector,
        budget: int,
        deadline: float,
        on_new_point: Callable[[], None],
    ) -> None:
        self.phase = Phase.OPEN
        self.ran_out_of_points = False
        self._opt = opt
        self._detector = detector
        self._budget = budget
        self._deadline = deadline
        self._on_new_point = on_new_point
        opt.record.cancel_pending_outside_space()  # a constraint may have been tightened
        self._waiting = list(opt.record.pending)
        # If nothing has been measured by this many evaluations, the search gives up.
        self._most_without_success = len(opt.record) + len(self._waiting) + max(opt.n_initial, 1)

    def advance(self, phase: Phase) -> None:
        """Move on to a phase, unless the search is already past it."""
        self.phase = max(self.phase, phase)

    def requeue(self, proposal: Proposal) -> None:
        """Have a pending point run again."""
        self._waiting.append(proposal)

    def next_job(self, running: Collection[Job], capacity: int) -> Job | None:
        """Return the next job to start, or None."""
        now = time.monotonic()
        if now >= self._deadline:
            self.advance(Phase.HALTED)
        if self.phase == Phase.HALTED or len(running) >= capacity:
            return None
        if any(job.runs_alone for job in running):
            return None

        self._tidy_queue()
        if self._wants_new_point(running) and not self._check_is_due(running, capacity):
            self._ask()
        if self.phase == Phase.HALTED:
            return None
        if self._check_is_due(running, capacity):
            return Job(self._detector.good_point(self._opt.record), None, now)
        if not self._can_start_a_point(running):
            return None
        if self._next_has_crashed() and running:
            return None  # it waits until it can run alone
        proposal = self._waiting.pop(0)
        return Job(proposal.row, proposal, now)

    def _tidy_queue(self) -> None:
        """Drop what a colleague has told meanwhile, and put off points that kill their workers.

        Only a success can show that such points are to blame, and not the function or the workers.
        """
        record = self._opt.record
        while self._waiting and not record.is_pending(self._waiting[0].trial_id):
            self._waiting.pop(0)
        if not record.successes:
            self._waiting.sort(key=lambda asked: max(asked.crashes, DEADLY_CRASHES - 1))

    def _can_start_a_point(self, running: Collection[Job]) -> bool:
        record = self._opt.record
        if self.phase >= Phase.FINISHING or len(record) + len(running) >= self._budget:
            return False
        if self.phase == Phase.EXHAUSTED and not self._waiting:
            return False
        if record.successes > 0 or len(record) < self._most_without_success:
            return True
        return has_measurements(self._opt)

    def _wants_new_point(self, running: Collection[Job]) -> bool:
        """Whether no point is waiting, or only deadly ones that a first success should precede."""
        if self.phase != Phase.OPEN or not self._can_start_a_point(running):
            return False
        if not self._waiting:
            return True
        record = self._opt.record
        if record.successes or self._waiting[0].crashes < DEADLY_CRASHES:
            return False
        worth_trying = max(self._opt.n_initial, UNEXPLAINED_DEATHS)
        return len(record.pending) < min(self._budget - len(record), worth_trying)

    def _next_has_crashed(self) -> bool:
        return bool(self._waiting) and self._waiting[0].crashes > 0

    def _check_is_due(self, running: Collection[Job], capacity: int) -> bool:
        if not self._opt.record.successes:
            return False  # there is no good point to check with
        can_start = self._can_start_a_point(running)
        return self._detector.wants_a_check(
            capacity,
            at_the_end=not can_start and not running,
            after_a_crash=can_start and self._next_has_crashed(),
        )

    def _ask(self) -> None:
        """Put a new point at the head of the queue, or move to the phase that says why not."""
        record = self._opt.record
        try:
            with record.proposing():
                self._opt.ask()
                if time.monotonic() >= self._deadline:
                    raise _TooLate
        except _TooLate:
            self.advance(Phase.HALTED)
        except Exhausted:
            self.advance(Phase.EXHAUSTED)
            self.ran_out_of_points = True
        else:
            self._waiting.insert(0, record.pending[-1])
            self._on_new_point()
