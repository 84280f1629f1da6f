"""Which columns of a sheet are numbers, and what their points and commas mean.

The text "1.250" is 1.25 in Britain and 1250 in Germany, so it is ambiguous. The text "1.25" can
be read in only one way, and so it shows that the decimal mark is a point. An ambiguous cell is
read only if other cells settle its meaning. Otherwise the user is asked.
"""

import re
import warnings
from collections.abc import Collection
from typing import TypeAlias

from .raw_rows import Cell, FilePath
from .values import decimal_marks_shown, folded, is_blank, is_number, readings

Table: TypeAlias = dict[str, list[Cell]]  # the cells under each header

# Text that would be damaged by reading it as a number.
DIGIT_CODE = re.compile(r"0\d+|\d{16,}")  # 007, or a barcode too long for a float
LETTERED_CODE = re.compile(r"(?=.*\d)(?=.*[^\W\d_])\w[\w.\-/]*")  # A7, 1A1 or 1.10b
PLATE_WELL = re.compile(r"\d+E\d+")  # 2E3, where a program would write the number as 2E+03
TRAILING_ZERO = re.compile(r"\d+\.\d\d?(?<=0)")  # 1.0 or 1.10, which may be a version

# Headers that say what a column holds.
NAMING_HEADER = re.compile(
    r"(lot|batch|well|plate|sample|serial|version|label|barcode)s?"
    r"([ _-]?(id|no\.?|nr\.?|number|#))?"
    r"|(.*[ _-])?(id|lot|batch|code|name)"
)
NOTES_HEADER = re.compile(r"(note|comment|remark|reason)s?")

# Signs that a column has thousands separators.
CERTAIN_THOUSANDS = re.compile(r".*\d(\.\d{3}[.,]|,\d{3}[.,])\d.*")  # 1.250,5 or 1,250,000
HUNDREDS = re.compile(r"\d{3}")  # 980
LIKELY_THOUSANDS = re.compile(r"\d+[.,]\d\d0")  # 1.250


def with_numbers(
    table: Table, text: Collection[str], decimal: str | None, sep: str | None, path: FilePath
) -> Table:
    """The table with its numbers read, except in the columns that `text` names.

    `sep` is the separator of a text file, or None for a workbook.
    """
    # A workbook gives each cell a type, which is respected unless the user gives `decimal`.
    # If it has cells of both types, it has said which of them are meant as text.
    respect_types = sep is None and decimal is None
    text_is_deliberate = respect_types and any(map(_has_number_cells, table.values()))

    numeric = {}
    for header, cells in table.items():
        if header in text or not _holds_numbers(header, cells):
            continue
        if respect_types and _is_meant_as_text(cells, text_is_deliberate):
            continue
        numeric[header] = cells

    column_marks = {header: decimal_marks_shown(cells) for header, cells in numeric.items()}
    table_marks = set[str]().union(*column_marks.values())

    converted = dict(table)
    for header, cells in numeric.items():
        where = f"column {header!r} of {path}"
        settled = _settled_marks(cells, column_marks[header], table_marks, sep)
        texts = _texts_to_read(cells, text_is_deliberate)
        values = {cell: _read_cell(cell, decimal, settled, where) for cell in texts}
        _warn_if_merged(values, where)
        converted[header] = _replaced(cells, values)
    return converted


def _holds_numbers(header: str, cells: list[Cell]) -> bool:
    """Whether half the values are numbers or one has decimals, and they are not names or codes."""
    values = [cell for cell in set(cells) if not is_blank(cell)]
    texts = _texts(values)
    numbers = [cell for cell in values if is_number(cell)]
    if NOTES_HEADER.fullmatch(folded(header)) or _any_matches(DIGIT_CODE, texts):
        return False

    marks = decimal_marks_shown(numbers)
    if marks == {","}:
        return True  # names and codes have no decimal commas
    words = set(texts) - set(numbers)
    if not numbers or _any_matches(LETTERED_CODE, words):
        return False
    if all(PLATE_WELL.fullmatch(str(cell)) for cell in numbers):
        return False
    if NAMING_HEADER.fullmatch(folded(header)):
        return all(cell.isdecimal() for cell in texts)
    is_half_numbers = len(numbers) >= len(values) / 2
    return is_half_numbers or bool(marks)


def _has_number_cells(cells: list[Cell]) -> bool:
    """Whether a workbook stores any of the cells as a number."""
    return any(isinstance(cell, int | float) for cell in cells)


