"""Rows of cells, which is what a text file and a workbook have in common, and their limits."""

import datetime
import unicodedata
from collections.abc import Iterable
from os import PathLike
from typing import TypeAlias

FilePath: TypeAlias = str | PathLike[str]
# Every cell of a text file is text. A workbook also has numbers, dates and times.
Cell: TypeAlias = str | float | datetime.date | datetime.time | datetime.timedelta
# An empty cell is "", and an empty row is [].
RawRows: TypeAlias = list[list[Cell]]

# A sheet is held in memory as Python objects, so one that is past either limit is refused.
MOST_BYTES = 50 * 2**20
MOST_CELLS = 2_000_000


class Percentage(float):
    """A number that a workbook shows as a percentage. It is 0.35 where the sheet shows 35%."""


def tidy_rows(rows: Iterable[Iterable[Cell | None]], name: FilePath) -> RawRows:
    """The rows with their text tidied. Empty rows keep their place, and count towards no limit."""
    grid: RawRows = []
    width = 0
    height = 0
    for row in rows:
        cells = [_tidied(cell) for cell in row]
        if count_filled(cells) == 0:
            grid.append([])
            continue
        grid.append(cells)
        width = max(width, len(cells))
        height += 1
        require_few_cells(width * height, name)
    return grid


def require_few_cells(count: int, name: FilePath) -> None:
    """Refuse a table that has more than `MOST_CELLS` cells."""
    if count > MOST_CELLS:
        raise ValueError(f"{name} is too large: the limit is {MOST_CELLS:,} cells")


def count_filled(cells: list[Cell]) -> int:
    """How many of the cells are not empty."""
    return len(cells) - cells.count("")


def padded(rows: RawRows) -> RawRows:
    """The rows, with empty cells added to make each as long as the longest."""
    width = max(map(len, rows))
    return [row + [""] * (width - len(row)) for row in rows]


def columns_of(rows: RawRows) -> RawRows:
    """The columns, in which the short rows have empty cells."""
    return [list(column) for column in zip(*padded(rows))]


def _tidied(cell: Cell | None) -> Cell:
    """The cell without spaces around it, and with each accent joined to its letter."""
    if isinstance(cell, str):
        return unicodedata.normalize("NFC", cell).strip()
    return "" if cell is None else cell
