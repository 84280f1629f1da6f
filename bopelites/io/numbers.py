"""Which columns of a sheet are numbers, and what their points and commas mean."""

import re
import warnings
from collections.abc import Collection
from typing import Any

from ..spaces.sheet_values import blank, folded, is_number, marks_shown, readings

Table = dict[str, list[Any]]  # the cells under each header

PADDED_CODE = re.compile(r"0\d+|\d{16,}")  # 007, or a barcode too long for a float
LETTERED_CODE = re.compile(r"(?=.*\d)(?=.*[^\W\d_])\w[\w.\-/]*")  # A7, 1A1 or 1.10b
WELL = re.compile(r"\d+E\d+")  # 2E3, where a program would write 2E+03
NAMING_HEADER = re.compile(
    r"(lot|batch|well|plate|sample|serial|version|label|barcode)s?"
    r"([ _-]?(id|no\.?|nr\.?|number|#))?"
    r"|(.*[ _-])?(id|lot|batch|code|name)"
)
NOTES_HEADER = re.compile(r"(note|comment|remark|reason)s?")
GROUPED = re.compile(r".*\d(\.\d{3}[.,]|,\d{3}[.,])\d.*")  # 1.250,5 or 1,250,000


def with_numbers(
    table: Table, text: Collection[str], decimal: str | None, sep: str | None, path: Any
) -> Table:
    """The table with its numbers read, except in the columns `text`. A workbook has no `sep`."""
    # A workbook that has cells of both kinds has said which of them are text.
    is_workbook = sep is None and decimal is None
    typed = is_workbook and any(_has_number_cells(cells) for cells in table.values())
    numeric = [
        name
        for name, cells in table.items()
        if name not in text
        and _holds_numbers(name, cells)
        and not (is_workbook and _stored_as_text(cells, typed))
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


def _stored_as_text(cells: list[Any], typed: bool) -> bool:
    """Whether a workbook's column is meant as text. Decimal commas became text by accident."""
    if _has_number_cells(cells) or marks_shown(cells) == {","}:
        return False
    return typed or any(_has_its_own_spelling(str(cell)) for cell in cells)


def _holds_numbers(header: str, cells: list[Any]) -> bool:
    """Whether half the values are numbers or one has decimals, and they are not names or codes."""
    values = [cell for cell in set(cells) if not blank(cell)]
    texts = [cell for cell in values if isinstance(cell, str)]
    numbers = [cell for cell in values if is_number(cell)]
    if any(PADDED_CODE.fullmatch(cell) for cell in texts) or NOTES_HEADER.fullmatch(folded(header)):
        return False
    if marks_shown(numbers) == {","}:  # names and codes have no decimal commas
        return True
    if any(LETTERED_CODE.fullmatch(cell) for cell in set(texts) - set(numbers)):
        return False
    if all(WELL.fullmatch(str(cell)) for cell in numbers):  # or there are no numbers at all
        return False
    if NAMING_HEADER.fullmatch(folded(header)):
        return all(cell.isdecimal() for cell in texts)
    return 2 * len(numbers) >= len(values) or bool(marks_shown(numbers))


def _has_its_own_spelling(cell: str) -> bool:
    """Whether text such as 1.10 or 2E3 would be written in another way if it were a number."""
    return bool(WELL.fullmatch(cell) or re.fullmatch(r"\d+\.\d\d?(?<=0)", cell))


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
    if len(shown_anywhere) != 1 or _looks_grouped(cells):
        return {}
    return {mark: mark for mark in shown_anywhere}


def _looks_grouped(cells: list[Any]) -> bool:
    """Beside 980, a spreadsheet would show the decimal 1.250 as 1.25, so it is likely thousands."""
    texts = [cell for cell in cells if isinstance(cell, str)]
    has_hundreds = any(re.fullmatch(r"\d{3}", cell) for cell in texts)
    return has_hundreds and any(re.fullmatch(r"\d+[.,]\d\d0", cell) for cell in texts)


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
