"""Up to three writers do anything in any order, beside a plain model of what each should hold.

In the model, a writer knows a set of facts that only ever grows, and a merge is their union. Every
value that is measured is a new number, so the model needs no rule for matching.
"""

import warnings
from dataclasses import dataclass, field

import numpy as np
import pandas as pd
import pytest
from helpers import LINE

import bopelites as bop

load = bop.RandomSearch.load
ACTIONS = {"ask": 3, "measure": 4, "unasked": 1, "tell": 5, "correct": 2, "withdraw": 2}
ACTIONS |= {"cancel": 1, "revise": 0.5, "save": 4, "load": 1}


@dataclass(frozen=True)
class Facts:
    asked: frozenset = frozenset()  # trials
    cancelled: frozenset = frozenset()
    told: frozenset = frozenset()  # pairs of a trial and a value
    withdrawn: frozenset = frozenset()

    def __or__(self, other):
        return Facts(
            *(mine | theirs for mine, theirs in zip(vars(self).values(), vars(other).values()))
        )

    @property
    def standing(self):
        return self.told - self.withdrawn

    @property
    def pending(self):
        return self.asked - self.cancelled - {trial for trial, _ in self.standing}


@dataclass
class Writer:
    opt: bop.RandomSearch
    facts: Facts = field(default_factory=Facts)

    def learn(self, **facts):
        self.facts |= Facts(**{kind: frozenset(items) for kind, items in facts.items()})


class Lab:
    """One file, and one sheet that everybody writes in."""

    def __init__(self, path, rng):
        self.path, self.rng = path, rng
        bop.RandomSearch(LINE, bop.Niches({"f": [0.5]}), seed=0).save(path)
        self.writers = [Writer(load(path)) for _ in range(rng.integers(1, 4))]
        self.in_file = Facts()
        self.points, self.values = {}, {}  # by trial
        self.numbers = iter(np.arange(1001, 9999) + 0.25)

    def some(self, items):
        return [item for item in sorted(items) if self.rng.random() < 0.6]

    def ask(self, writer):
        writer.opt.ask()
        trial, point = writer.opt.sheet().iloc[-1][["trial_id", "a"]]
        assert self.points.setdefault(trial, point) == point
        writer.learn(asked=[trial])

    def measure(self, writer):
        for trial in self.some(writer.facts.pending):
            self.values[trial] = next(self.numbers)

    def unasked(self, writer):
        point, value = self.rng.uniform(2, 3), next(self.numbers)  # far from every suggestion
        writer.opt.tell({"a": point}, value, 0.5)
        trial = writer.opt.history["trial_id"].iloc[-1]
        assert trial not in self.points
        self.points[trial], self.values[trial] = point, value
        writer.learn(told=[(trial, value)])

    def sheet(self, trials):
        points = [self.points[trial] for trial in trials]
        values = [self.values[trial] for trial in trials]
        table = pd.DataFrame({"trial_id": trials, "a": points, "objective": values, "f": 0.5})
        return table.assign(note=f"day {self.rng.integers(3)}").sample(
            frac=1, random_state=self.rng
        )

    def tell(self, writer):
        """Some rows, of any writer's trials. One loses its id only if its values identify it."""
        trials = self.some(trial for trial in self.values if self.is_alone(trial, writer))
        table = self.sheet(trials)
        has_id = [
            self.rng.random() < 0.5 or not self.is_recognisable(trial, writer)
            for trial in table["trial_id"]
        ]
        table["trial_id"] = table["trial_id"].where(np.array(has_id, dtype=bool))
        if not any(has_id):
            table = table.drop(columns="trial_id")
        writer.opt.tell(table, info=self.some(["note"]))
        writer.learn(told=[(trial, self.values[trial]) for trial in trials])

    def is_alone(self, trial, writer):
        """A row for another's trial ends a suggestion of the same point, which the model lacks."""
        return all(
            self.points[other] != self.points[trial] for other in writer.facts.pending - {trial}
        )

    def is_recognisable(self, trial, writer):
        has_twin = list(self.points.values()).count(self.points[trial]) > 1
        is_known = trial in writer.facts.pending or (trial, self.values[trial]) in writer.facts.told
        return is_known and not has_twin

    def correct(self, writer):
        trials = self.some({trial for trial, _ in writer.facts.standing})
        self.values |= {trial: next(self.numbers) for trial in trials}
        writer.opt.tell(self.sheet(trials), correct=True)
        writer.learn(withdrawn=[pair for pair in writer.facts.standing if pair[0] in trials])
        writer.learn(told=[(trial, self.values[trial]) for trial in trials])

    def withdraw(self, writer):
        for trial, value in self.some(writer.facts.standing)[:1]:
            if self.rng.random() < 0.5:
                writer.opt.withdraw(trial)
                writer.learn(withdrawn=[pair for pair in writer.facts.standing if pair[0] == trial])
            else:
                writer.opt.withdraw(writer.opt.history["objective"].tolist().index(value))
                writer.learn(withdrawn=[(trial, value)])

    def cancel(self, writer):
        for trial in self.some(writer.facts.pending)[:1]:
            writer.opt.cancel(trial)
            writer.learn(cancelled=[trial])

    def revise(self, writer):
        """The others save first and load afterwards, since a revision is no part of a merge."""
        for each in [*self.writers, writer]:
            self.save(each)
        writer.opt = writer.opt.revised(niches=bop.Niches({"f": [self.rng.random()]}))
        writer.opt.save(self.path)
        for each in self.writers:
            if each is not writer:
                self.load(each)

    def save(self, writer):
        writer.opt.save(self.path)
        writer.facts |= self.in_file
        self.in_file = writer.facts

    def load(self, writer):
        writer.opt, writer.facts = load(self.path), self.in_file


