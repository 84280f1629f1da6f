"""The column of trial ids: what it is called in a study's tables, and reading it from a user's."""

import re
import warnings
from collections.abc import Iterable
from typing import Any

import numpy as np
import pandas as pd

from ...records.trial_ids import as_id
from ...sheets.values import folded, is_blank

HEADER = "trial_id"
GIVING_WAY = " (study)"
ANY_HEADER = re.compile(f"trial[ _-]?id({re.escape(GIVING_WAY)})*")
CELLS_SHOWN = 5  # a warning quotes at most this many cells


def free_header(header: str, users_headers: Iterable[str]) -> str:
    """The header for a column of ours. If the user has a column of that name, ours gives way."""
    taken = {folded(header) for header in users_headers}
    while header in taken:
        header += GIVING_WAY
    return header


def is_id_header(header: object) -> bool:
    """Whether a header is one that our ids may have, or a person's spelling of it."""
    return bool(ANY_HEADER.fullmatch(folded(header)))


def id_columns(table: pd.DataFrame) -> list[int]:
    """The positions of the columns that hold our ids. The user's own ids are no such column."""
    positions = []
    for j, header in enumerate(table.columns):
        if is_id_header(header) and any(map(as_id, table.iloc[:, j])):
            positions.append(j)
    return positions


def read_ids(table: pd.DataFrame) -> list[str]:
    """The id in each row, or "" if it has none. Of several columns, the last is the newest."""
    positions = id_columns(table)
    if positions:
        return [as_id(cell) for cell in table.iloc[:, positions[-1]]]
    if is_id_header(table.index.name):
        return [as_id(label) for label in table.index]
    return [""] * len(table)


def warn_of_mistyped_ids(table: pd.DataFrame) -> None:
    """Name the cells that stand among the ids, and are none."""
    for j in id_columns(table)[-1:]:
        others = [cell for cell in table.iloc[:, j] if not as_id(cell) and not is_blank(cell)]
        if others:
            warnings.warn(
                f"the column {table.columns[j]!r} holds {others[:CELLS_SHOWN]}, which bopelites "
                "did not give to any trial. Those rows are matched by their values.",
                stacklevel=5,
            )


def named_trials(x: Any) -> list[str] | None:
    """The ids, if `x` is one id, several, or rows of a table that all have one. Otherwise None."""
    if isinstance(x, pd.Series) and any(map(is_id_header, x.index)):
        x = x.to_frame().T
    if isinstance(x, pd.DataFrame):
        trial_ids = read_ids(x)
    elif isinstance(x, str):
        return [as_id(x) or x]  # text is no point, so the error can say that it is no id
    elif isinstance(x, list | tuple | set | pd.Series | np.ndarray) and np.iterable(x):
        trial_ids = [as_id(cell) for cell in x]
    else:
        return None
    return trial_ids if trial_ids and all(trial_ids) else None
