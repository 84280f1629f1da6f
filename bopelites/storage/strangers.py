"""Trials that two writers have begun without knowing of each other.

A result that comes without an id is matched with the study on its way in. But the study did not
yet hold the other writer's news, so the match is finished here, before the merge.

- If we have both told one row of a table, the two trials become one.
- If we have each measured a point by ourselves, those are two trials, even with equal values.
- A suggestion is given up if the other writer has told its very point without being asked.
"""

from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from ..notation import Array
from ..records.info import name_other_samples
from ..records.plain import Evaluation, Proposal, State, joined_notes
from ..records.readings import Comparison
from ..records.rounding import is_computed, reach_of
from ..records.trial_ids import new_id

Pair = tuple[Evaluation, Evaluation]  # a reading of mine, and one of theirs


def introduced(
    base: State, mine: State, theirs: State, saved: set[str], comparison: Comparison
) -> State:
    """My state, ready to be merged by id. My trials that are `saved` anywhere keep their ids."""
    my_news = _news(mine, base)
    their_news = _news(theirs, base)
    my_news += _withdrawn_meanwhile(base, mine, theirs)
    pairs = _pairs(my_news, their_news, saved, comparison)

    # An equal id is a coincidence only if each of us has made it for a result of our own.
    made_by_both = _own_ids(my_news) & _own_ids(their_news)
    confirmed = {told.trial_id for told, other in pairs if told.trial_id == other.trial_id}
    coincidences = made_by_both - confirmed - saved
    is_taken = (mine.trial_ids() | theirs.trial_ids()).__contains__
    fresh = {trial_id: new_id(trial_id, is_taken=is_taken) for trial_id in coincidences}
    moves = {id(told): fresh[told.trial_id] for told in my_news if told.trial_id in fresh}

    shared = saved | ({told.trial_id for told in _readings(theirs)} - coincidences)
    standing = {id(told) for told in mine.evaluations + theirs.evaluations}
    absorbed = []
    for told, other in pairs:
        if told.trial_id == other.trial_id:
            continue
        is_withdrawn = not {id(told), id(other)} <= standing
        if told.trial_id not in shared:
            moves[id(told)] = other.trial_id
        elif _was_guessed(other) or is_withdrawn:
            absorbed.append((told, other))
        elif told.trial_id not in saved:
            moves[id(told)] = other.trial_id
    mine = _moved(_absorbing(mine, theirs, absorbed, comparison), moves)

    given_up = _told_unasked(mine, theirs) + _told_unasked(theirs, mine)
    cancelled = {asked.trial_id: asked for asked in mine.cancelled + given_up}
    return mine._replace(cancelled=list(cancelled.values()))


def _news(state: State, base: State) -> list[Evaluation]:
    old = {told.key for told in _readings(base)}
    return [told for told in _readings(state) if told.key not in old]


def _withdrawn_meanwhile(base: State, mine: State, theirs: State) -> list[Evaluation]:
    """The readings that I have withdrawn, and that they may have moved to another trial.

    They are copies, since each may be paired once with the old place and once with the new.
    """
    moved = {other.key for other in theirs.withdrawn if other.replaced}
    moved -= {told.key for told in base.withdrawn}
    return [told._replace() for told in mine.withdrawn if told.key in moved and not told.replaced]


def _pairs(
    mine: list[Evaluation], theirs: list[Evaluation], saved: set[str], comparison: Comparison
) -> list[Pair]:
    """The readings that we have both reported, each once. Those with equal ids come first."""
    by_id = defaultdict(list)
    for other in theirs:
        by_id[other.trial_id].append(other)
    pairs = []
    paired = set()

    def pair(told: Evaluation, other: Evaluation) -> None:
        pairs.append((told, other))
        paired.update([id(told), id(other)])

    for told in mine:
        for other in by_id[told.trial_id]:
            if id(told) in paired or id(other) in paired or not comparison.combined(told, other):
                continue
            is_certain = told.trial_id in saved or not (_is_own(told) and _is_own(other))
            if is_certain or _is_one_experiment(told, other, comparison):
                pair(told, other)

    mine = [told for told in mine if id(told) not in paired]
    theirs = [other for other in theirs if id(other) not in paired]
    for told, other in _alike(mine, theirs, comparison.measured):
        is_free = id(told) not in paired and id(other) not in paired
        if is_free and _is_one_experiment(told, other, comparison):
            pair(told, other)
    return pairs


