"""What a cell of a spreadsheet means as a value, without guessing."""

import re
import unicodedata
from collections.abc import Callable, Sequence
from typing import Any, TypeVar

import numpy as np
import pandas as pd

from ..checks import plain
from ..notation import Value

Choice = TypeVar("Choice")

# Text that a person would take for a number, even if it cannot be read as one: "(1,200)", "5 %".
NUMBER_LIKE = re.compile(
    r"[(\s$€£'+\-−]*"  # A bracket, a currency or a sign may come first.
    r"[.,]?\d[\d\s.,'’]*"  # The digits may have any marks between them.
    r"(e[+\-−]?\d+)?"  # An exponent may follow.
    r"[\s$€£%)\-]*",  # So may a currency, a percent sign, a bracket or a minus.
    re.IGNORECASE,
)
MISSING_WORDS = {"", "nan", "na", "n/a", "#n/a", "<na>", "none", "null"}
BOOLEAN_WORDS = {"true": 1.0, "false": 0.0}
BYTE_ORDER_MARK = "\ufeff"


def _number_pattern(decimal_mark: str, other_mark: str) -> re.Pattern[str]:
    """Build the pattern of a number that is written with `decimal_mark`.

    The other mark, a space or an apostrophe may separate the thousands, if it does so throughout.
    """
    sign = r"[+-]?"
    digit_ahead = rf"(?=[{decimal_mark}]?\d)"
    separator = rf"(?P<separator>[{other_mark} '’])"
    in_thousands = r"[1-9]\d{0,2}" + separator + r"\d{3}((?P=separator)\d{3})*"
    whole_part = rf"(\d*|{in_thousands})"
    fraction = rf"([{decimal_mark}]\d*)?"
    exponent = r"(e[+-]?\d+)?"
    finite = sign + digit_ahead + whole_part + fraction + exponent
    infinite = sign + "inf(inity)?"
    return re.compile(f"{finite}|{infinite}")


NUMBER_BY_DECIMAL_MARK = {
    ".": _number_pattern(".", other_mark=","),
    ",": _number_pattern(",", other_mark="."),
}


def folded(value: object) -> str:
    """Return text as a person compares it: without case, stray spaces or a byte-order mark."""
    text = unicodedata.normalize("NFC", str(value))
    words = text.replace(BYTE_ORDER_MARK, "").split()
    return " ".join(words).casefold()


def is_blank(value: object) -> bool:
    """Return whether a cell is empty, or says that its value is missing."""
    return bool(pd.isna(value)) or folded(value) in MISSING_WORDS


def is_nothing(value: Any) -> bool:
    """Return whether a value is None or NaN. Unlike for `is_blank`, no word counts."""
    return np.ndim(value) == 0 and bool(pd.isna(value))


def readings(cell: object) -> dict[str, float]:
    """Return the number that a cell of text means, for each decimal mark that makes it one.

    For example, "1,200" is 1200 with a decimal point, and 1.2 with a decimal comma.
    """
    if not isinstance(cell, str):
        return {}
    text = folded(cell).replace("−", "-")
    found = {}
    for mark, pattern in NUMBER_BY_DECIMAL_MARK.items():
        if pattern.fullmatch(text):
            without_separators = re.sub(rf"[^\w+\-{mark}]", "", text)
            found[mark] = float(without_separators.replace(",", "."))
    return found


def is_number(cell: object) -> bool:
    """Return whether a cell is a number, or text that can be read as one."""
    return isinstance(cell, int | float) or bool(readings(cell))


def decimal_marks_shown(cells: Sequence[Any]) -> set[str]:
    """Return the decimal marks without which some cell would not be a number.

    A mark at the end of a cell does not count, because "1." may only number a row.
    """
    marks = set[str]()
    for cell in set(cells):
        found = readings(cell)
        if len(found) != 1:
            continue
        ends_in_mark = cell.rstrip().endswith((".", ","))
        if not ends_in_mark:
            marks.update(found)
    return marks


def cure(cell: object) -> str:
    """Return advice on what to do about text where a number should be."""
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
    """Return a cell of text as a number, an empty cell as None, and any other cell as it is.

    `points` says that a point in the text is known to be a decimal point, so that "1.200" is 1.2.
    Errors call the cell `where`.
    """
    if is_blank(value):
        return None
    if not isinstance(value, str):
        return value
    found = readings(value)
    is_ambiguous = len(set(found.values())) > 1
    has_decimal_point = points and "." in value
    if is_ambiguous and not has_decimal_point:
        numbers = sorted(found.values())
        either = " or ".join(f"{number:g}" for number in numbers)
        raise ValueError(f"{where} holds the text {value!r}, which is {either}. {cure(value)}.")
    if "." not in found:
        raise ValueError(f"{where} holds the text {value!r}. {cure(value)}.")
    return found["."]


def find_choice(value: Any, choices: Sequence[Choice]) -> list[Choice]:
    """Return the choices that a cell may mean.

    A spreadsheet may have turned True into TRUE, and "01" into 1.0. The cell and the choices are
    therefore compared in ever looser forms, until exactly one choice matches.
    """
    value = plain(value)
    forms: list[Callable[[object], Value]] = [str, _stripped, _meaning]
    # The number 1.1 may have been the text "1.10", so its own spelling says nothing.
    if isinstance(value, int | float) and value not in choices:
        forms = [_meaning]
    for form in forms:
        found = [choice for choice in choices if form(choice) == form(value)]
        if len(found) == 1:
            break
    return found


def is_same_cell(one: Any, other: Any) -> bool:
    """Return whether two cells may be one. A spreadsheet may have turned "007" into 7."""
    if isinstance(one, str) and isinstance(other, str):
        return folded(one) == folded(other)
    if isinstance(one, str) or isinstance(other, str):
        are_single = np.isscalar(one) and np.isscalar(other)
        return are_single and _meaning(one) == _meaning(other)
    return bool(one == other)


def _stripped(cell: object) -> str:
    return str(cell).strip()


def _meaning(cell: Any) -> Value:
    """Return what is left of a cell after any spreadsheet: None, a number, or folded text."""
    try:
        return None if is_blank(cell) else float(cell)
    except ValueError:
        text = folded(cell)
        return BOOLEAN_WORDS.get(text, text)


def read_choice(value: Any, choices: Sequence[Choice], where: str) -> Choice:
    """Return the one choice that a cell means. Errors call the cell `where`."""
    found = find_choice(value, choices)
    if len(found) == 1:
        return found[0]
    problem = f"{where} holds {value!r}, which is not clearly one of"
    if found:
        raise ValueError(f"{problem} {found}. Read that column as text, with read_table's text=")
    raise ValueError(f"{problem} {list(choices)}")