def _is_meant_as_text(cells: list[Cell], text_is_deliberate: bool) -> bool:
    """Whether a workbook's column is meant as text, although its cells look like numbers."""
    if _has_number_cells(cells):
        return False
    if decimal_marks_shown(cells) == {","}:
        return False  # numbers with decimal commas become text by accident
    return text_is_deliberate or any(_would_lose_its_spelling(str(cell)) for cell in cells)


def _would_lose_its_spelling(cell: str) -> bool:
    """Whether text such as 1.10 or 2E3 would be written in another way if it were a number."""
    return bool(PLATE_WELL.fullmatch(cell) or TRAILING_ZERO.fullmatch(cell))


def _texts_to_read(cells: list[Cell], text_is_deliberate: bool) -> list[str]:
    """The text cells that are to become numbers, each once and in their order."""
    distinct = list(dict.fromkeys(_texts(cells)))
    if text_is_deliberate:
        return [cell for cell in distinct if not _would_lose_its_spelling(cell)]
    return distinct


def _settled_marks(
    cells: list[Cell], column_marks: set[str], table_marks: set[str], sep: str | None
) -> dict[str, str]:
    """How to read the ambiguous cells of a column, such as 1.250 and 1,250.

    Each key is the mark that such a cell has, and its value is the decimal mark to read the cell
    with. So ``{".": "."}`` makes 1.250 into 1.25, ``{".": ","}`` makes it 1250, and ``{}`` leaves
    it unsettled. `column_marks` and `table_marks` are the decimal marks that other cells show.

    Cells anywhere in the table can confirm that a mark is a decimal mark. It is taken to separate
    thousands only if a cell of the same column certainly does so, because that mistake would be a
    factor of a thousand.
    """
    texts = _texts(cells)
    is_comma_separated = sep == ","
    table_agrees = table_marks == column_marks
    if len(column_marks) == 1 and (is_comma_separated or table_agrees):
        (mark,) = column_marks
        if _any_matches(CERTAIN_THOUSANDS, texts):
            return {".": mark, ",": mark}
        return {mark: mark}

    if is_comma_separated:
        # Such a file has decimal points unless a cell shows otherwise. A comma inside one of its
        # cells is as likely to separate thousands as to be a decimal mark, so it stays unsettled.
        return {} if "," in table_marks else {".": "."}

    if len(table_marks) == 1 and not _suggests_thousands(texts):
        (mark,) = table_marks
        return {mark: mark}
    return {}


def _suggests_thousands(texts: list[str]) -> bool:
    """Whether the column has cells like both 980 and 1.250.

    A spreadsheet that shows 980 without decimals would show one and a quarter as 1.25, so 1.250
    is likely to be over a thousand.
    """
    return _any_matches(HUNDREDS, texts) and _any_matches(LIKELY_THOUSANDS, texts)


def _read_cell(cell: str, decimal: str | None, settled: dict[str, str], where: str) -> float | str:
    """The number that a cell holds. A missing value becomes "", and other text stays as it is."""
    if is_blank(cell):
        return ""
    number_by_mark = readings(cell)
    if decimal:
        return number_by_mark.get(decimal, cell)
    candidates = sorted(set(number_by_mark.values()))
    if not candidates:
        return cell
    if len(candidates) == 1:
        return candidates[0]

    mark = "." if "." in cell else ","
    if mark not in settled:
        smaller, larger = candidates
        raise ValueError(
            f"{where} holds {cell!r}, which is {smaller:g} or {larger:g}, and the file "
            "does not show which. Give decimal='.' or decimal=','."
        )
    return number_by_mark[settled[mark]]


def _warn_if_merged(values: dict[str, float | str], where: str) -> None:
    """Warn if a column has both 1.1 and 1.10, which are one number but may be two lots."""
    for cell, value in values.items():
        has_decimals = isinstance(value, float) and not value.is_integer()
        if has_decimals and f"{cell}0" in values:
            warnings.warn(
                f"{where} holds {cell!r} and '{cell}0', which are read as one number. "
                "If they are names, give that column in text=.",
                stacklevel=4,
            )
            return


def _replaced(cells: list[Cell], values: dict[str, float | str]) -> list[Cell]:
    return [values.get(cell, cell) if isinstance(cell, str) else cell for cell in cells]


def _texts(cells: list[Cell]) -> list[str]:
    return [cell for cell in cells if isinstance(cell, str)]


def _any_matches(pattern: re.Pattern[str], texts: Collection[str]) -> bool:
    return any(pattern.fullmatch(text) for text in texts)
