"""`read_table`: from the cells of a lab's file to a clean table."""

import warnings
from collections import Counter
from collections.abc import Collection
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from ..checks import whole
from ..spaces.misread import without_totals
from ..spaces.sheet_values import folded, is_number
from . import raw_rows
from .delimited import read_text
from .encodings import decoded
from .headers import find_header, holds_units
from .numbers import Table, with_numbers
from .raw_rows import RawRows
from .workbooks import read_workbook


def read_table(
    path: str | PathLike[str],
    *,
    decimal: str | None = None,
    encoding: str | None = None,
    sep: str | None = None,
    sheet: str | None = None,
    header: int | None = None,
    text: Collection[str] = (),
) -> pd.DataFrame:
    """A CSV or xlsx file as it was saved, of up to 50 MB and 2,000,000 cells, for `tell` or `Pool`.

    It finds the encoding, the separator, the decimal mark and the header. Titles, empty rows and
    spaces around a cell are dropped, and so is a row of units or of totals, with a warning. Where
    the file leaves something in doubt, the error names the option to give.

    A cell that is no number stays text. So does a column of codes (007, 1A1, 2E3), one with a
    header such as "lot" or "id" unless it holds only whole numbers, and a workbook's column of
    text cells.

    Parameters
    ----------
    decimal : {".", ","}, optional
        The decimal mark. With it, numbers that a workbook stores as text are read too.
    encoding : str, optional
        That of a text file, such as ``"cp1250"``. A guess that is in doubt draws a warning.
    sep : str, optional
        The character between the cells of a text file.
    sheet : str, optional
        For a workbook that holds several tables.
    header : int, optional
        The row of the column names, counted from 1 as a spreadsheet does.
    text : list of str, optional
        Columns that stay as they are written, such as versions like "1.10" under any header.
    """
    if decimal not in (None, ".", ","):
        raise ValueError(f"decimal must be '.' or ',', got {decimal!r}")
    grid, sep = _read_grid(path, encoding, sep, sheet)
    if not any(grid):
        raise ValueError(f"{path} is empty")
    top = find_header(grid, path) if header is None else whole(header, "header", 1) - 1
    names = grid[top] if top < len(grid) else []
    if not names or (header is None and all(is_number(name) or name == "" for name in names)):
        raise ValueError(f"{path} has no column names in row {top + 1}: add them, or give header=")

    columns = _named_columns(names, _body(grid, top, sep, path))
    text = [text] if isinstance(text, str) else text
    if not set(text) <= set(columns):
        raise ValueError(f"text must name some of the columns {list(columns)}, got {text!r}")
    columns = with_numbers(columns, text, decimal, sep, path)
    table = without_totals(pd.DataFrame(columns, dtype=object), path)
    return pd.DataFrame(
        {name: _typed(cells.tolist(), name in text) for name, cells in table.items()}
    )


def _read_grid(
    path: str | PathLike[str], encoding: str | None, sep: str | None, sheet: str | None
) -> tuple[RawRows, str | None]:
    """The file's cells, and the separator if it is text. Its contents decide, not its name."""
    with open(Path(path), "rb") as file:
        content = file.read(raw_rows.MOST_BYTES + 1)
    if len(content) > raw_rows.MOST_BYTES:
        raise ValueError(f"{path} is too large: the limit is {raw_rows.MOST_BYTES:,} bytes")
    if content.startswith(b"\xd0\xcf\x11\xe0"):
        raise ValueError(f"{path} is an old or a locked workbook: save it as xlsx or CSV")
    if content.startswith(b"PK\x03\x04"):
        return read_workbook(content, sheet, path), None
    return read_text(decoded(content, encoding, path), sep, path)


def _body(grid: RawRows, top: int, sep: str | None, path: Any) -> RawRows:
    """The rows of data below the header, which is at position `top`."""
    rows = []
    for number, row in enumerate(grid[top + 1 :], start=top + 2):
        if sep and any(row[len(grid[top]) :]):
            raise ValueError(
                f"row {number} of {path} has more cells than its header in row {top + 1}, when "
                f"split at {sep!r}. Quote any cell that holds one, or give sep= or header=."
            )
        if row:
            rows.append(row)
    if rows and holds_units(rows[0], rows[1:]):
        units = [cell for cell in rows.pop(0) if cell != ""]
        warnings.warn(f"{path} has a row of units, {units}, which is left out", stacklevel=3)
    return rows


def _named_columns(names: list[Any], rows: RawRows) -> Table:
    """The columns that hold anything. Missing and repeated names are filled in as pandas does."""
    columns, seen = {}, Counter[str]()
    for j, (name, *cells) in enumerate(raw_rows.columns_of([names, *rows])):
        if name != "" or any(cell != "" for cell in cells):
            name = str(name) or f"Unnamed: {j}"
            columns[f"{name}.{seen[name]}" if seen[name] else name] = cells
            seen[name] += 1
    return columns


def _typed(cells: list[Any], is_text: bool) -> pd.Series:
    """A column of booleans, whole numbers, numbers or text, with NaN where a cell is empty."""
    if cells and not is_text and {folded(cell) for cell in set(cells)} <= {"true", "false"}:
        return pd.Series([folded(cell) == "true" for cell in cells])
    column = pd.Series([np.nan if cell == "" else cell for cell in cells])
    if column.dtype == float and (column.abs() < 2**53).all() and (column == column.round()).all():
        return column.astype(np.int64)
    return column
