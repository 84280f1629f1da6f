"""The study file's format, which the book's reference pages describe field by field."""

import hashlib
import json
import re
import warnings
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import asdict
from os import PathLike
from pathlib import Path
from typing import Any, get_args

import numpy as np
import pandas as pd

from ..checks import by_name, floats, whole, within_limit
from ..maths.niches import Niches
from ..spaces.constraints import Linear
from ..spaces.inputs import Categorical, Integer, Ordinal, Real
from ..spaces.pool import Pool
from ..spaces.space import Box, Space
from .info import notes
from .json_file import read_json, write_json
from .records import Evaluation, FileSnapshot, Missing, Problem, Proposal, State

FORMAT, VERSION = "bopelites-study", 3
STORED_CELLS = 1_000_000  # a larger pool is stored as its checksum, and asked for again
KINDS = {"real": Real, "integer": Integer, "categorical": Categorical, "ordinal": Ordinal}
# The reason that versions 1 and 2 wrote for empty cells, when the user gave none.
BLANKS = re.compile(r".+ was nan(, .+ was nan)*")
CODE = ("surrogate", "known_features", "acquisition")


def write(problem: Problem, state: State, path: Path) -> bytes:
    """Save a study, whole or not at all, and return the file's stamp."""
    space = problem.space
    entries = {
        "evaluations": [_evaluation_entry(told, problem) for told in state.evaluations],
        "pending": [_proposal_entry(asked, space) for asked in state.pending],
        "asked": state.asked,
        "leads": space.dicts(state.warm_starts),
        "cancelled": [_proposal_entry(asked, space) for asked in state.cancelled],
        "withdrawn": [_evaluation_entry(told, problem) for told in state.withdrawn],
    }
    return write_json({"format": FORMAT, "version": VERSION} | _heading(problem) | entries, path)


def _proposal_entry(asked: Proposal, space: Space) -> dict[str, Any]:
    x = space.dicts(asked.row[None])[0]
    return {"x": x, "aim": asked.target_niche} | _given(crashes=asked.crashes, info=asked.info)


def _evaluation_entry(told: Evaluation, problem: Problem) -> dict[str, Any]:
    space, niches = problem.space, problem.niches
    values = [None if np.isnan(v) else v for v in told.outputs.tolist()]
    return {
        "x": space.dicts(told.row[None])[0],
        "objective": values[0],
        "features": {name: niches.value(name, v) for name, v in zip(niches.names, values[1:])},
        "reason": told.reason,
        "proposal": told.proposal and _proposal_entry(told.proposal, space),
    } | _given(info=told.info, missing=told.provisional and told.missing)


def would_lose_results(problem: Problem, state: State, path: Path) -> bool:
    """Whether the file holds a result that `state` neither holds nor has withdrawn.

    Any file that cannot be read as a study may hold results too, unless it is empty.
    """
    mine = [_evaluation_entry(told, problem) for told in state.evaluations + state.withdrawn]
    try:
        with loading(path):
            theirs = _document(path)[0]["evaluations"]
            if not theirs:
                return False
            held = Counter(_content(entry, theirs[0]) for entry in mine)
            return bool(Counter(_content(entry, theirs[0]) for entry in theirs) - held)
    except ValueError:
        return path.stat().st_size > 0


def _content(entry: dict[str, Any], example: dict[str, Any]) -> tuple[Any, ...]:
    """What a result says about the inputs and features that `example` has, and its notes."""
    x = [entry["x"][name] for name in example["x"]]
    features = [entry["features"][name] for name in example["features"]]
    info = {key: value for key, value in entry.get("info", {}).items() if value is not None}
    return *x, entry["objective"], *features, json.dumps(info, sort_keys=True)


def read(path: str | PathLike[str], space: Space | None = None) -> FileSnapshot:
    """A saved study. If its `space` is given, that is used, and must be the one described."""
    document, stamp = _document(path)
    with loading(path):
        if space is None:
            space = _space(document["space"])
        elif not isinstance(space, Space) or _describe(space) != document["space"]:
            raise ValueError("space= is not what the study was run with")
        space = space.with_retired(
            {name: dict(pairs) for name, pairs in document["retired"].items()}
        )
        features = document["niches"]
        labels = {f["name"]: f["labels"] for f in features if f["labels"] is not None}
        niches = Niches(
            {f["name"]: f.get("classes") or f["boundaries"] for f in features}, labels=labels
        )
        code = {key: document[key] for key in CODE}
        problem = Problem(document["algorithm"], document["options"], code, space, niches)
        return FileSnapshot(problem, _state(document, space, niches), stamp)


def differences(problem: Problem, path: str | PathLike[str]) -> list[str]:
    """The options and other parts of `problem` that the study in a file does not share."""
    saved, wanted = _document(path)[0], _heading(problem)
    wanted |= wanted.pop("options")
    saved |= saved["options"] if isinstance(saved.get("options"), dict) else {}
    return [key for key in wanted if saved.get(key) != wanted[key]]


@contextmanager
def loading(path: str | PathLike[str]) -> Iterator[None]:
    """Turns whatever a damaged file causes into a ValueError that names the file."""
    try:
        yield
    except KeyError as error:
        raise ValueError(f"cannot load {path}: it is damaged, and lacks {error}") from None
    except (TypeError, AttributeError, IndexError, OverflowError, RecursionError) as error:
        raise ValueError(f"cannot load {path}: it is damaged ({error})") from error
    except ValueError as error:
        raise ValueError(f"cannot load {path}: {str(error)[:500]}") from None


