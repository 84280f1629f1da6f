"""The plain records that a study is made of, and that its file is written from and read into."""

from typing import Any, Literal, NamedTuple

from ..notation import Array
from ..spaces.niches import Niches
from ..spaces.space import Space

DEFAULT_OBJECTIVE = "objective"  # its name, unless the user gives another

Info = dict[str, Any]
# Why a result lacks some output: the point failed, or its cell in a table was blank (a failure
# until a value arrives), or nobody measured it (no failure).
Missing = Literal["failed", "blank", "unmeasured"]


def filled_in(info: Info) -> Info:
    """The notes that say something. An empty cell of a table gives a note of None."""
    return {key: value for key, value in info.items() if value is not None}


def joined_notes(earlier: Info, later: Info) -> Info:
    """The notes of two reports of one result. A later note wins, unless it is empty."""
    return later | earlier | filled_in(later)


class Proposal(NamedTuple):
    """A point that was asked for."""

    row: Array
    target_niche: int
    crashes: int = 0  # how many workers have died while it was running
    info: Info = {}  # the notes of a planned point, which its result takes over

    def same(self, other: "Proposal") -> bool:
        """Whether both are of one point."""
        return bool((self.row == other.row).all())


class Evaluation(NamedTuple):
    """A point that was told."""

    row: Array
    outputs: Array  # in the user's own sign
    reason: str = ""  # why it failed
    proposal: Proposal | None = None  # what it answers, if it was asked for
    info: Info = {}
    missing: Missing = "failed"  # what a NaN in `outputs` means
    from_table: bool = False  # not saved: if a colleague has told the same row, it counts once

    def answering(self, asked: Proposal) -> "Evaluation":
        """The same result as the answer to a proposal."""
        return self._replace(proposal=asked._replace(crashes=0), info=asked.info | self.info)

    @property
    def provisional(self) -> bool:
        """Whether it lacks values that a later result may bring."""
        return self.missing != "failed"


class Problem(NamedTuple):
    """What a study is of."""

    algorithm: str
    options: dict[str, Any]
    code: dict[str, Any]  # for each argument that a file cannot hold, a name that stands for it
    space: Space
    niches: Niches


class State(NamedTuple):
    """How far a study has come."""

    evaluations: list[Evaluation]
    pending: list[Proposal]
    asked: int  # with the seed, this fixes the random numbers of the next proposal
    warm_starts: Array
    cancelled: list[Proposal]  # the latest only: results near them show how the user rounds
    withdrawn: list[Evaluation]  # so that another writer's copy does not bring them back
    revised_at: int = 0  # how many evaluations there were when the problem was last revised


class FileSnapshot(NamedTuple):
    """A study file as it was when last read or written."""

    problem: Problem
    state: State
    stamp: bytes  # changes whenever the file does
