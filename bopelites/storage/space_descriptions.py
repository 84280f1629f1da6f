"""A search space as the plain values that a study file holds, and the space that they describe."""

import hashlib
import warnings
from dataclasses import asdict
from typing import Any

import numpy as np
import pandas as pd

from ..spaces.constraints import Linear
from ..spaces.inputs import Categorical, Integer, Ordinal, Real
from ..spaces.pool import Pool
from ..spaces.space import Box, Space
from .json_file import JsonObject, non_empty

KINDS = {"real": Real, "integer": Integer, "categorical": Categorical, "ordinal": Ordinal}
KIND_NAMES = {kind: name for name, kind in KINDS.items()}


def describe_space(space: Space, most_cells: int) -> JsonObject:
    """Describe a space. For a pool of more than `most_cells`, a checksum replaces the values."""
    if isinstance(space, Pool):
        return _describe_pool(space, most_cells)

    # A file cannot hold a function, so it holds only how many constraints are functions.
    constraints = non_empty(
        linear=[asdict(constraint) for constraint in space.constraints.linear],
        predicates=len(space.constraints.predicates),
    )
    if isinstance(space, Box):
        bounds = [[kind.low, kind.high] for kind in space.inputs.values()]
        return {"type": "box", "bounds": bounds, **constraints}
    inputs = [_describe_input(name, kind) for name, kind in space.inputs.items()]
    return {"type": "space", "inputs": inputs, **constraints}


def _describe_input(name: str, kind: Real | Categorical) -> JsonObject:
    description = {"name": name, "type": KIND_NAMES[type(kind)]}
    for key, value in asdict(kind).items():
        if value is not None:
            description[key] = value
    return description


def _describe_pool(pool: Pool, most_cells: int) -> JsonObject:
    columns: list[JsonObject] = []
    for name, kind in pool.inputs.items():
        choices = None
        if isinstance(kind, Categorical) and name != pool.id:
            choices = kind.choices
        columns.append({"name": name, "choices": choices})

    description: JsonObject = {"type": "pool", "named": pool.named, "columns": columns}
    description |= non_empty(id=pool.id)
    if pool.listed.size > most_cells:
        description["sha256"] = _checksum(pool)
    else:
        values_by_name = pool.columns(pool.listed)
        for column, values in zip(columns, values_by_name.values()):
            column["values"] = values
    return description


def _checksum(pool: Pool) -> str:
    """A checksum of the pool's candidates, and of their names if they have any."""
    candidates = np.ascontiguousarray(pool.listed)
    checksum = hashlib.sha256(candidates.data)
    if pool.naming:
        names = repr(pool.naming.choices)
        checksum.update(names.encode())
    return checksum.hexdigest()


def rebuild_space(description: JsonObject) -> Space:
    """The space that `describe_space` described, or an error if the description is not enough."""
    if description.get("predicates"):
        raise ValueError("its constraints include functions: give the same space again as space=")
    linear = [Linear(**arguments) for arguments in description.get("linear", [])]
    if description["type"] == "box":
        return Box(description["bounds"], constraints=linear)
    if description["type"] == "space":
        inputs = _rebuild_inputs(description["inputs"])
        return Space(inputs, constraints=linear)
    return _rebuild_pool(description)


def _rebuild_inputs(descriptions: list[JsonObject]) -> dict[str, Any]:
    inputs = {}
    copies = [dict(description) for description in descriptions]
    for arguments in copies:
        name = arguments.pop("name")
        kind = KINDS[arguments.pop("type")]
        inputs[name] = kind(**arguments)
    return inputs


def _rebuild_pool(description: JsonObject) -> Pool:
    if "sha256" in description:
        raise ValueError("its pool was too large to store: give the same pool again as space=")
    columns = {}
    for column in description["columns"]:
        values = column["values"]
        if column["choices"] is not None:
            values = pd.Categorical(np.array(values, dtype=object))
        columns[column["name"]] = values

    if not description["named"]:
        candidates = np.transpose(list(columns.values()))
        return Pool(candidates)
    # The user saw any warnings about this table when the pool was first made.
    with warnings.catch_warnings(action="ignore"):
        return Pool(pd.DataFrame(columns), id=description.get("id"))