def _document(path: str | PathLike[str]) -> tuple[dict[str, Any], bytes]:
    """The contents of a file that says it is a study, in the current version, and its stamp."""
    document, stamp = read_json(path)
    if not isinstance(document, dict) or document.get("format") != FORMAT:
        raise ValueError(f'{path} is not a bopelites study: it lacks "format": "{FORMAT}"')
    if (version := whole(document.get("version"), f"the version in {path}", 1)) > VERSION:
        raise ValueError(
            f"{path} has format version {version}, which is newer than this bopelites reads "
            f"({VERSION}): upgrade bopelites"
        )
    if version < 3:
        with loading(path):
            _mark_blanks(document["evaluations"])
    return {"acquisition": None, "cancelled": [], "withdrawn": [], "retired": {}} | document, stamp


def _mark_blanks(evaluations: list[dict[str, Any]]) -> None:
    """Before version 3, only its reason shows that a failure may have been a blank cell."""
    for told in evaluations:
        if BLANKS.fullmatch(told["reason"]):
            told["missing"] = "blank"


def _given(**entries: Any) -> dict[str, Any]:
    """The entries that hold something. The rest are left out of the file, as in version 1."""
    return {key: value for key, value in entries.items() if value}


def _heading(problem: Problem) -> dict[str, Any]:
    niches = problem.niches
    return {
        "algorithm": problem.algorithm,
        "options": problem.options,
        **{key: problem.code.get(key) for key in CODE},
        "space": _describe(problem.space),
        "retired": {
            name: [[choice, code] for choice, code in choices.items()]
            for name, choices in problem.space.retired.items()
        },
        "niches": [
            {"name": name, "boundaries": cut.tolist(), "labels": niches.labels.get(name)}
            | _given(classes=niches.classes.get(name))
            for name, cut in zip(niches.names, niches.boundaries)
        ],
    }


def _state(document: dict[str, Any], space: Space, niches: Niches) -> State:
    def proposal(asked: Any) -> Proposal:
        if whole(asked["aim"], "aim", -1) >= len(niches):
            raise ValueError(f"aim must be one of the {len(niches)} niches, got {asked['aim']}")
        crashes = whole(asked.get("crashes", 0), "crashes")
        row, info = space.rows([dict(asked["x"])])[0], notes(asked.get("info"), 1)[0]
        return Proposal(row, asked["aim"], crashes, info)

    def evaluation(told: Any) -> Evaluation:
        features = by_name(told["features"], niches.names, "features")
        values = [told["objective"], *map(niches.code, niches.names, features)]
        outputs = floats(values, "a result", finite=False).reshape(len(values))
        if np.isinf(outputs).any():
            raise ValueError(f"a result must be a finite number or null, got {values}")
        asked = None if told["proposal"] is None else proposal(told["proposal"])
        row, info = space.rows([dict(told["x"])])[0], notes(told.get("info"), 1)[0]
        missing = told.get("missing", "failed")
        if missing not in get_args(Missing):
            raise ValueError(f"missing must be one of {get_args(Missing)}, got {missing!r}")
        return Evaluation(row, outputs, str(told["reason"]), asked, info, missing)

    within_limit(len(document["evaluations"]) + len(document["pending"]), "evaluations", "it")
    return State(
        [evaluation(told) for told in document["evaluations"]],
        [proposal(asked) for asked in document["pending"]],
        whole(document["asked"], "asked"),
        space.rows(list(document["leads"]), "leads"),
        [proposal(asked) for asked in document["cancelled"]],
        [evaluation(told) for told in document["withdrawn"]],
    )


def _describe(space: Space) -> dict[str, Any]:
    if isinstance(space, Pool):
        return _describe_pool(space)
    rules = space.constraints
    more = _given(linear=[asdict(each) for each in rules.linear], predicates=len(rules.predicates))
    if isinstance(space, Box):
        return {"type": "box", "bounds": [[k.low, k.high] for k in space.inputs.values()]} | more
    names = {kind: name for name, kind in KINDS.items()}
    inputs = [
        {"name": name, "type": names[type(kind)]}
        | {key: value for key, value in asdict(kind).items() if value is not None}
        for name, kind in space.inputs.items()
    ]
    return {"type": "space", "inputs": inputs} | more


def _describe_pool(space: Pool) -> dict[str, Any]:
    columns: list[dict[str, Any]] = [
        {"name": name, "choices": None if name == space.id else getattr(kind, "choices", None)}
        for name, kind in space.inputs.items()
    ]
    pool = {"type": "pool", "named": space.named, "columns": columns} | _given(id=space.id)
    if space.listed.size > STORED_CELLS:
        checksum = hashlib.sha256(np.ascontiguousarray(space.listed).data)
        if kind := space.naming:
            checksum.update(repr(kind.choices).encode())
        return pool | {"sha256": checksum.hexdigest()}
    for column, values in zip(columns, space.columns(space.listed).values()):
        column["values"] = values
    return pool


def _space(described: dict[str, Any]) -> Space:
    if described.get("predicates"):
        raise ValueError("its constraints include functions: give the same space again as space=")
    linear = [Linear(**each) for each in described.get("linear", [])]
    if described["type"] == "box":
        return Box(described["bounds"], constraints=linear)
    if described["type"] == "space":
        inputs = [dict(entry) for entry in described["inputs"]]
        kinds = {e.pop("name"): KINDS[e.pop("type")](**e) for e in inputs}
        return Space(kinds, constraints=linear)
    if "sha256" in described:
        raise ValueError("its pool was too large to store: give the same pool again as space=")
    table = {}
    for column in described["columns"]:
        values = column["values"]
        if column["choices"] is not None:
            values = pd.Categorical(np.array(values, dtype=object))
        table[column["name"]] = values
    if not described["named"]:
        return Pool(np.transpose(list(table.values())))
    with warnings.catch_warnings(action="ignore"):  # any slips were reported when it was made
        return Pool(pd.DataFrame(table), id=described.get("id"))
