"""The study file's format, which the book's reference pages describe field by field.

A file has a heading, which says what the study is of, and then the study's state. Two of its keys
differ from the names in the code: "aim" is a target niche, and "leads" are the warm starts.
"""

import json
from collections.abc import Iterator
from contextlib import contextmanager
from os import PathLike
from pathlib import Path
from typing import Any, get_args

import numpy as np

from ..checks import by_name, floats, whole, within_limit
from ..notation import Array
from ..records.info import notes
from ..records.plain import (
    Evaluation,
    FileSnapshot,
    Info,
    Missing,
    Problem,
    Proposal,
    Source,
    State,
)
from ..records.trial_ids import as_id, digest
from ..spaces.niches import Niches
from ..spaces.space import Space
from . import migration
from .json_file import JsonObject, non_empty, read_json, write_json
from .space_descriptions import describe_space, rebuild_space

FORMAT = "bopelites-study"
VERSION = 5
# A study with no constraints on outcomes and no conditions needs nothing of version 5.
VERSION_WITHOUT_CONSTRAINTS = 4
# A pool with more cells is stored as its checksum, and the user gives it again when loading.
MOST_STORED_CELLS = 1_000_000
# The arguments that are code. A file cannot hold them, so it holds a name for each.
CODE_ARGUMENTS = ("surrogate", "known_features", "acquisition")
CHANGEABLE_OPTIONS = {"f_min", "n_initial"}  # a study with other values for these is the same study
# An error may quote a damaged entry of any size, so its message is cut at this many characters.
LONGEST_MESSAGE = 500


def write(problem: Problem, state: State, path: Path) -> bytes:
    """Save a study, whole or not at all, and return the file's stamp."""
    entries = state_entries(state, problem)
    heading = _heading(problem)
    version = VERSION
    if not heading["constraints"] and not problem.space.conditions:
        version = VERSION_WITHOUT_CONSTRAINTS
        del heading["constraints"]
    document = {"format": FORMAT, "version": version, **heading, **entries}
    return write_json(document, path)


def _heading(problem: Problem) -> JsonObject:
    code = {key: problem.code.get(key) for key in CODE_ARGUMENTS}
    return {
        "algorithm": problem.algorithm,
        "options": problem.options,
        **code,
        "space": describe_space(problem.space, MOST_STORED_CELLS),
        "retired": _retired_entry(problem.space),
        "niches": _niches_entry(problem.niches),
        "constraints": _constraints_entry(problem.niches),
    }


def _constraints_entry(niches: Niches) -> list[JsonObject]:
    """A list, because the order is that of the outcomes in an array of results."""
    return [
        {"name": name, "low": low, "high": high} for name, (low, high) in niches.constraints.items()
    ]


def _retired_entry(space: Space) -> JsonObject:
    """Each input's former choices with their codes, as pairs, since a key in JSON must be text."""
    entry = {}
    for name, codes in space.retired.items():
        entry[name] = [[choice, code] for choice, code in codes.items()]
    return entry


def _niches_entry(niches: Niches) -> list[JsonObject]:
    features = []
    for name, boundaries in zip(niches.names, niches.boundaries):
        feature = {
            "name": name,
            "boundaries": boundaries.tolist(),
            "labels": niches.labels.get(name),
            **non_empty(classes=niches.classes.get(name)),
        }
        features.append(feature)
    return features


def state_entries(state: State, problem: Problem) -> JsonObject:
    """The part of a file that follows its heading."""
    space = problem.space
    return {
        "evaluations": [_evaluation_entry(told, problem) for told in state.evaluations],
        "pending": [_proposal_entry(asked, space) for asked in state.pending],
        "asked": state.asked,
        "leads": space.dicts(state.warm_starts),
        "cancelled": [_proposal_entry(asked, space) for asked in state.cancelled],
        "withdrawn": [_evaluation_entry(told, problem) for told in state.withdrawn],
        **non_empty(revised_at=state.revised_at, revisions=state.revisions),
    }


def _proposal_entry(asked: Proposal, space: Space) -> JsonObject:
    return {
        "trial_id": asked.trial_id,
        "x": _point_entry(asked.row, space),
        "aim": asked.target_niche,
        **non_empty(crashes=asked.crashes, info=asked.info),
    }


