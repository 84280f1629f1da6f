"""Rows of cells, which is what a text file and a workbook have in common, and their limits."""

import unicodedata
from collections.abc import Iterable
from typing import Any

MOST_BYTES, MOST_CELLS = 50 * 2**20, 2_000_000
RawRows = list[list[Any]]  # an empty cell is "", and an empty row is []


def tidy_rows(rows: Iterable[Iterable[Any]], name: Any) -> RawRows:
    """The rows with their text tidied. Empty rows keep their place, and count towards no limit."""
    grid: RawRows = []
    width = height = 0
    for row in rows:
        cells = [_tidied(cell) for cell in row]
        if cells.count("") == len(cells):
            grid.append([])
            continue
        grid.append(cells)
        width, height = max(width, len(cells)), height + 1
        require_few_cells(width * height, name)
    return grid


def require_few_cells(count: int, name: Any) -> None:
    """Refuse a table that is past the limit."""
    if count > MOST_CELLS:
        raise ValueError(f"{name} is too large: the limit is {MOST_CELLS:,} cells")


def columns_of(rows: RawRows) -> RawRows:
    """The columns, in which the short rows have empty cells."""
    width = max(map(len, rows))
    return [list(column) for column in zip(*(row + [""] * (width - len(row)) for row in rows))]


def _tidied(cell: Any) -> Any:
    if isinstance(cell, str):
        return unicodedata.normalize("NFC", cell).strip()
    return "" if cell is None else cell
