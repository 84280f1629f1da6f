"""Merging what I have with what another writer has saved, one trial at a time.

1. A reading goes only if a writer has withdrawn it. One that their file merely lacks is put back.
2. Two reports of one reading count once, with the values and notes of both.
3. Different readings of one trial are both kept. My new ones come last, where I expect them.
4. A suggestion is pending unless one of us has a reading for it, or has cancelled it.

Results that came without an id are first given their place by `strangers`.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable

from ..records.info import differing_notes
from ..records.plain import Evaluation, Info, Proposal, State, filled_in, joined_notes
from ..records.readings import Comparison


def merged(base: State, mine: State, theirs: State, comparison: Comparison) -> State:
    """Both writers' changes. `base` is the file as I last saw it."""
    evaluations = _evaluations(base, mine, theirs, comparison)
    evaluations = _answering(evaluations, mine.proposals() + theirs.proposals())
    my_cancelled = _ids(mine.cancelled)
    cancelled = [asked for asked in theirs.cancelled if asked.trial_id not in my_cancelled]
    cancelled += mine.cancelled
    settled = _ids(evaluations) | _ids(cancelled)
    pending = [asked for asked in _suggestions(base, mine, theirs) if asked.trial_id not in settled]

    asked_by_both = (_ids(mine.proposals()) & _ids(theirs.proposals())) - base.trial_ids()
    asked_by_them_alone = theirs.asked - base.asked - len(asked_by_both)
    return State(
        evaluations=evaluations,
        pending=pending,
        asked=mine.asked + max(asked_by_them_alone, 0),
        warm_starts=mine.warm_starts,
        cancelled=cancelled,
        withdrawn=_withdrawn(mine, theirs),
        revised_at=max(mine.revised_at, theirs.revised_at),
        revisions=max(mine.revisions, theirs.revisions),
    )


def _evaluations(
    base: State, mine: State, theirs: State, comparison: Comparison
) -> list[Evaluation]:
    """My old readings, then their new ones, and then my new ones."""
    in_base = _by_trial(base.evaluations)
    their_readings = _by_trial(theirs.evaluations)
    my_withdrawals = _by_trial(_news(mine.withdrawn, theirs.withdrawn))
    their_withdrawals = _by_trial(_news(theirs.withdrawn, mine.withdrawn))

    outcomes = {}
    only_theirs = []
    my_readings = _by_trial(mine.evaluations)
    for trial_id in _ids(mine.evaluations) | _ids(theirs.evaluations):
        trial = _Trial(comparison, in_base[trial_id])
        trial.take_mine(my_readings[trial_id], their_withdrawals[trial_id])
        only_theirs += trial.take_theirs(their_readings[trial_id], my_withdrawals[trial_id])
        outcomes[trial_id] = iter(trial.standing)

    old: list[Evaluation] = []
    new: list[Evaluation] = []
    for told in mine.evaluations:
        outcome = next(outcomes[told.trial_id])
        if outcome is not None:
            (old if in_base[told.trial_id] else new).append(outcome)
    unpaired = {id(told) for told in only_theirs}
    return old + [told for told in theirs.evaluations if id(told) in unpaired] + new


def _answering(evaluations: list[Evaluation], proposals: list[Proposal]) -> list[Evaluation]:
    """The readings with their suggestions. A result may reach a writer before its suggestion."""
    unanswered = {asked.trial_id: asked for asked in proposals}
    for told in evaluations:
        if told.proposal:
            unanswered.pop(told.trial_id, None)
    answers = []
    for told in evaluations:
        asked = unanswered.pop(told.trial_id, None)
        answers.append(told.answering(asked) if asked else told)
    return answers


