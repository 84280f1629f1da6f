"""Checks on the arguments that several plots take."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from ..checks import LIMITS
from ..diagnostics.fitted import require_study
from ..notation import Array
from ..sheets.values import is_nothing
from ..study.optimizer import Optimizer


def require_models(opt: Optimizer) -> None:
    """Refuse anything but a study that is small enough to model."""
    require_study(opt)
    limit = LIMITS["modelled evaluations"]
    if len(opt.record) > limit:
        raise ValueError(
            f"this plot needs models, and {len(opt.record):,} evaluations are past their limit of "
            f"{limit:,}: plots.archive, plots.parallel and plots.progress need none"
        )


def position_of(name: str, names: Sequence[str], headers: Sequence[str], argument: str) -> int:
    """Return the position of an input or output, which may go by its header or its own name."""
    for known in (headers, names):
        if name in known:
            return known.index(name)
    raise ValueError(f"{argument} must be one of {list(headers)}, got {name!r}")


def chosen_inputs(opt: Optimizer, inputs: Sequence[str] | None) -> list[int]:
    """Return the positions of the named inputs, or of all that are modelled and can vary."""
    cube = opt.space.cube
    if inputs is None:
        can_vary = (cube.high > cube.low) & ~cube.unmodelled
        return [j for j in range(cube.d) if can_vary[j]]
    names = [inputs] if isinstance(inputs, str) else list(inputs)
    headers = opt.columns.inputs
    positions = [position_of(name, opt.space.names, headers, "each of inputs") for name in names]
    if len(set(positions)) < len(positions):
        raise ValueError(f"inputs must be different, got {names}")
    for j in positions:
        if cube.unmodelled[j]:
            raise ValueError(f"{headers[j]!r} only names the pool's rows: leave it out of inputs")
    return positions


def require_columns(table: pd.DataFrame, headers: Sequence[str]) -> None:
    """Refuse a `table` that lacks any of these columns."""
    if not isinstance(table, pd.DataFrame):
        raise ValueError(f"table must be a DataFrame such as elites, got a {type(table).__name__}")
    missing = [header for header in headers if header not in table]
    if missing:
        raise ValueError(f"table must have the columns of elites, and it lacks {missing}")


def input_codes(opt: Optimizer, j: int, column: pd.Series) -> Array:
    """Return the code of each value of input `j` in a table, or NaN where it does not apply."""
    kind = opt.space.inputs[opt.space.names[j]]
    where = f"table[{opt.columns.inputs[j]!r}]"
    codes = [np.nan if kind.when and is_nothing(v) else kind.code(v, where) for v in column]
    return np.array(codes, dtype=float)
