"""Finding the row of column names, and a row of units below it, in a sheet such as this one.

====== ======== ===== =====
Bakes in May                 a title
Oven   2                     a detail
Flour  Water    Hours Taste  the header
       [%]      [h]          units
rye    80       12    6.8    the first row of data
====== ======== ===== =====
"""

import re
from itertools import pairwise
from typing import NamedTuple

from .raw_rows import Cell, FilePath, RawRows, columns_of, count_filled, padded
from .values import is_blank, is_number

# The header is looked for among this many rows at the top, not counting the empty ones.
HEADER_SEARCH_ROWS = 50
# This many rows are enough to show what each column holds, however long the sheet is.
SAMPLE_ROWS = 1000
# A detail such as "Oven, 2" can look like a row of data. The search for the header passes this
# many such rows, and takes the next one to show that the data have begun.
MOST_DETAILS_LIKE_DATA = 2
# A column's numbers begin within this many rows of its name, since units may come between.
ROWS_TO_FIRST_NUMBER = 2
# What a row of units may have above a column of words: nothing, a dash, anything in brackets,
# or the word "units".
NO_UNIT = re.compile(r"|[-–—/]+|\[.*\]|\(.*\)|units?:?", re.IGNORECASE)


def find_header(grid: RawRows, path: FilePath) -> int:
    """The position in `grid` of the row that names the columns.

    There are two candidates: the row with the most words, and the first row with no empty cell.
    """
    top = _TopOfSheet(grid)
    wordiest = top.wordiest_row()
    first_full = top.first_full_row()
    if wordiest <= first_full or top.is_header_below_details(wordiest):
        return top.positions[wordiest]

    # Names can be numbers, as in "id, 400, 500", and a failed run below them can be all words.
    if top.could_be_names(wordiest):
        upper = top.positions[first_full] + 1
        lower = top.positions[wordiest] + 1
        raise ValueError(
            f"the column names of {path} may be in row {upper} or in row {lower}: "
            f"give header={upper} or header={lower}"
        )
    return top.positions[first_full]


def holds_units(row: list[Cell], below: RawRows) -> bool:
    """Whether a row has only words above the columns of numbers, and nothing above the others."""
    if not below or _has_numbers(row):
        return False
    has_a_unit = False
    for cell, *cells_below in columns_of([row, *below[:SAMPLE_ROWS]]):
        if _has_numbers(cells_below):
            if not is_blank(cell):
                has_a_unit = True
        elif count_filled(cells_below) > 0 and not NO_UNIT.fullmatch(str(cell)):
            return False  # a word above other words is one of that column's values
    return has_a_unit


class _HeaderRank(NamedTuple):
    """How much a row looks like the header. Each field only breaks a tie in those before it."""

    is_half_full: bool
    word_count: int  # 0 unless most of the row's filled cells are words
    starts_a_block: bool


class _TopOfSheet:
    """The first rows of a sheet that are not empty.

    The methods take and return `k`, which counts these rows from 0. `positions[k]` is the place of
    that row in the whole grid.

    A row is judged by its cells in the columns that are in use. The first of those columns is
    kept apart, because a title stands there and because a column of row numbers has no name.
    """

    def __init__(self, grid: RawRows) -> None:
        filled_positions = [i for i, row in enumerate(grid) if row]
        self.positions = filled_positions[:SAMPLE_ROWS]
        rows = padded([grid[i] for i in self.positions])

        in_use = _columns_in_use(rows)
        first_column = min(in_use, default=0)
        judged_columns = in_use[1:] if len(in_use) > 1 else in_use
        self._first_cells = [row[first_column] for row in rows]
        self._rows = [[row[j] for j in judged_columns] for row in rows]

    def wordiest_row(self) -> int:
        """Of the rows above the data, the first that is at least half full and has most words."""
        ranks = []
        rows_like_data = 0
        for k, cells in enumerate(self._rows[:HEADER_SEARCH_ROWS]):
            if _is_full(cells) and _has_numbers(cells):
                rows_like_data += 1
            if rows_like_data > MOST_DETAILS_LIKE_DATA:
                break
            ranks.append(self._rank(k))
        return ranks.index(max(ranks))

    def first_full_row(self) -> int:
        """The first row with no empty cell, or a number past the end if there is none."""
        for k, cells in enumerate(self._rows):
            if _is_full(cells):
                return k
        return len(self._rows)

    def is_header_below_details(self, k: int) -> bool:
        """Whether row `k` is no row of data, and those above it are details like "Oven, 2"."""
        if not _has_only_words(self._rows[k]):
            return False
        # A detail is a word and then its value, so it never has two numbers side by side.
        if any(_has_adjacent_numbers(cells) for cells in self._rows[:k]):
            return False
        return self._names_the_first_column(k) or self._follows_an_empty_row(k)

    def could_be_names(self, k: int) -> bool:
        """Whether row `k` has only words, and no word twice."""
        cells = self._rows[k]
        if not _has_only_words(cells) or is_number(self._first_cells[k]):
            return False
        words = [cell for cell in cells if cell != ""]
        return len(set(words)) == len(words)

    def _rank(self, k: int) -> _HeaderRank:
        cells = self._rows[k]
        filled_count = count_filled(cells)
        numbers = [cell for cell in cells if is_number(cell)]
        word_count = filled_count - len(numbers)
        is_mostly_words = word_count > len(numbers)
        return _HeaderRank(
            is_half_full=filled_count >= len(cells) / 2,
            word_count=word_count if is_mostly_words else 0,
            starts_a_block=self._starts_a_block(k),
        )

    def _names_the_first_column(self, k: int) -> bool:
        """Whether the first cell of row `k` is no number, although there are numbers below it."""
        below = self._first_cells[k + 1 : k + 1 + ROWS_TO_FIRST_NUMBER]
        return _has_numbers(below) and not is_number(self._first_cells[k])

    def _follows_an_empty_row(self, k: int) -> bool:
        if k == 0:
            return False
        return self.positions[k] > self.positions[k - 1] + 1

    def _starts_a_block(self, k: int) -> bool:
        """Whether row `k` has an empty row above it, no numbers of its own, and numbers below."""
        is_last = k + 1 == len(self._rows)
        if is_last or not self._follows_an_empty_row(k):
            return False
        return not _has_numbers(self._rows[k]) and _has_numbers(self._rows[k + 1])


def _columns_in_use(rows: RawRows) -> list[int]:
    """The columns that are more than half full. Rows of one cell, like titles, do not count."""
    table_rows = [row for row in rows if count_filled(row) > 1]
    columns = columns_of(table_rows or rows)
    return [j for j, cells in enumerate(columns) if count_filled(cells) > len(cells) / 2]


def _is_full(cells: list[Cell]) -> bool:
    return "" not in cells


def _has_numbers(cells: list[Cell]) -> bool:
    return any(map(is_number, cells))


def _has_adjacent_numbers(cells: list[Cell]) -> bool:
    return any(is_number(left) and is_number(right) for left, right in pairwise(cells))


def _has_only_words(cells: list[Cell]) -> bool:
    """Whether no cell is a number, and none is a word such as "n/a" for a missing number."""
    filled = [cell for cell in cells if cell != ""]
    return not _has_numbers(filled) and not any(map(is_blank, filled))
