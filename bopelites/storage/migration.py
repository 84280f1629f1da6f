"""Bringing the files of earlier format versions up to date."""

import re
from collections import defaultdict
from collections.abc import Hashable

from ..records.plain import DEFAULT_OBJECTIVE, Evaluation, Proposal, State
from ..records.trial_ids import new_id
from .json_file import JsonObject

# The first version in which a result says what its missing values mean.
FIRST_VERSION_WITH_MISSING = 3
# The reason that earlier versions wrote for empty cells, when the user gave none.
REASON_FOR_BLANKS = re.compile(r".+ was nan(, .+ was nan)*")


def upgraded(document: JsonObject, version: int) -> JsonObject:
    """A file's contents with every entry that its version lacks, except for the trials' ids."""
    if version < FIRST_VERSION_WITH_MISSING:
        _mark_blanks(document["evaluations"])
    if isinstance(document.get("options"), dict):
        document["options"].setdefault("objective", DEFAULT_OBJECTIVE)
    defaults: JsonObject = {"acquisition": None, "cancelled": [], "withdrawn": [], "retired": {}}
    defaults["constraints"] = []
    defaults["revisions"] = 1 if document.get("revised_at") else 0
    return defaults | document


def _mark_blanks(evaluations: list[JsonObject]) -> None:
    """Mark the failures that may have been blank cells, which an old file shows by their reason."""
    for entry in evaluations:
        if REASON_FOR_BLANKS.fullmatch(entry["reason"]):
            entry["missing"] = "blank"


def with_ids(state: State, study: object, earlier: State | None = None) -> State:
    """The state with an id for each trial that has none.

    An id follows from the `study`, the trial's point, and how many trials had that point before, so
    it is the same after an earlier release has added results to the file. That release may also
    have withdrawn one of several results at a point, and `earlier` then shows which was which.
    """
    if earlier is not None:
        state = _recognised(state, earlier)
    taken = state._replace(withdrawn=[]).trial_ids()  # a withdrawn reading's trial may go on
    latest = {_point(told.proposal or told): told.trial_id for told in state.evaluations}
    chains: dict[Hashable, str] = {}

    def next_id(point: Hashable) -> str:
        trial_id = chains.get(point, "")
        while not trial_id or trial_id in taken:
            trial_id = new_id(study, point, trial_id, is_taken=lambda _: False)
        chains[point] = trial_id
        latest[point] = trial_id
        taken.add(trial_id)
        return trial_id

    def suggestion(asked: Proposal) -> Proposal:
        return asked._replace(trial_id=asked.trial_id or next_id(_point(asked)))

    def reading(told: Evaluation, is_withdrawn: bool = False) -> Evaluation:
        point = _point(told.proposal or told)
        # A withdrawn reading belongs to the trial that went on at its point, if one did.
        successor = latest.get(point) if is_withdrawn else None
        trial_id = told.trial_id or successor or next_id(point)
        proposal = told.proposal and told.proposal._replace(trial_id=trial_id)
        return told._replace(trial_id=trial_id, proposal=proposal)

    return state._replace(
        evaluations=[reading(told) for told in state.evaluations],
        pending=[suggestion(asked) for asked in state.pending],
        cancelled=[suggestion(asked) for asked in state.cancelled],
        withdrawn=[reading(told, is_withdrawn=True) for told in state.withdrawn],
    )


def _recognised(state: State, earlier: State) -> State:
    """The state with the ids of those results that are unchanged since `earlier`."""
    trial_ids = defaultdict(list)
    for told in earlier.evaluations + earlier.withdrawn:
        trial_ids[told._replace(trial_id="").key].append(told.trial_id)

    def recognised(told: Evaluation) -> Evaluation:
        known = trial_ids[told.key]
        return told._replace(trial_id=known.pop(0)) if known else told

    return state._replace(
        evaluations=[recognised(told) for told in state.evaluations],
        withdrawn=[recognised(told) for told in state.withdrawn],
    )


def _point(record: Evaluation | Proposal) -> Hashable:
    return tuple(record.row.tolist())
