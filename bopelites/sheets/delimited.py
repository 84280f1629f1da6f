"""The text of a CSV file, or of one with another separator, as rows of cells."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterator

from .raw_rows import FilePath, RawRows, tidy_rows
from .values import readings

# In a tie the first of these wins, since a comma is likelier than ";" to be there by chance.
SEPARATORS = ";\t,|"
ANY_SEPARATOR = re.compile(r"[,;\t|]")
SEPARATOR_BUT_COMMA = re.compile(r"[;\t|]")
DECIMAL_COMMA = re.compile(r"(?<=\d),(?=\d)")
QUOTED_CELL = re.compile(r'(?m)(^|(?<=[,;\t|])) *"[^"]*("")*[^"]*"')
# Excel lets the first line of a file state the separator, as in "sep=;".
STATED_SEPARATOR = re.compile(r'"?sep=(.)"?(?=\n)')
# Text that was copied from Markdown has these lines around it.
CODE_FENCE = re.compile(r"(?m)^```\w*$")

# The separator is judged from the start of the file alone, so that a long file takes no longer.
SAMPLE_CHARACTERS = 200_000
SAMPLE_LINES = 100
# An empty line ends a title if it is among the first lines, and enough follow it to make a table.
MOST_TITLE_LINES = 10
FEWEST_TABLE_LINES = 2


def read_text(text: str, sep: str | None, path: FilePath) -> tuple[RawRows, str]:
    """The cells of the text, and its separator, which is found if `sep` is None."""
    text = _cleaned(text)
    stated = STATED_SEPARATOR.match(text)
    if stated:
        text = text[stated.end() :]  # leaves an empty line, so that the rows keep their numbers
        sep = sep or stated[1]
    sep = sep or _find_separator(text)
    if len(sep) != 1:
        raise ValueError(f"sep must be one character, got {sep!r}")
    rows = _split_rows(text, sep, path)
    return tidy_rows(rows, path), sep


def _cleaned(text: str) -> str:
    """The text with Unix line ends, and without zero bytes, a byte-order mark or code fences."""
    text = re.sub(r"\r\n?", "\n", text)
    text = text.replace("\0", "")
    text = text.removeprefix("\ufeff")
    return CODE_FENCE.sub("", text)


def _split_rows(text: str, sep: str, path: FilePath) -> Iterator[list[str]]:
    lines = text.split("\n")
    reader = csv.reader(io.StringIO(text), delimiter=sep, skipinitialspace=True)
    start = 0  # the position in `lines` at which the current row begins
    try:
        for row in reader:
            if any("\n" in cell for cell in row):
                row_lines = lines[start : reader.line_num]
                _refuse_stray_quote(row, row_lines, sep, f"line {start + 1} of {path}")
            start = reader.line_num
            yield row
    except csv.Error as error:
        raise ValueError(f"line {start + 1} of {path} cannot be read: {error}") from None


def _refuse_stray_quote(row: list[str], lines: list[str], sep: str, where: str) -> None:
    """Check a row that spans several `lines`.

    A quoted cell may hold line breaks. But a stray quotation mark opens such a cell too, which
    then swallows the rows below it.
    """
    advice = 'Remove it, or write it as """" if it is meant'
    if not _quotes_are_closed(lines, sep):
        raise ValueError(
            f"{where} opens a quotation mark that is never closed at the end of a cell. {advice}."
        )
    if _has_swallowed_rows(row, lines, sep):
        raise ValueError(
            f"{where} opens a quotation mark that joins {len(lines)} lines, although each looks "
            f"like a row. {advice}. If they really are one cell, read the file with pandas."
        )


def _quotes_are_closed(lines: list[str], sep: str) -> bool:
    whole_lines = [line + "\n" for line in lines]
    reader = csv.reader(whole_lines, delimiter=sep, skipinitialspace=True, strict=True)
    try:
        list(reader)
    except csv.Error:
        return False
    return True


def _has_swallowed_rows(row: list[str], lines: list[str], sep: str) -> bool:
    """Whether one cell holds a whole row's separators, and a later line is like the first."""
    # As many separators come before a cell as its position says.
    separators_per_row = max(j for j, cell in enumerate(row) if cell)
    multiline_cells = [cell for cell in row if "\n" in cell]
    if not any(cell.count(sep) >= separators_per_row for cell in multiline_cells):
        return False
    first, *later = [line.split(sep) for line in lines]
    return any(_look_alike(first, cells) for cells in later)


def _look_alike(first: list[str], later: list[str]) -> bool:
    """Whether two lines have a number in the same place, or as many cells if `first` has none."""
    if len(later) <= 1:
        return False
    number_positions = _number_positions(first)
    if number_positions:
        return bool(number_positions & _number_positions(later))
    return len(first) == len(later)


def _number_positions(cells: list[str]) -> set[int]:
    return {j for j, cell in enumerate(cells) if readings(cell)}


def _find_separator(text: str) -> str:
    """The character that splits the most lines, and in a tie splits them most evenly."""
    sample = text[:SAMPLE_CHARACTERS].strip()
    lines = sample.split("\n")[:SAMPLE_LINES]
    if _is_one_column(lines):
        return ";"  # it does not occur in these lines, so it leaves them whole

    table = "\n".join(_without_title(lines))
    unquoted_lines = QUOTED_CELL.sub("", table).split("\n")
    scores = {sep: _separator_score(unquoted_lines, sep) for sep in SEPARATORS}
    best = max(SEPARATORS, key=lambda sep: scores[sep])
    lines_split, _ = scores[best]
    return best if lines_split > 0 else ","


def _without_title(lines: list[str]) -> list[str]:
    """The lines from the last early empty one onwards. A title's punctuation could mislead."""
    early_lines = lines[:-FEWEST_TABLE_LINES][:MOST_TITLE_LINES]
    empty_positions = [i for i, line in enumerate(early_lines) if not line.strip()]
    start = max(empty_positions, default=0)
    return lines[start:]


def _separator_score(lines: list[str], sep: str) -> tuple[int, int]:
    """How many lines `sep` splits, and the most that it splits into the same number of cells."""
    lines_by_count = Counter(_count_separators(line, sep) for line in lines)
    del lines_by_count[0]
    lines_split = lines_by_count.total()
    lines_split_alike = max(lines_by_count.values(), default=0)
    return lines_split, lines_split_alike


def _count_separators(line: str, sep: str) -> int:
    if sep == "," and _commas_are_decimal_marks(line):
        return 0
    return line.count(sep)


def _commas_are_decimal_marks(line: str) -> bool:
    """Whether the line has another separator, and each of its commas stands between digits."""
    if not SEPARATOR_BUT_COMMA.search(line):
        return False
    return "," not in DECIMAL_COMMA.sub("", line)


def _is_one_column(lines: list[str]) -> bool:
    """Whether there is no separator, but for a comma in a number or in a name like 1,4-dioxane."""
    if "," in lines[0]:
        return False
    for line in lines:
        without_decimal_commas = DECIMAL_COMMA.sub("", line)
        if line.count(",") > 1 or ANY_SEPARATOR.search(without_decimal_commas):
            return False
    return True
