"""Which columns of a sheet are numbers, and what their points and commas mean."""

import re
import warnings
from collections.abc import Collection
from typing import Any

from ..spaces.cells import blank, folded, is_number, marks_shown, readings

Table = dict[str, list[Any]]  # the cells under each header

PADDED_CODE = re.compile(r"0\d+|\d{16,}")  # 007, or a barcode too long for a float
LETTERED_CODE = re.compile(r"(?=.*\d)(?=.*[^\W\d_])\w[\w.\-/]*")  # A7, 1A1 or 1.10b
WELL = re.compile(r"\d+E\d+")  # 2E3, where a program would write 2E+03
NAMING_HEADER = re.compile(
    r"(lot|batch|well|plate|sample|serial|version|label|barcode|note|comment|remark|reason)s?"
    r"([ _-]?(no\.?|nr\.?|number|#))?|(.*[ _-])?(id|lot|code|name)"
)
GROUPED = re.compile(r".*\d(\.\d{3}[.,]|,\d{3}[.,])\d.*")  # 1.250,5 or 1,250,000


def with_numbers(
    table: Table, text: Collection[str], decimal: str | None, sep: str | None, path: Any
) -> Table:
    """The table with its numbers read, except in the columns `text`. A workbook has no `sep`."""
    # A workbook that has cells of both kinds has said which of them are text.
    typed = decimal is None and any(_has_number_cells(cells) for cells in table.values())
    numeric = [
        name
        for name, cells in table.items()
        if name not in text
        and _holds_numbers(name, cells)
        and (_has_number_cells(cells) or not typed)
    ]
    shown = {name: marks_shown(table[name]) for name in numeric}
    shown_anywhere = set[str]().union(*shown.values())
    read = dict(table)
    for name in numeric:
        where = f"column {name!r} of {path}"
        sure = _sure_meanings(table[name], shown[name], shown_anywhere, sep)
        texts = dict.fromkeys(cell for cell in table[name] if isinstance(cell, str))
        if typed:
            texts = {cell: None for cell in texts if not _has_its_own_spelling(cell)}
        values = {cell: _value(cell, decimal, sure, where) for cell in texts}
        _warn_if_merged(values, where)
        read[name] = [
            values.get(cell, cell) if isinstance(cell, str) else cell for cell in table[name]
        ]
    return read


def _has_number_cells(cells: list[Any]) -> bool:
    return any(type(cell) in (int, float) for cell in cells)


def _holds_numbers(header: str, cells: list[Any]) -> bool:
    """Whether half the values are numbers or one has decimals, and they are not names or codes."""
    values = [cell for cell in set(cells) if not blank(cell)]
    texts = [cell for cell in values if isinstance(cell, str)]
    numbers = [cell for cell in values if is_number(cell)]
    if any(PADDED_CODE.fullmatch(cell) for cell in texts):
        return False
    if any(LETTERED_CODE.fullmatch(cell) for cell in set(texts) - set(numbers)):
        return False
    if all(WELL.fullmatch(str(cell)) for cell in numbers):  # or there are no numbers at all
        return False
    if NAMING_HEADER.fullmatch(folded(header)):
        return all(cell.isdecimal() for cell in texts)
    return 2 * len(numbers) >= len(values) or bool(marks_shown(numbers))


def _has_its_own_spelling(cell: str) -> bool:
    """Whether text such as 1.10 or 2E3 would be written in another way if it were a number."""
    return bool(WELL.fullmatch(cell) or re.fullmatch(r"\d+[.,]\d*0", cell))


def _sure_meanings(
    cells: list[Any], shown_here: set[str], shown_anywhere: set[str], sep: str | None
) -> dict[str, str]:
    """For a cell like 1.250 or 1,250: the decimal mark to read it with, by the mark that it has.

    Other cells can confirm that its mark is a decimal mark. It parts thousands only if a cell of
    the same column does so beyond doubt, since that mistake would be a factor of a thousand.
    """
    if len(shown_here) == 1 and (sep == "," or shown_anywhere == shown_here):
        (mark,) = shown_here
        has_thousands = any(GROUPED.fullmatch(cell) for cell in cells if isinstance(cell, str))
        return dict.fromkeys(".,", mark) if has_thousands else {mark: mark}
    if sep == ",":  # where commas part the cells, a comma inside one is as likely to part thousands
        return {} if "," in shown_anywhere else {".": "."}
    return {mark: mark for mark in shown_anywhere} if len(shown_anywhere) == 1 else {}


def _value(cell: str, decimal: str | None, sure: dict[str, str], where: str) -> Any:
    """The number that a cell holds. Otherwise it is "" if it says so, or stays as it is."""
    if blank(cell):
        return ""
    found = readings(cell)
    if decimal:
        return found.get(decimal, cell)
    values = sorted(set(found.values()))
    if len(values) < 2:
        return values[0] if values else cell
    mark = "." if "." in cell else ","
    if mark not in sure:
        raise ValueError(
            f"{where} holds {cell!r}, which is {values[0]:g} or {values[1]:g}, and the file "
            "does not show which. Give decimal='.' or decimal=','."
        )
    return found[sure[mark]]


def _warn_if_merged(values: dict[str, Any], where: str) -> None:
    """1.1 and 1.10 are one number, but may be two lots."""
    for cell, value in values.items():
        if isinstance(value, float) and not value.is_integer() and f"{cell}0" in values:
            warnings.warn(
                f"{where} holds {cell!r} and '{cell}0', which are read as one number. "
                "If they are names, give that column in text=.",
                stacklevel=4,
            )
            return
