"""What was released goes on working. Each folder here was written by a release, with `pins.py`."""

import copy
import importlib
import inspect
import json
import pickle
import shutil
from pathlib import Path

import numpy as np
import pins
import pytest
from helpers import ALGORITHMS, QUARTERS, SQUARE, bowl, drive, run

import bopelites as bop

FOLDERS = sorted(Path(__file__).parent.glob("v*"))
releases = pytest.mark.parametrize("folder", FOLDERS, ids=lambda folder: folder.name)


def pinned(file):
    """Runs a test with what each release that wrote this file has in it."""
    paths = sorted(Path(__file__).parent.glob(f"v*/{file}"))
    return pytest.mark.parametrize("path", paths, ids=lambda path: path.parent.name)


def read(path):
    return json.loads(path.read_text(encoding="utf-8"))


@releases
def test_every_call_still_takes_its_arguments_and_any_new_one_is_optional(folder):
    today = pins.interface()["calls"]
    for name, released in read(folder / "calls.json").items():
        assert (today[name] is None) == (released is None), name
        now, then = today[name] or [], released or []
        if inspect.isclass(pins.resolve(name)):  # the options that it hands on are listed by name
            then = [p for p in then if p[1] != "VAR_KEYWORD"]
        positional = [[p for p in each if p[1] == "POSITIONAL_OR_KEYWORD"] for each in (now, then)]
        assert positional[0][: len(positional[1])] == positional[1], name
        assert all(p in now for p in then), name
        assert all(p[2] is not None or p[1] == "VAR_KEYWORD" for p in now if p not in then), name


@releases
def test_subclasses_are_still_subclasses(folder):
    for child, parent in read(folder / "facts.json")["subclasses"]:
        assert issubclass(pins.resolve(child), pins.resolve(parent))
    assert issubclass(bop.Exhausted, RuntimeError)


@pinned("attributes.json")
def test_documented_attributes_keep_their_types_and_shapes(path):
    assert holds(pins.attributes(), read(path))


@pinned("figures.json")
def test_every_live_figure_keeps_its_name_and_its_state(path):
    for name, keys in read(path).items():
        assert set(keys) <= set(pins.live_state(name)), name


@pytest.mark.parametrize(
    "name", ["problems", "experiment", "diagnostics", "plots", "widgets", "workshop"]
)
def test_the_public_modules_import(name):
    assert importlib.import_module(f"bopelites.{name}") is getattr(bop, name)


@releases
def test_the_papers_experiment_gives_the_same_numbers(folder):
    for name, errors in pins.experiment().items():
        np.testing.assert_allclose(errors, read(folder / "facts.json")[name], atol=1e-6)


@pytest.mark.parametrize(
    ("folder", "name"),
    [(folder, name) for folder in FOLDERS for name in read(folder / "contents.json")],
    ids=lambda value: getattr(value, "name", value),
)
def test_a_saved_study_opens_whole_and_its_checkpoint_resumes(folder, name, tmp_path):
    algorithm, space, niches, fn, options, again = pins.STUDIES[name]
    path = Path(shutil.copy(folder / f"{name}.json", tmp_path))
    opt = algorithm.load(path, space=space if space.constraints.predicates else None, **again)
    assert pins.contents(opt) == read(folder / "contents.json")[name]
    assert_saves_all_of(path, opt, tmp_path)

    resumed = run(
        fn, 17, space, niches, 1, algorithm=algorithm, checkpoint=path, **options, **again
    )
    assert len(resumed.history) == 17 and resumed.history[:13].equals(opt.history)
    np.testing.assert_equal(resumed.points(resumed.history[13:15]), opt.pending)


@pinned("special-contents.json")
def test_studies_with_gaps_plans_and_revisions_open_whole_and_go_on(path, tmp_path):
    for name, contents in read(path).items():
        file = path.with_name(f"{name}.json")
        opt = bop.BOPElites.load(file)
        assert pins.contents(opt) == contents
        assert_saves_all_of(file, opt, tmp_path)
        assert len(opt.ask(8)) == 8


def assert_saves_all_of(path, opt, folder):
    again = folder / f"{path.stem}-again.json"
    opt.save(again)
    for key in read(path).keys() - {"version"}:
        assert holds(read(again)[key], read(path)[key]), key


def holds(new, old):
    """Whether `new` is `old`, but for any keys that it has gained."""
    if isinstance(old, dict):
        return all(holds(new[key], value) for key, value in old.items())
    if isinstance(old, list):
        return len(new) == len(old) and all(map(holds, new, old))
    return new == old


@pytest.mark.parametrize("algorithm", ALGORITHMS)
def test_an_optimiser_can_be_copied_and_sent_between_processes(algorithm):
    opt = drive(algorithm(SQUARE, QUARTERS, seed=0), bowl, 12)
    twins = [copy.deepcopy(opt), pickle.loads(pickle.dumps(opt))]
    np.testing.assert_array_equal([twin.ask() for twin in twins], [opt.ask()] * 2)
