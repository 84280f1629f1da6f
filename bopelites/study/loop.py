"""The ask, evaluate, tell loop behind `optimize`, and what it does when evaluations go wrong."""

import time
import warnings
from collections.abc import Callable, Mapping
from concurrent.futures import FIRST_COMPLETED, BrokenExecutor, Future, wait
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any, NamedTuple, NoReturn

import numpy as np

from ..checks import detached
from ..io.info import notes
from ..io.records import Proposal
from ..notation import Array
from ..spaces.regions import Exhausted
from .optimizer import Optimizer
from .outages import OutageDetector
from .process import uninterrupted
from .workers import IMPORT_ADVICE, Workers, described

CRASHES = 2  # a point fails at the loss of this many workers, if it was alone for the last
UNEXPLAINED = 3  # if this many points kill a worker alone before anything succeeds, fn is at fault
GRACE = 1.0  # seconds: what failed this shortly before Ctrl-C may have been stopped by it


class _Late(Exception):
    """The time ran out while a point was being chosen, so it is taken back."""


class Job(NamedTuple):
    """An evaluation under way. Without a `proposal` it repeats a good point, to check `fn`."""

    row: Array
    proposal: Proposal | None
    started: float


@dataclass
class Loop:
    """One call of `optimize`. If it ends early for a reason worth a warning, that is `early`."""

    opt: Optimizer
    fn: Callable[[Any], Any]
    workers: Workers
    budget: int
    deadline: float
    callback: Callable[[Any], Any] | None
    checkpoint: Any
    bar: Any
    early: str = ""
    ending: bool = False  # no new point is to be started
    unsaved: OSError | None = None
    unexplained: int = 0  # how often a point has killed its worker, alone, before any success
    running: dict[Future[Any], Job] = field(default_factory=dict)

    def __post_init__(self) -> None:
        record = self.opt.record
        allowed = self.opt.space.inside(record.pending_rows)  # a predicate may have been tightened
        record.pending = [asked for asked, ok in zip(record.pending, allowed) if ok]
        self.waiting = list(record.pending)
        self.watch = OutageDetector()
        self.allowance = len(self.opt.record) + len(self.waiting) + max(self.opt.n_initial, 1)

    def run(self) -> None:
        """Evaluate until the budget is spent, or something ends the search."""
        while True:
            late = time.monotonic() >= self.deadline
            self.ending |= late
            if not (late or self.watch.outage) and (job := self.next()):
                self.start(job)
            elif self.running and (self.workers.present() or not self.ending):
                self.wait()
            else:
                break
            self.collect()
        record = self.opt.record
        if self.ending and self.watch.unsettled and not self.watch.outage:
            self.release()
            self.early = (
                f"the latest evaluations failed, with {self.watch.suspects[-1].told.reason}. That "
                "could not be checked, so they stay pending. The search stopped"
            )
        if self.watch.suspects and not record.successes and not self.ending:
            message = (
                f"all {len(record)} initial evaluations failed, the last with: "
                f"{record.evaluations[-1].reason}"
            )
            if self.checkpoint is not None:  # so that a mended function gets them again
                self.release()
            raise RuntimeError(message) from self.watch.cause

    def wait(self) -> None:
        """Wait a moment for an evaluation to end. If no worker is left to end it, raise."""
        cluster = self.workers.cluster
        finished = wait(self.running, timeout=1, return_when=FIRST_COMPLETED).done
        if not finished and cluster and cluster.abandoned():
            for future in self.running:
                future.cancel()  # or it would kill the next worker that joins
            error = BrokenExecutor("The Dask cluster's workers have died, and none has come back.")
            self.blame(list(self.running), error)

    def next(self) -> Job | None:
        """A check of `fn` if one is due, or a point that was left pending, or else a new one."""
        record, jobs, now = self.opt.record, self.running.values(), time.monotonic()
        if len(jobs) >= (width := self.workers.count()) or any(
            job.proposal is None or job.proposal.crashes for job in jobs
        ):
            return None
        # A colleague may have told a point that was waiting.
        while self.waiting and not any(map(self.waiting[0].same, record.pending)):
            self.waiting.pop(0)
        room = len(record) + len(jobs) < self.budget and bool(self.waiting or not self.early)
        room &= not self.ending and (bool(record.successes) or len(record) < self.allowance)
        needs_new = not self.waiting or self.put_off_deadly_points()
        crashed = room and not needs_new and self.waiting[0].crashes > 0
        if record.successes and self.watch.doubts(width, last=not (room or jobs), crashed=crashed):
            return Job(self.watch.good_point(record), None, now)
        if not room or (crashed and jobs):  # a point that may kill its worker runs alone
            return None
        if needs_new:
            try:
                with record.proposing():
                    self.opt.ask()
                    if time.monotonic() >= self.deadline:
                        raise _Late
            except _Late:
                self.ending = True
                return None
            except Exhausted:
                self.early = "the space is exhausted"
                return self.next()
            self.waiting.insert(0, record.pending[-1])
            self.save()
        proposal = self.waiting.pop(0)
        return Job(proposal.row, proposal, now)

    def put_off_deadly_points(self) -> bool:
        """Until something has succeeded, run last the points that keep killing their workers.

        Only a success can show that they are to blame, and not the function or the workers.
        Returns whether no other point is waiting, and a new one should be tried before them.
        """
        record = self.opt.record
        if record.successes:
            return False
        self.waiting.sort(key=lambda asked: max(asked.crashes, CRASHES - 1))
        most = min(self.budget - len(record), max(self.opt.n_initial, UNEXPLAINED))
        return self.waiting[0].crashes >= CRASHES and len(record.pending) < most and not self.early

    def start(self, job: Job) -> None:
        """Hand a job over. The executor may have broken since we last looked."""
        try:
            self.running[self.workers.submit(self.fn, self.opt.space.point(job.row))] = job
        except BrokenExecutor as error:
            self.broken(error)

    def collect(self) -> None:
        """Take in what has finished. If the executor is of no more use, raise."""
        for future in [future for future in self.running if future.done()]:
            if future.cancelled():
                raise BrokenExecutor("an evaluation was cancelled, and stays pending")
            error, cluster = future.exception(), self.workers.cluster
            if isinstance(error, KeyboardInterrupt):
                raise error
            if isinstance(error, BrokenExecutor | SystemExit):
                self.broken(error)
            with uninterrupted():
                job = self.running.pop(future)
                if cluster and cluster.gave_up(error) and job.proposal:
                    told = self.crashed(job.proposal, error, alone=job.proposal.crashes > 0)
                else:
                    told = self.finished(job, *self.workers.outcome(future))
            if self.unexplained >= UNEXPLAINED and not self.watch.proven:
                raise BrokenExecutor(
                    "fn has killed its worker at every point that it was tried on, so no point is "
                    "blamed, and all stay pending. Check that it runs on the workers."
                ) from error
            if told and self.callback and self.callback(self.opt):
                self.ending = True

    def finished(self, job: Job, result: Any, error: BaseException | None) -> bool:
        """Deal with a job's outcome, and say whether that added to the record."""
        opt, x = self.opt, self.opt.space.point(job.row)
        try:
            told = opt.checked(x, *_parts(result), _reason(error))
        except ValueError as fault:
            error = ValueError(f"fn must return (objective, features): {fault}")
            if not opt.record.successes:  # a mistake in fn; later on, one bad result
                raise error from None
            told = opt.checked(x, None, None, reason=_reason(error))
        if job.proposal is not None:
            told = told._replace(info=_info(result)).answering(job.proposal)
            opt.record.settle(told)
        if not told.reason:
            again = self.watch.worked(job.started)
            self.opt.record.withdraw(again)
            self.waiting += [each.proposal for each in again if each.proposal]
        elif self.watch.failed(told, error, check=job.proposal is None):
            self.ending = True
            self.early = (
                f"fn now fails even at points where it worked, with {told.reason}. Its latest "
                "failures are not counted, and stay pending. The search stopped"
            )
        if self.watch.outage:
            self.release()
        self.save()
        return job.proposal is not None and not (self.watch.outage and told.reason)

    def broken(self, error: BaseException) -> None:
        """A worker died and took the executor with it. Note who was running, and raise."""
        wait(self.running, timeout=GRACE)  # the executor fails its futures one by one
        ended = [future for future in self.running if future.done() and not future.cancelled()]
        dead = [future for future in ended if isinstance(future.exception(), type(error))]
        self.blame(dead, error)

    def blame(self, dead: list[Future[Any]], error: BaseException) -> NoReturn:
        """Count a lost worker against the evaluations that were `dead` with it, and raise."""
        with uninterrupted():
            jobs = [self.running.pop(future) for future in dead]
            alone = len(jobs) == 1 and not self.running
            failed = [self.crashed(job.proposal, error, alone) for job in jobs if job.proposal]
        points = " and ".join(str(self.opt.space.point(job.row)) for job in jobs)
        note = f"A worker died while running {points}." if jobs else "A worker died."
        if any(failed):
            note += " Resuming from a checkpoint counts it as failed."
        elif self.watch.proven:
            note += " Resuming from a checkpoint tries such a point once more, alone."
        else:
            note += " Nothing has succeeded on these workers, so no point is blamed."
            if self.workers.processes:
                note += f" {IMPORT_ADVICE}"
        if isinstance(error, SystemExit):
            error.add_note(note)
        else:
            error.args = (f"{error} {note}",)
        raise error

    def crashed(self, proposal: Proposal, error: BaseException | None, alone: bool) -> bool:
        """Count a lost worker against a point, and say whether that has made it a failure."""
        record, counted = self.opt.record, proposal._replace(crashes=proposal.crashes + 1)
        deadly = alone and counted.crashes >= CRASHES
        guilty = deadly and self.watch.proven
        if deadly and not guilty:
            self.unexplained += 1
        if guilty:
            reason = f"its worker died {counted.crashes} times ({type(error).__name__})"
            told = self.opt.checked(self.opt.space.point(proposal.row), None, None, reason=reason)
            record.settle(told.answering(proposal))
        else:
            record.pending = [counted if p.same(proposal) else p for p in record.pending]
            self.waiting.append(counted)
        self.save()
        return guilty

    def release(self, since: float = -np.inf) -> None:
        """Take the suspect failures, or those `since` some time, out of the record."""
        self.opt.record.withdraw([s.told for s in self.watch.suspects if s.time > since])
        self.save()

    def stop(self, interrupted: bool = False) -> None:
        """Keep what has succeeded. The rest stays pending, for a resumed search to run again."""
        for future in list(self.running):
            job = self.running.pop(future)
            if not future.cancel() and future.done() and self.workers.outcome(future).error is None:
                with suppress(ValueError), uninterrupted():
                    self.finished(job, *self.workers.outcome(future))
        if interrupted and self.workers.apart:  # Ctrl-C reaches their subprocesses too
            self.release(since=time.monotonic() - GRACE)
        if self.unsaved:
            self.save()

    def save(self) -> None:
        """Write the checkpoint and move the bar. A file that is busy must not end a long run."""
        if self.checkpoint is not None:
            try:
                self.opt.save(self.checkpoint)
                self.unsaved = None
            except OSError as error:
                first, self.unsaved = self.unsaved is None, error
                if first:
                    warnings.warn(f"cannot save, and will keep trying: {error}", stacklevel=2)
        record = self.opt.record
        counts = {"niches": np.sum(record.elite_index >= 0), "failed": record.failures}
        self.bar.set_postfix(counts, refresh=False)
        self.bar.update(len(record) - self.bar.n)


def _parts(result: Any) -> tuple[Any, Any]:
    """The objective, and the features if there are any."""
    if isinstance(result, tuple | list) and (len(result) == 2 or _has_info(result)):
        return result[0], result[1]
    if result is None or (not isinstance(result, dict) and np.size(detached(result)) == 1):
        return result, ...
    raise ValueError(f"got {result!r}")


def _has_info(result: Any) -> bool:
    return (
        isinstance(result, tuple | list)
        and len(result) == 3
        and isinstance(result[2], Mapping | None)
    )


def _info(result: Any) -> dict[str, Any]:
    """A note that cannot be kept is no reason to lose the result."""
    try:
        return notes(result[2] if _has_info(result) else None, 1)[0]
    except ValueError as error:
        warnings.warn(f"{error}, so this result is kept without its info", stacklevel=2)
        return {}


def _reason(error: BaseException | None) -> str:
    return "" if error is None else described(error)[:1000]
