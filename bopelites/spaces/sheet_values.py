"""What a cell of a spreadsheet means as a value, without guessing."""

import re
import unicodedata
from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

NUMBER_LIKE = re.compile(r"[(\s$€£'+\-−]*[.,]?\d[\d\s.,'’]*(e[+\-−]?\d+)?[\s$€£%)\-]*", re.I)
MISSING = {"", "nan", "na", "n/a", "#n/a", "<na>", "none", "null"}
NUMBERS = {  # by decimal mark. The other mark, a space or an apostrophe may part the thousands.
    mark: re.compile(
        rf"[+-]?(?=[{mark}]?\d)(\d*|[1-9]\d{{0,2}}(?P<gap>[{other} '’])\d{{3}}((?P=gap)\d{{3}})*)"
        rf"([{mark}]\d*)?(e[+-]?\d+)?|[+-]?inf(inity)?"
    )
    for mark, other in (".,", ",.")
}


def folded(value: Any) -> str:
    """Text as a person compares it: without case, stray spaces or a byte-order mark."""
    text = unicodedata.normalize("NFC", str(value)).replace("\ufeff", "")
    return " ".join(text.split()).casefold()


def blank(value: Any) -> bool:
    """Whether a cell is empty, or says that its value is missing."""
    return bool(pd.isna(value)) or folded(value) in MISSING


def readings(cell: Any) -> dict[str, float]:
    """The number that a cell of text is with each decimal mark, if it is one."""
    text = folded(cell).replace("−", "-") if isinstance(cell, str) else ""
    return {
        mark: float(re.sub(rf"[^\w+\-{mark}]", "", text).replace(",", "."))
        for mark, pattern in NUMBERS.items()
        if pattern.fullmatch(text)
    }


def is_number(cell: Any) -> bool:
    """Whether a cell is a number, or text that can be read as one."""
    return isinstance(cell, int | float) or bool(readings(cell))


def marks_shown(cells: Sequence[Any]) -> set[str]:
    """The decimal marks without which some cell would be no number. A counter's "1." shows none."""
    marks = set[str]()
    for cell in set(cells):
        found = readings(cell)
        if len(found) == 1 and not cell.rstrip().endswith((".", ",")):
            marks.update(found)
    return marks


def cure(cell: Any) -> str:
    """What to do about text where a number should be."""
    text = str(cell).strip()
    if readings(cell):
        return "Read the file with bop.read_table and decimal=',' or '.', or use pd.to_numeric"
    if text.endswith("%") and readings(text[:-1]):
        return (
            "A percentage may mean the number before the sign, or a hundredth of it. "
            "Write the one that you mean, without the sign"
        )
    if text.startswith("="):
        return "That formula was never calculated: open the file, recalculate it, and save"
    if text.startswith("#"):
        return "Put a number there, or empty the cell"
    return "Put a number there, or empty the cell. If the row holds units, drop it"


def read_number(value: Any, where: str, points: bool = True) -> Any:
    """A cell as a number, or None if it is empty. `points` are known to be decimal points."""
    if blank(value):
        return None
    if not isinstance(value, str):
        return value
    found = readings(value)
    if len(set(found.values())) > 1 and not (points and "." in value):
        either = " or ".join(f"{number:g}" for number in sorted(found.values()))
        raise ValueError(f"{where} holds the text {value!r}, which is {either}. {cure(value)}.")
    if "." not in found:
        raise ValueError(f"{where} holds the text {value!r}. {cure(value)}.")
    return found["."]


def find_choice(value: Any, choices: Sequence[Any]) -> list[Any]:
    """The choices that a cell may mean, although True may have become TRUE, and "01" become 1.0."""

    def meaning(cell: Any) -> Any:
        try:
            return None if blank(cell) else float(cell)
        except ValueError:
            return {"true": 1.0, "false": 0.0}.get(folded(cell), folded(cell))

    value = value.item() if isinstance(value, np.generic) else value
    if isinstance(value, int | float) and value not in choices:  # 1.1 may have been "1.10"
        return [choice for choice in choices if meaning(choice) == meaning(value)]
    for form in (str, lambda cell: str(cell).strip(), meaning):
        if len(found := [choice for choice in choices if form(choice) == form(value)]) == 1:
            break
    return found


def read_choice(value: Any, choices: Sequence[Any], where: str) -> Any:
    """The one choice that a cell means."""
    if len(found := find_choice(value, choices)) != 1:
        advice = ". Read that column as text, with read_table's text=" * bool(found)
        raise ValueError(
            f"{where} holds {value!r}, which is not clearly one of {found or list(choices)}{advice}"
        )
    return found[0]
