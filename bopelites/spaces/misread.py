"""Signs that a table was read from its file in the wrong way, or holds more than its data."""

import re
import unicodedata
import warnings
from collections.abc import Collection
from typing import Any

import numpy as np
import pandas as pd

from .sheet_values import NUMBER_LIKE, blank, cure, folded

TOTAL = re.compile(r"(grand |sub)?totals?( ?\(.*\))?|gesamt")
SUMMARIES = {  # what a row may be called, and how its numbers then follow from those above
    **dict.fromkeys(["sum", "summe", "σ"], "sum"),
    **dict.fromkeys(["mean", "average", "avg", "mittelwert"], "mean"),
    **dict.fromkeys(["sd", "std", "stdev", "std dev", "standard deviation"], "std"),
    **{word: word for word in ["median", "min", "max"]},
}
ERRORS = ("#DIV/0!", "#VALUE!", "#REF!", "#NAME?", "#NUM!")
FORMULA = re.compile(r"=(\$?[A-Z]{1,3}\$?\d|[A-Z]+\(|[\d(])")  # and not a name such as "=O"


def check_candidates(table: pd.DataFrame, id: str | None) -> None:
    """Refuse a pool whose columns were not split, and warn of what is probably a slip."""
    first, cells = table.columns[0], [table.index[0], table.iloc[0, 0]]
    for separator in ";\t,|" if len(table.columns) == 1 else "":
        if separator in first and any(separator in str(cell) for cell in cells):
            raise ValueError(
                f"candidates has the one column {first!r}, so its file was not split at "
                f"{separator!r}. Read the file with bop.read_table."
            )
    slips = [
        f"has a row {word!r}, which counts as a candidate: drop row {table.index[i]}"
        for i, word in totals(table).items()
    ]
    for name, column in table.items():
        if name.startswith("Unnamed: ") and name != id:
            slips.append(f"has a column {name!r}, which is modelled: drop it if it counts the rows")
        if column.dtype.kind not in "iufb" and name != id:
            spellings: dict[str, str] = {}
            for value in column.drop_duplicates().tolist():
                key = unicodedata.normalize("NFKC", folded(value)).rstrip(".")
                if isinstance(value, str) and (other := spellings.setdefault(key, value)) != value:
                    slips.append(f"has {other!r} and {value!r} in {name!r}, as two choices")
    for slip in slips[:10]:
        warnings.warn(f"candidates {slip}", stacklevel=3)


def totals(table: pd.DataFrame, choices: Collection[Any] = ()) -> dict[int, str]:
    """The last rows that sum up those above them: their positions, and what they are called.

    Such a word may also be a choice, so the numbers must agree, or a total must have gaps.
    """
    found: dict[int, str] = {}
    for i in range(max(len(table) - 6, 2), len(table)):
        above, cells = table.iloc[: min(found, default=i)], table.iloc[i]
        for j, word in enumerate([*cells, table.index[i]]):
            total = TOTAL.fullmatch(key := folded(word).rstrip(":."))
            if not (total or key in SUMMARIES) or word in choices:
                continue
            if j < len(cells) and word in set(above.iloc[:, j]):
                continue
            numbers = above.apply(pd.to_numeric, errors="coerce").astype(float)
            row = pd.to_numeric(cells, errors="coerce").to_numpy(float)
            telling = (numbers.nunique() > 1).to_numpy() & ~np.isnan(row)
            expected = numbers.agg(SUMMARIES.get(key, "sum")).to_numpy()
            agrees = np.isclose(row, expected, rtol=0.03)[telling]
            gaps = (cells.map(blank) & ~above.map(blank).any()).any()
            sure = len(agrees) and agrees.all() and (found or key not in ("min", "max"))
            if sure or (found and key in SUMMARIES) or (total and (gaps or agrees.any())):
                found[i] = word
    return found


def without_totals(table: pd.DataFrame, name: Any, choices: Collection[Any] = ()) -> pd.DataFrame:
    """The table less any rows of totals, with a warning for each. `choices` are known words."""
    found = totals(table, choices)
    for word in found.values():
        warnings.warn(f"{name} has a row {word!r} below its data, which is left out", stacklevel=3)
    return table[~np.isin(np.arange(len(table)), list(found))]


def refuse_text_numbers(column: pd.Series, name: str) -> None:
    """Stop if a column that would become a category is mostly numbers, or a formula's errors."""
    values = [value for value in column.unique() if not blank(value)]
    words = [value for value in values if not NUMBER_LIKE.fullmatch(str(value))]
    errors = [word for word in words if word in ERRORS or FORMULA.match(str(word))]
    if errors or (len(words) < len(values) and 2 * len(words) <= len(values)):
        texts = [value for value in column.unique() if isinstance(value, str)]
        suspects = [t for t in texts if "," in t] + [t for t in texts if blank(t)]
        culprit = [*errors, *words, *suspects, *texts, *values][0]
        raise ValueError(
            f"{name} should hold numbers, and has the text {culprit!r} in row "
            f"{(column == culprit).idxmax()}. {cure(culprit)}. "
            "If they are names of categories, say so with .astype('category')."
        )
