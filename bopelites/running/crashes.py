"""When a point is blamed for the death of a worker, and what the user is told about it."""

from collections.abc import Sequence
from enum import Enum, auto
from typing import NoReturn

from ..notation import Point
from ..records.plain import Proposal
from .workers import IMPORT_ADVICE

DEADLY_CRASHES = 2  # a point fails at the loss of this many workers, if it was alone for the last
# After this many deadly points with no success at all, the function itself is at fault.
UNEXPLAINED_DEATHS = 3


class Verdict(Enum):
    """What a worker's death says about a point that it was running."""

    SUSPECTED = auto()  # it may have been another point's fault, or chance, so try it alone
    UNEXPLAINED = auto()  # it dies alone, but nothing else has been seen to succeed either
    GUILTY = auto()  # it dies alone, where other points succeed


def judge(proposal: Proposal, ran_alone: bool, fn_has_worked: bool) -> Verdict:
    """The verdict on a point whose worker has just died. Its `crashes` are the earlier ones."""
    if not ran_alone or proposal.crashes + 1 < DEADLY_CRASHES:
        return Verdict.SUSPECTED
    return Verdict.GUILTY if fn_has_worked else Verdict.UNEXPLAINED


def raise_explained(
    error: BaseException,
    points: Sequence[Point],
    verdicts: Sequence[Verdict],
    fn_has_worked: bool,
    on_processes: bool,
) -> NoReturn:
    """Raise the executor's `error`, with the points that were running and what becomes of them."""
    note = "A worker died."
    if points:
        note = f"A worker died while running {' and '.join(map(str, points))}."
    if Verdict.GUILTY in verdicts:
        note += " Resuming from a checkpoint counts it as failed."
    elif fn_has_worked:
        note += " Resuming from a checkpoint tries such a point once more, alone."
    else:
        note += " Nothing has succeeded on these workers, so no point is blamed."
        if on_processes:
            note += f" {IMPORT_ADVICE}"

    if isinstance(error, SystemExit):
        error.add_note(note)  # its argument is the exit code
    else:
        error.args = (f"{error} {note}",)
    raise error
