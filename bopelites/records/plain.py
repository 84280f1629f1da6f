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
# How a result came to its trial: it was told by arguments, or it was a table's row that had to be
# matched by its values, or it named the trial itself.
Source = Literal["arguments", "row", "id"]


def filled_in(info: Info) -> Info:
    """The notes that say something. An empty cell of a table gives a note of None."""
    return {key: value for key, value in info.items() if value is not None}


def joined_notes(earlier: Info, later: Info) -> Info:
    """The notes of two reports of one result. A later note wins, unless it is empty."""
    return earlier | later | filled_in(earlier) | filled_in(later)


class Proposal(NamedTuple):
    """A point that was asked for."""

    row: Array
    target_niche: int
    crashes: int = 0  # how many workers have died while it was running
    info: Info = {}  # the notes of a planned point, which its result takes over
    trial_id: str = ""


class Evaluation(NamedTuple):
    """One reading of a trial. Most trials have only one."""

    row: Array
    outputs: Array  # in the user's own sign
    reason: str = ""  # why it failed
    proposal: Proposal | None = None  # what it answers, if it was asked for
    info: Info = {}
    missing: Missing = "failed"  # what a NaN in `outputs` means
    trial_id: str = ""
    source: Source = "id"
    replaced: bool = False  # of a withdrawn reading: a later report took it back, not `withdraw`

    def answering(self, asked: Proposal) -> "Evaluation":
        """The same result as the answer to a proposal."""
        return self._replace(
            proposal=asked._replace(crashes=0),
            info=joined_notes(asked.info, self.info),
            trial_id=asked.trial_id,
        )

    @property
    def key(self) -> str:
        """What two copies of a reading have in common, whatever their notes."""
        return repr((self.trial_id, self.row.tolist(), self.outputs.tolist(), self.reason))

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
    # These two are kept so that neither another writer nor an old sheet brings them back.
    cancelled: list[Proposal]
    withdrawn: list[Evaluation]
    revised_at: int = 0  # how many evaluations there were when the problem was last revised
    revisions: int = 0  # how often it has been revised

    def proposals(self) -> list[Proposal]:
        """Every point that was asked for, whatever has become of it."""
        answered = [told.proposal for told in self.evaluations + self.withdrawn if told.proposal]
        return self.pending + self.cancelled + answered

    def trial_ids(self) -> set[str]:
        """The id of every trial, whatever has become of it."""
        told = {each.trial_id for each in self.evaluations + self.withdrawn}
        return told | {each.trial_id for each in self.pending + self.cancelled}


class FileSnapshot(NamedTuple):
    """A study file as it was when last read or written."""

    problem: Problem
    state: State
    stamp: bytes  # changes whenever the file does
