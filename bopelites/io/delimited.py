"""The text of a CSV file, or of one with another separator, as rows of cells."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterator
from typing import Any

from ..spaces.sheet_values import readings
from .raw_rows import RawRows, tidy_rows

SEPARATORS = ";\t,|"  # in a tie the first wins: a comma is the likeliest to be there by chance
DECIMAL_COMMA = re.compile(r"(?<=\d),(?=\d)")


def read_text(text: str, sep: str | None, path: Any) -> tuple[RawRows, str]:
    """The cells, and the separator."""
    text = re.sub(r"\r\n?", "\n", text).replace("\0", "").removeprefix("\ufeff")
    text = re.sub(r"(?m)^```\w*$", "", text)
    if stated := re.match(r'"?sep=(.)"?\n', text):  # Excel's way to say it
        text, sep = text[stated.end() - 1 :], sep or stated[1]
    sep = sep or _separator(text)
    if len(sep) != 1:
        raise ValueError(f"sep must be one character, got {sep!r}")
    return tidy_rows(_rows(text, sep, path), path), sep


def _rows(text: str, sep: str, path: Any) -> Iterator[list[str]]:
    lines = text.split("\n")
    reader = csv.reader(io.StringIO(text), delimiter=sep, skipinitialspace=True)
    start = 0
    try:
        for row in reader:
            if any("\n" in cell for cell in row):
                where = f"line {start + 1} of {path}"
                _refuse_stray_quote(row, lines[start : reader.line_num], sep, where)
            start = reader.line_num
            yield row
    except csv.Error as error:
        raise ValueError(f"line {start + 1} of {path} cannot be read: {error}") from None


def _refuse_stray_quote(row: list[str], lines: list[str], sep: str, where: str) -> None:
    """A quoted cell may hold line breaks. If its lines look like rows, it has swallowed them."""
    cure = 'Remove it, or write it as """" if it is meant'
    try:
        list(
            csv.reader(
                [line + "\n" for line in lines], delimiter=sep, skipinitialspace=True, strict=True
            )
        )
    except csv.Error:
        raise ValueError(
            f"{where} opens a quotation mark that is never closed at the end of a cell. {cure}."
        ) from None
    first, *later = (line.split(sep) for line in lines)
    separators_in_a_row = max(j for j, cell in enumerate(row) if cell)
    holds_a_row = any("\n" in cell and cell.count(sep) >= separators_in_a_row for cell in row)
    if holds_a_row and any(_is_like(first, cells) for cells in later):
        raise ValueError(
            f"{where} opens a quotation mark that joins {len(lines)} lines, although each looks "
            f"like a row. {cure}. If they really are one cell, read the file with pandas."
        )


def _is_like(row: list[str], other: list[str]) -> bool:
    """Whether two lines have a number in the same place, or else no numbers and as many cells."""
    numbers, other_numbers = (
        {j for j, cell in enumerate(cells) if readings(cell)} for cells in (row, other)
    )
    if numbers:
        return len(other) > 1 and bool(numbers & other_numbers)
    return len(row) == len(other) > 1


def _separator(text: str) -> str:
    """The character that splits the most lines, and among those the most into as many cells."""
    lines = text[:200_000].strip().split("\n")[:100]
    if _is_one_column(lines):
        return ";"
    # A title could mislead, so any lines above an early empty one are left out.
    early_gaps = [i for i, line in enumerate(lines[:-2][:10]) if not line.strip()]
    table = "\n".join(lines[max(early_gaps, default=0) :])
    unquoted = re.sub(r'(?m)(^|(?<=[,;\t|])) *"[^"]*("")*[^"]*"', "", table).split("\n")

    def evenness(sep: str) -> tuple[int, int]:
        counts = Counter(_splits(line, sep) for line in unquoted)
        del counts[0]
        return counts.total(), max(counts.values(), default=0)

    best = max(SEPARATORS, key=evenness)
    return best if evenness(best)[0] else ","


def _splits(line: str, sep: str) -> int:
    """Beside another separator, commas that all stand between digits are decimal marks."""
    if sep == "," and re.search(r"[;\t|]", line) and "," not in DECIMAL_COMMA.sub("", line):
        return 0
    return line.count(sep)


def _is_one_column(lines: list[str]) -> bool:
    """Whether there is no separator, but for a comma in a number or in a name like 1,4-dioxane."""
    if "," in lines[0] or any(line.count(",") > 1 for line in lines):
        return False
    return not any(re.search(r"[,;\t|]", DECIMAL_COMMA.sub("", line)) for line in lines)