def _alike(mine: list[Evaluation], theirs: list[Evaluation], measured: list[int]) -> Iterator[Pair]:
    """The pairs whose points and values could be equal but for rounding, the nearest first."""
    if not theirs:
        return

    def numbers(told: Evaluation) -> Array:
        return np.concatenate([told.row, told.outputs[measured]])

    their_numbers = np.array([numbers(other) for other in theirs])
    their_reach = reach_of(their_numbers)
    for told in mine:
        gaps = np.abs(their_numbers - numbers(told))
        differs = gaps > np.maximum(their_reach, reach_of(numbers(told)))
        near = np.flatnonzero(~differs.any(axis=1))
        for k in near[np.argsort(np.nansum(gaps[near], axis=1), kind="stable")]:
            yield told, theirs[k]


def _is_one_experiment(mine: Evaluation, theirs: Evaluation, comparison: Comparison) -> bool:
    if name_other_samples(mine.info, theirs.info) or not comparison.combined(mine, theirs):
        return False
    if not comparison.is_equal_point(mine.row, theirs.row):
        # A computed point may be rounded. Typed points, such as 0.5 and 0.53, differ.
        has_computed_point = any(map(is_computed, [*mine.row, *theirs.row]))
        if not (has_computed_point and comparison.shares_a_value(mine, theirs)):
            return False
    if mine.source == "row":
        return True
    if not _is_own(mine):
        return _is_own(theirs) and (mine.proposal is not None or theirs.source == "row")
    return not comparison.has_same_gaps(mine, theirs)


def _absorbing(mine: State, theirs: State, pairs: list[Pair], comparison: Comparison) -> State:
    """My trial has to keep its id, so their report joins it, and is taken out of theirs.

    If one of us has withdrawn the report, the other's is withdrawn too.
    """
    they_hold = {id(other) for other in theirs.evaluations}
    i_hold = {id(told) for told in mine.evaluations}
    evaluations = {id(told): told for told in mine.evaluations}
    withdrawn = list(mine.withdrawn)
    for told, other in pairs:
        if id(told) in i_hold and id(other) in they_hold:
            combined = comparison.combined(told, other) or told
            info = joined_notes(other.info, told.info)
            evaluations[id(told)] = combined._replace(
                trial_id=told.trial_id, proposal=told.proposal, info=info
            )
            withdrawn.append(other._replace(replaced=True))
        elif id(told) in i_hold:
            del evaluations[id(told)]
            withdrawn.append(told._replace(replaced=other.replaced))
        elif id(other) in they_hold:
            withdrawn.append(other._replace(replaced=told.replaced))
    return mine._replace(evaluations=list(evaluations.values()), withdrawn=withdrawn)


def _moved(mine: State, moves: dict[int, str]) -> State:
    """Some of my readings under other ids. A suggestion that loses its readings is given up."""

    def moved(told: Evaluation) -> Evaluation:
        if id(told) not in moves:
            return told
        return told._replace(trial_id=moves[id(told)], proposal=None)

    left = {told.trial_id for told in _readings(mine) if id(told) not in moves}
    answered = [told.proposal for told in _readings(mine) if told.proposal]
    return mine._replace(
        evaluations=[moved(told) for told in mine.evaluations],
        withdrawn=[moved(told) for told in mine.withdrawn],
        cancelled=mine.cancelled + [asked for asked in answered if asked.trial_id not in left],
    )


def _told_unasked(asker: State, teller: State) -> list[Proposal]:
    """The suggestions of one writer for whose points the other has new results of their own."""
    known_to_asker = asker.trial_ids()
    known_to_teller = teller.trial_ids()
    waiting = defaultdict(list)
    for asked in asker.pending:
        if asked.trial_id not in known_to_teller:
            waiting[asked.row.tobytes()].append(asked)
    found = []
    for told in teller.evaluations:
        is_new = _is_own(told) and told.trial_id not in known_to_asker
        if is_new and told.missing != "unmeasured" and waiting[told.row.tobytes()]:
            found.append(waiting[told.row.tobytes()].pop(0))
    return found


def _is_own(told: Evaluation) -> bool:
    """Whether a result neither answered a suggestion nor named its trial."""
    return told.proposal is None and told.source != "id"


def _was_guessed(told: Evaluation) -> bool:
    """Whether a result's trial rests on a match by values."""
    return _is_own(told) or told.source == "row"


def _own_ids(readings: list[Evaluation]) -> set[str]:
    return {told.trial_id for told in readings if _is_own(told)}


def _readings(state: State) -> list[Evaluation]:
    return state.evaluations + state.withdrawn