class _Trial:
    """The readings of one trial. `standing` says what becomes of each of mine, or has None."""

    def __init__(self, comparison: Comparison, in_base: list[Evaluation]) -> None:
        self._comparison = comparison
        self._old_notes = in_base[0].info if in_base else {}
        self._mine: list[Evaluation] = []
        self.standing: list[Evaluation | None] = []

    def take_mine(self, readings: list[Evaluation], withdrawals: list[Evaluation]) -> None:
        self._mine = readings
        self.standing = [told if self._stands(told, withdrawals) else None for told in readings]

    def take_theirs(
        self, readings: list[Evaluation], withdrawals: list[Evaluation]
    ) -> list[Evaluation]:
        """Join their readings with mine, and return those that have no counterpart."""
        unpaired = list(range(len(self._mine)))
        others = []
        outdated = []
        for told in readings:
            if not self._stands(told, withdrawals):
                outdated.append(told)
            elif not self._combine(told, unpaired):
                others.append(told)

        # A correction takes the place and the notes of the reading that it replaced.
        for position in unpaired:
            my_reading = self.standing[position]
            if my_reading is None and others:
                correction = others.pop(0)
                self._settle(position, correction, correction)
            elif my_reading is not None and outdated:
                self._settle(position, my_reading, outdated.pop(0))
        return others

    def _stands(self, told: Evaluation, withdrawals: list[Evaluation]) -> bool:
        return not any(self._comparison.is_ruled_out(told, gone) for gone in withdrawals)

    def _combine(self, theirs: Evaluation, unpaired: list[int]) -> bool:
        """Join a reading with one of mine that is still `unpaired`, if any is the same."""
        for position in unpaired:
            my_reading = self.standing[position]
            combined = my_reading and self._comparison.combined(my_reading, theirs)
            if combined:
                self._settle(position, combined, theirs)
                unpaired.remove(position)
                return True
        return False

    def _settle(self, position: int, outcome: Evaluation, theirs: Evaluation) -> None:
        info = _notes(self._old_notes, self._mine[position].info, theirs.info)
        self.standing[position] = outcome if info == outcome.info else outcome._replace(info=info)


def _notes(old: Info, mine: Info, theirs: Info) -> Info:
    """Whoever changed a note has their way. If both did, theirs is kept under another key."""
    info = joined_notes(theirs, mine)
    for key in differing_notes(mine, theirs):
        if mine[key] == old.get(key):
            info[key] = theirs[key]
        elif theirs[key] != old.get(key):
            spare_key = key
            while filled_in(info).get(spare_key, theirs[key]) != theirs[key]:
                spare_key += " (other writer)"
            info[spare_key] = theirs[key]
    return info


def _suggestions(base: State, mine: State, theirs: State) -> list[Proposal]:
    """Each suggestion that either of us has pending or has answered, with my new ones last."""
    known_before = base.trial_ids()
    my_old = [asked for asked in mine.pending if asked.trial_id in known_before]
    answered = [told.proposal for told in mine.evaluations + theirs.evaluations if told.proposal]
    by_id: dict[str, Proposal] = {}
    for asked in [*my_old, *theirs.pending, *mine.pending, *answered]:
        earlier = by_id.setdefault(asked.trial_id, asked)
        if asked.crashes > earlier.crashes:
            by_id[asked.trial_id] = asked
    return list(by_id.values())


def _withdrawn(mine: State, theirs: State) -> list[Evaluation]:
    """If one of us has corrected a reading and the other has withdrawn it, it is withdrawn."""
    for_good = {told.key for told in theirs.withdrawn if not told.replaced}
    withdrawn = []
    for told in mine.withdrawn:
        withdrawn.append(told._replace(replaced=False) if told.key in for_good else told)
    return withdrawn + _news(theirs.withdrawn, mine.withdrawn)


def _news(withdrawn: list[Evaluation], known: list[Evaluation]) -> list[Evaluation]:
    """The withdrawals that are not among the `known` ones.

    Only these can remove a reading. A writer who knew of a withdrawal and still has the reading
    has told it again on purpose. It can then be withdrawn again, so equal withdrawals are counted.
    """
    counts = Counter(told.key for told in known)
    news = []
    for told in withdrawn:
        counts[told.key] -= 1
        if counts[told.key] < 0:
            news.append(told)
    return news


def _ids(records: Iterable[Evaluation | Proposal]) -> set[str]:
    return {each.trial_id for each in records}


def _by_trial(readings: list[Evaluation]) -> defaultdict[str, list[Evaluation]]:
    groups = defaultdict(list)
    for told in readings:
        groups[told.trial_id].append(told)
    return groups