def _evaluation_entry(told: Evaluation, problem: Problem) -> JsonObject:
    niches = problem.niches.joint
    # JSON has no NaN, so a missing value is written as null.
    objective, *codes = [None if np.isnan(value) else value for value in told.outputs.tolist()]
    features = {name: niches.value(name, code) for name, code in zip(niches.names, codes)}
    entry: JsonObject = {
        "trial_id": told.trial_id,
        "x": _point_entry(told.row, problem.space),
        "objective": objective,
        "features": features,
        "reason": told.reason,
        "proposal": None,
        "source": told.source,
    }
    if told.proposal is not None:
        entry["proposal"] = _proposal_entry(told.proposal, problem.space)
    if told.info:
        entry["info"] = told.info
    if told.provisional:
        entry["missing"] = told.missing
    return entry | non_empty(replaced=told.replaced)


def _point_entry(row: Array, space: Space) -> JsonObject:
    return space.dicts(row[None])[0]


def read(
    path: str | PathLike[str], space: Space | None = None, earlier: State | None = None
) -> FileSnapshot:
    """Read a saved study. If `space` is given, it is used, and must be the one in the file.

    If the file has no ids, the results that it had when it was read `earlier` keep theirs.
    """
    document, stamp = read_document(path)
    with loading(path):
        space = _read_space(document, space)
        niches = _read_niches(document["niches"], document["constraints"])
        code = {key: document[key] for key in CODE_ARGUMENTS}
        problem = Problem(document["algorithm"], document["options"], code, space, niches)
        state = _read_state(document, space, niches)
        if "" in state.trial_ids():
            state = migration.with_ids(state, _lasting_facts(problem), earlier)
        return FileSnapshot(problem, state, stamp)


def _lasting_facts(problem: Problem) -> int:
    """A hash of what every writer of a study agrees on."""
    options = {key: problem.options[key] for key in problem.options.keys() - CHANGEABLE_OPTIONS}
    described = json.dumps(options, sort_keys=True)
    return digest(problem.algorithm, described, fingerprint(problem.space, problem.niches))


@contextmanager
def loading(path: str | PathLike[str]) -> Iterator[None]:
    """Turn whatever error a damaged file causes into a ValueError that names the file."""
    try:
        yield
    except KeyError as error:
        raise ValueError(f"cannot load {path}: it is damaged, and lacks {error}") from None
    except (TypeError, AttributeError, IndexError, OverflowError, RecursionError) as error:
        raise ValueError(f"cannot load {path}: it is damaged ({error})") from error
    except ValueError as error:
        message = str(error)[:LONGEST_MESSAGE]
        raise ValueError(f"cannot load {path}: {message}") from None


def read_document(path: str | PathLike[str]) -> tuple[JsonObject, bytes]:
    """The contents of a study file, brought up to the current version, and the file's stamp."""
    document, stamp = read_json(path)
    if not isinstance(document, dict) or document.get("format") != FORMAT:
        raise ValueError(f'{path} is not a bopelites study: it lacks "format": "{FORMAT}"')
    version = whole(document.get("version"), f"the version in {path}", least=1)
    if version > VERSION:
        raise ValueError(
            f"{path} has format version {version}, which is newer than this bopelites reads "
            f"({VERSION}): upgrade bopelites"
        )
    with loading(path):
        return migration.upgraded(document, version), stamp


def _read_space(document: JsonObject, given: Space | None) -> Space:
    if given is None:
        space = rebuild_space(document["space"])
    elif isinstance(given, Space) and describe_space(given, MOST_STORED_CELLS) == document["space"]:
        space = given
    else:
        raise ValueError("space= is not what the study was run with")
    retired = {name: dict(pairs) for name, pairs in document["retired"].items()}
    return space.with_retired(retired)


def _read_niches(features: list[JsonObject], constraints: list[JsonObject]) -> Niches:
    labels = {}
    for feature in features:
        if feature["labels"] is not None:
            labels[feature["name"]] = feature["labels"]
    divisions = {
        feature["name"]: feature.get("classes") or feature["boundaries"] for feature in features
    }
    limits = {each["name"]: (each["low"], each["high"]) for each in constraints}
    return Niches(divisions, labels=labels, constraints=limits or None)


