"""Signs that a table was read from its file in the wrong way, or holds more than its data."""

import re
import unicodedata
import warnings
from collections.abc import Collection, Hashable
from typing import Any

import numpy as np
import pandas as pd

from ..notation import Mask
from .values import NUMBER_LIKE, cure, folded, is_blank

# If a table's only column has one of these in its name and its first row, it was not split.
SEPARATORS = ";\t,|"
# A table with more slips than this would bury the user in warnings.
MAX_WARNINGS = 10

TOTAL_LABEL = re.compile(r"(grand |sub)?totals?( ?\(.*\))?|gesamt")
# The other labels of a summary row, each with the statistic that it holds of the rows above it.
STATISTIC_OF_LABEL = {
    "sum": "sum",
    "summe": "sum",
    "σ": "sum",  # Labels are compared in lower case, so this is also Σ.
    "mean": "mean",
    "average": "mean",
    "avg": "mean",
    "mittelwert": "mean",
    "sd": "std",
    "std": "std",
    "stdev": "std",
    "std dev": "std",
    "standard deviation": "std",
    "median": "median",
    "min": "min",
    "max": "max",
}
# Summaries stand below the data, so only this many rows at the end of a table are examined.
MAX_SUMMARY_ROWS = 6
# It takes this many rows of data for a statistic to differ from the data themselves.
MIN_DATA_ROWS = 2
# A summary may be rounded, so it need only agree with the data to within this share.
SUMMARY_TOLERANCE = 0.03

SPREADSHEET_ERRORS = ("#DIV/0!", "#VALUE!", "#REF!", "#NAME?", "#NUM!")
# After "=", a formula has a cell, a function, a digit or a bracket. A name such as "=O" has none.
FORMULA = re.compile(r"=(\$?[A-Z]{1,3}\$?\d|[A-Z]+\(|[\d(])")


def check_candidates(table: pd.DataFrame, id: str | None) -> None:
    """Refuse a pool whose columns were not split, and warn of what is probably a slip."""
    _refuse_unsplit(table)
    slips = []
    for position, label in summary_rows(table).items():
        row = table.index[position]
        slips.append(f"has a row {label!r}, which counts as a candidate: drop row {row}")
    for name, column in table.items():
        if name != id:
            slips += _slips_in_column(column, name)
    for slip in slips[:MAX_WARNINGS]:
        warnings.warn(f"candidates {slip}", stacklevel=3)


def _refuse_unsplit(table: pd.DataFrame) -> None:
    if len(table.columns) != 1:
        return
    header = table.columns[0]
    # If the rows have more cells than the header, pandas puts the first of them in the index.
    first_row = [table.index[0], table.iloc[0, 0]]
    for separator in SEPARATORS:
        in_first_row = any(separator in str(cell) for cell in first_row)
        if separator in header and in_first_row:
            raise ValueError(
                f"candidates has the one column {header!r}, so its file was not split at "
                f"{separator!r}. Read the file with bop.read_table."
            )


def _slips_in_column(column: pd.Series, name: str) -> list[str]:
    """Describe a column that has no header, and any choice that is spelt in two ways."""
    slips = []
    if name.startswith("Unnamed: "):
        slips.append(f"has a column {name!r}, which is modelled: drop it if it counts the rows")
    if column.dtype.kind in "iufb":  # Numbers and booleans have no spelling.
        return slips

    first_spellings: dict[str, str] = {}
    for value in column.drop_duplicates().tolist():
        if not isinstance(value, str):
            continue
        normalised = unicodedata.normalize("NFKC", folded(value)).rstrip(".")
        first = first_spellings.setdefault(normalised, value)
        if first != value:
            slips.append(f"has {first!r} and {value!r} in {name!r}, as two choices")
    return slips


