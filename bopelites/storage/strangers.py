"""Trials that two writers have begun without knowing of each other.

A result that comes without an id is matched with the study on its way in. But the study did not
yet hold the other writer's news, so the match is finished here, when the result is first saved.

- If we have both told one row of a table, my result joins their trial.
- If we have each measured a point by ourselves, those are two trials, even with equal values.
- A suggestion is given up if the other writer has told its very point without being asked.
"""

from collections import defaultdict
from collections.abc import Hashable

from ..records.info import name_other_samples
from ..records.plain import Evaluation, Proposal, State
from ..records.readings import Comparison
from ..records.trial_ids import new_id


def introduced(mine: State, theirs: State, saved: set[str], comparison: Comparison) -> State:
    """My state, ready to be merged by id. The results of the `saved` trials keep their ids."""
    unsaved = [told for told in _readings(mine) if told.trial_id not in saved]
    news = [told for told in _readings(theirs) if told.trial_id not in saved]
    renamed = _shared_trials(unsaved, news, comparison)

    their_ids = theirs.trial_ids()
    taken = their_ids | mine.trial_ids()
    for told in unsaved:
        if told.trial_id in their_ids and told.trial_id not in renamed and _is_own(told):
            renamed[told.trial_id] = new_id(told.trial_id, is_taken=taken.__contains__)

    given_up = []
    for told in unsaved:
        if told.proposal and renamed.get(told.trial_id, told.trial_id) != told.trial_id:
            given_up.append(told.proposal)
    mine = mine._replace(
        evaluations=[_moved(told, renamed) for told in mine.evaluations],
        withdrawn=[_moved(told, renamed) for told in mine.withdrawn],
    )
    given_up += _told_unasked(mine, theirs) + _told_unasked(theirs, mine)
    cancelled = {asked.trial_id: asked for asked in mine.cancelled + given_up}
    return mine._replace(cancelled=list(cancelled.values()))


def _shared_trials(
    unsaved: list[Evaluation], news: list[Evaluation], comparison: Comparison
) -> dict[str, str]:
    """For each of my trials that is one of theirs, their id. Those with equal ids come first."""
    at_point = defaultdict(list)
    for other in news:
        for point in _points(other):
            at_point[point].append(other)

    # An equal id can be a coincidence only if each of us has made it for a result of our own.
    made_by_them = {other.trial_id for other in news if _is_own(other)}
    their_ids = {other.trial_id for other in news}
    shared = {}
    for told in unsaved:
        is_made_by_both = _is_own(told) and told.trial_id in made_by_them
        if told.trial_id in their_ids and not is_made_by_both:
            shared[told.trial_id] = told.trial_id
    paired = set(shared)
    for needs_equal_ids in (True, False):
        for told in unsaved:
            for other in [other for point in _points(told) for other in at_point[point]]:
                is_free = told.trial_id not in shared and other.trial_id not in paired
                is_due = told.trial_id == other.trial_id or not needs_equal_ids
                if is_free and is_due and _is_one_experiment(told, other, comparison):
                    shared[told.trial_id] = other.trial_id
                    paired.add(other.trial_id)
    return shared


def _is_own(told: Evaluation) -> bool:
    """Whether a result was given its id when it was told."""
    return told.proposal is None and told.source != "id"


def _is_one_experiment(mine: Evaluation, theirs: Evaluation, comparison: Comparison) -> bool:
    if name_other_samples(mine.info, theirs.info) or not comparison.combined(mine, theirs):
        return False
    if mine.source == "row":
        return True
    if mine.proposal is not None:
        return theirs.proposal is None
    return mine.source == "arguments" and not comparison.has_same_gaps(mine, theirs)


def _told_unasked(asker: State, teller: State) -> list[Proposal]:
    """The suggestions of one writer for whose points the other has new results of their own."""
    known_to_asker = asker.trial_ids()
    known_to_teller = teller.trial_ids()
    waiting = defaultdict(list)
    for asked in asker.pending:
        if asked.trial_id not in known_to_teller:
            waiting[_point(asked)].append(asked)
    found = []
    for told in teller.evaluations:
        is_new = _is_own(told) and told.trial_id not in known_to_asker
        if is_new and told.missing != "unmeasured" and waiting[_point(told)]:
            found.append(waiting[_point(told)].pop(0))
    return found


def _moved(told: Evaluation, renamed: dict[str, str]) -> Evaluation:
    trial_id = renamed.get(told.trial_id, told.trial_id)
    return told if trial_id == told.trial_id else told._replace(trial_id=trial_id, proposal=None)


def _readings(state: State) -> list[Evaluation]:
    return state.evaluations + state.withdrawn


def _points(told: Evaluation) -> list[Hashable]:
    """The point that was tried, and the one that was suggested."""
    return [_point(each) for each in (told, told.proposal) if each is not None]


def _point(record: Evaluation | Proposal) -> Hashable:
    return tuple(record.row.tolist())