def assert_holds(opt, facts):
    history = opt.history
    assert sorted(zip(history["trial_id"], history["objective"])) == sorted(facts.standing)
    assert sorted(opt.sheet()["trial_id"]) == sorted(facts.pending)


@pytest.mark.parametrize("seed", range(25))
def test_each_writer_holds_what_the_model_says(seed, tmp_path):
    rng = np.random.default_rng(seed)
    lab = Lab(tmp_path / "s.json", rng)
    weights = np.array(list(ACTIONS.values()))
    with warnings.catch_warnings(action="ignore"):
        for action in rng.choice(list(ACTIONS), 60, p=weights / weights.sum()):
            writer = lab.writers[rng.integers(len(lab.writers))]
            getattr(lab, action)(writer)
            assert_holds(writer.opt, writer.facts)
        for writer in lab.writers * 2:
            lab.save(writer)
    for opt in [load(lab.path), *(writer.opt for writer in lab.writers)]:
        assert_holds(opt, lab.in_file)
    assert not list(tmp_path.glob("*backup*"))


@pytest.mark.parametrize("seed", range(25))
def test_sheets_without_ids_may_reach_any_writer_at_any_time(seed, tmp_path):
    """Here ids may change in a merge, so the model holds only the values, which all differ."""
    rng, path = np.random.default_rng(seed), tmp_path / "s.json"
    bop.RandomSearch(LINE, bop.Niches({"f": [0.5]}), seed=0).save(path)
    writers, sheets, withdrawn = [load(path) for _ in range(3)], [], set()
    with warnings.catch_warnings(action="ignore"):
        for number, action in enumerate(
            rng.choice(["new", "again", "again", "withdraw", "save"], 30)
        ):
            opt = writers[rng.integers(3)]
            if action == "new":
                point = opt.ask()["a"] if rng.random() < 0.5 else rng.choice([0.25, 0.75])
                sheets.append(pd.DataFrame({"a": [point], "objective": number, "f": 0.5}))
                opt.tell(sheets[-1])
            elif action == "again" and sheets:
                opt.tell(sheets[rng.integers(len(sheets))])
            elif action == "withdraw" and len(opt.history):
                withdrawn.add(opt.history["objective"][0])
                opt.withdraw(0)
            elif action == "save":
                opt.save(path)
        for opt in writers:
            opt.save(path)
    told = {sheet["objective"][0] for sheet in sheets}
    assert sorted(load(path).history["objective"]) == sorted(told - withdrawn)