def _read_state(document: JsonObject, space: Space, niches: Niches) -> State:
    def evaluations(key: str) -> list[Evaluation]:
        return [_read_evaluation(entry, space, niches) for entry in document[key]]

    def proposals(key: str) -> list[Proposal]:
        return [_read_proposal(entry, space, niches) for entry in document[key]]

    for key in ("evaluations", "pending"):
        within_limit(len(document[key]), "evaluations", "it")
    return State(
        evaluations=evaluations("evaluations"),
        pending=proposals("pending"),
        asked=whole(document["asked"], "asked"),
        warm_starts=space.rows(list(document["leads"]), "leads"),
        cancelled=proposals("cancelled"),
        withdrawn=evaluations("withdrawn"),
        revised_at=whole(document.get("revised_at", 0), "revised_at"),
        revisions=whole(document["revisions"], "revisions"),
    )


def _read_proposal(entry: JsonObject, space: Space, niches: Niches) -> Proposal:
    target_niche = whole(entry["aim"], "aim", least=-1)
    if target_niche >= len(niches):
        raise ValueError(f"aim must be one of the {len(niches)} niches, got {target_niche}")
    crashes = whole(entry.get("crashes", 0), "crashes")
    row = _read_row(entry, space)
    return Proposal(row, target_niche, crashes, _read_info(entry), _read_id(entry))


def _read_evaluation(entry: JsonObject, space: Space, niches: Niches) -> Evaluation:
    outputs = _read_outputs(entry, niches.joint)
    trial_id = _read_id(entry)
    proposal = None
    if entry["proposal"] is not None:
        proposal = _read_proposal(entry["proposal"], space, niches)._replace(trial_id=trial_id)
    row = _read_row(entry, space)
    info = _read_info(entry)
    missing = _read_word(entry, "missing", get_args(Missing), default="failed")
    source = _read_word(entry, "source", get_args(Source), default="id")
    reason = str(entry["reason"])
    replaced = bool(entry.get("replaced"))
    return Evaluation(row, outputs, reason, proposal, info, missing, trial_id, source, replaced)


def _read_word(entry: JsonObject, key: str, words: tuple[str, ...], default: str) -> Any:
    word = entry.get(key, default)
    if word not in words:
        raise ValueError(f"{key} must be one of {words}, got {word!r}")
    return word


def _read_id(entry: JsonObject) -> str:
    """A trial's id, or "" in a file from before there were any."""
    trial_id = entry.get("trial_id", "")
    if as_id(trial_id) != trial_id:
        raise ValueError(f"trial_id must be an id that bopelites has given, got {trial_id!r}")
    return trial_id


def _read_outputs(entry: JsonObject, niches: Niches) -> Array:
    features = by_name(entry["features"], niches.names, "features")
    values = [entry["objective"]]
    for name, value in zip(niches.names, features):
        values.append(niches.code(name, value))
    outputs = floats(values, "a result", finite=False)
    outputs = outputs.reshape(len(values))  # fails if a damaged file has lists for its numbers
    if np.isinf(outputs).any():
        raise ValueError(f"a result must be a finite number or null, got {values}")
    return outputs


def _read_row(entry: JsonObject, space: Space) -> Array:
    point = dict(entry["x"])
    return space.rows([point])[0]


def _read_info(entry: JsonObject) -> Info:
    return notes(entry.get("info"), 1)[0]


def differences(problem: Problem, path: str | PathLike[str]) -> list[str]:
    """The options and other parts of `problem` that the study in a file does not share."""
    saved, _ = read_document(path)
    wanted = _heading(problem)
    # The options are compared one by one, so that the answer can name the one that differs.
    options = wanted.pop("options")
    wanted.update(options)
    if isinstance(saved.get("options"), dict):
        saved.update(saved["options"])
    return [key for key in wanted if saved.get(key) != wanted[key]]


def fingerprint(space: Space, niches: Niches) -> int:
    """A hash of a space and its niches, which is the same after they are saved and loaded."""
    described = [describe_space(space, most_cells=0), _niches_entry(niches)]
    return digest(json.dumps(described + _constraints_entry(niches)))


def require_within_limits(state: State, limit: str, name: str) -> None:
    """Refuse a state that is too large. Saving and loading both ask, so they always agree."""
    within_limit(len(state.evaluations), limit, name)
    within_limit(len(state.pending), "evaluations", name)