def summary_rows(table: pd.DataFrame, choices: Collection[Any] = ()) -> dict[int, str]:
    """Return the position and the label of each last row that sums up the rows above it.

    A word is no label if it is among the known `choices`, or if its column has it in the data.
    """
    found: dict[int, str] = {}
    start = max(len(table) - MAX_SUMMARY_ROWS, MIN_DATA_ROWS)
    for i in range(start, len(table)):
        first_summary = min(found, default=i)
        data = table.iloc[:first_summary]
        cells = table.iloc[i]
        # The label may stand in any cell, or in the index.
        for j, word in enumerate([*cells, table.index[i]]):
            label = folded(word).rstrip(":.")
            if not _is_summary_label(label) or word in choices:
                continue
            is_cell = j < len(cells)
            if is_cell and word in set(data.iloc[:, j]):
                continue
            if _is_summary(cells, label, data, follows_summary=bool(found)):
                found[i] = word
    return found


def _is_summary_label(label: str) -> bool:
    return label in STATISTIC_OF_LABEL or bool(TOTAL_LABEL.fullmatch(label))


def _is_summary(cells: pd.Series, label: str, data: pd.DataFrame, follows_summary: bool) -> bool:
    """Decide whether a row with a summary's label is one. The label alone could be a choice."""
    if label not in STATISTIC_OF_LABEL:
        # This is a total. One sum that agrees is enough, and so is a gap where the data have none.
        column_has_gaps = data.map(is_blank).any()
        new_gaps = cells.map(is_blank) & ~column_has_gaps
        agrees = _agreement(cells, data, "sum")
        return bool(new_gaps.any() or agrees.any())
    if follows_summary:
        return True
    if label in ("min", "max"):
        # A real row called "max" may well hold the greatest values, so its numbers prove nothing.
        return False
    agrees = _agreement(cells, data, STATISTIC_OF_LABEL[label])
    return len(agrees) > 0 and bool(agrees.all())


def _agreement(cells: pd.Series, data: pd.DataFrame, statistic: str) -> Mask:
    """Return whether each number in `cells` is the `statistic` of its column in `data`.

    Columns that never vary are left out, since any further row would agree with their mean.
    """
    numbers = data.apply(pd.to_numeric, errors="coerce").astype(float)
    row = pd.to_numeric(cells, errors="coerce").to_numpy(float)
    expected = numbers.agg(statistic).to_numpy()
    agrees = np.isclose(row, expected, rtol=SUMMARY_TOLERANCE)
    varies = (numbers.nunique() > 1).to_numpy()
    return agrees[varies & ~np.isnan(row)]


def without_summary_rows(
    table: pd.DataFrame, name: object, choices: Collection[Any] = ()
) -> pd.DataFrame:
    """Return the table without its summary rows, and warn of each.

    The warnings call the table `name`. Words among the `choices` never label a summary.
    """
    found = summary_rows(table, choices)
    for label in found.values():
        warnings.warn(f"{name} has a row {label!r} below its data, which is left out", stacklevel=3)
    is_summary = np.isin(np.arange(len(table)), list(found))
    return table[~is_summary]


def refuse_text_numbers(column: pd.Series, name: str) -> None:
    """Stop if a column that would become a category is mostly numbers, or a formula's errors."""
    distinct = column.unique()
    values = [value for value in distinct if not is_blank(value)]
    words = [value for value in values if not NUMBER_LIKE.fullmatch(str(value))]
    errors = [word for word in words if _is_error_or_formula(word)]
    n_numbers = len(values) - len(words)
    mostly_numbers = n_numbers > 0 and n_numbers >= len(words)
    if not errors and not mostly_numbers:
        return

    # The message shows the cell that most likely kept the column from being read as numbers.
    texts = [value for value in distinct if isinstance(value, str)]
    with_commas = [text for text in texts if "," in text]
    blanks = [text for text in texts if is_blank(text)]
    suspects = [*errors, *words, *with_commas, *blanks, *texts, *values]
    culprit = suspects[0]
    row = (column == culprit).idxmax()
    raise ValueError(
        f"{name} should hold numbers, and has the text {culprit!r} in row {row}. {cure(culprit)}. "
        "If they are names of categories, say so with .astype('category')."
    )


def _is_error_or_formula(cell: Hashable) -> bool:
    return cell in SPREADSHEET_ERRORS or bool(FORMULA.match(str(cell)))
