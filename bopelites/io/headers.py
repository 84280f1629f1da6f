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
from typing import Any

from ..spaces.sheet_values import blank, is_number
from .raw_rows import RawRows, columns_of

TITLE_ROWS = 50  # the header is among this many rows that are not empty
NO_UNIT = re.compile(r"|[-–—/]+|\[.*\]|\(.*\)|units?:?", re.IGNORECASE)


def find_header(grid: RawRows, path: Any) -> int:
    """The position in `grid` of the row that names the columns."""
    top = _TopOfSheet(grid)
    wordiest, first_full = top.wordiest_row(), top.first_full_row()
    if wordiest <= first_full or top.has_only_details_above(wordiest):
        return top.positions[wordiest]
    # Names can be numbers, as in "id, 400, 500", and a failed run below them can be all words.
    if top.could_be_names(wordiest):
        one, other = top.positions[first_full] + 1, top.positions[wordiest] + 1
        raise ValueError(
            f"the column names of {path} may be in row {one} or in row {other}: "
            f"give header={one} or header={other}"
        )
    return top.positions[first_full]


def holds_units(row: list[Any], below: RawRows) -> bool:
    """Whether a row has only words above the columns of numbers, and nothing above the others."""
    if not below or any(map(is_number, row)):
        return False
    units = 0
    for cell, *cells in columns_of([row, *below[:1000]]):
        if any(map(is_number, cells)):
            units += not blank(cell)
        elif not NO_UNIT.fullmatch(str(cell)) and any(each != "" for each in cells):
            return False
    return units > 0


class _TopOfSheet:
    """The first rows that are not empty, counted from 0. `positions` has their places in the grid.

    Rows are judged by the columns that are in use. The first of those does not count: a title
    stands there, and an index has no name.
    """

    def __init__(self, grid: RawRows) -> None:
        self.positions = [i for i, row in enumerate(grid) if row][:1000]
        rows = columns_of(columns_of([grid[i] for i in self.positions]))
        wide = [row for row in rows if len(row) - row.count("") > 1] or rows
        used = [j for j, cells in enumerate(columns_of(wide)) if 2 * cells.count("") < len(cells)]
        self._first_cells = [row[min(used, default=0)] for row in rows]
        self._cells = [[row[j] for j in used[1:] or used] for row in rows]

    def wordiest_row(self) -> int:
        """Of the rows above the data, the first that is at least half full and has most words."""
        ranks, rows_of_data = [], 0
        for k, cells in enumerate(self._cells[:TITLE_ROWS]):
            if "" not in cells and self._has_numbers(k):
                rows_of_data += 1
            if rows_of_data > 2:
                break
            filled = len(cells) - cells.count("")
            words = filled - sum(map(is_number, cells))
            is_half_full, is_mostly_words = 2 * filled >= len(cells), 2 * words > filled
            ranks.append((is_half_full, words if is_mostly_words else 0, self._starts_a_block(k)))
        return ranks.index(max(ranks))

    def first_full_row(self) -> int:
        """The first row with no gap, or a number past the end if there is none."""
        return next((k for k, cells in enumerate(self._cells) if "" not in cells), len(self._cells))

    def has_only_details_above(self, k: int) -> bool:
        """Whether row `k` is no row of data, and those above it are like "Oven, 2"."""
        if self._has_numbers(k) or any(cell != "" and blank(cell) for cell in self._cells[k]):
            return False
        for cells in self._cells[:k]:
            if any(is_number(left) and is_number(right) for left, right in pairwise(cells)):
                return False
        is_number_below = any(map(is_number, self._first_cells[k + 1 : k + 3]))
        names_first_column = is_number_below and not is_number(self._first_cells[k])
        return names_first_column or self._follows_a_gap(k)

    def could_be_names(self, k: int) -> bool:
        """Whether row `k` has only words, all different, and none that means a missing value."""
        words = [cell for cell in self._cells[k] if cell != ""]
        if self._has_numbers(k) or is_number(self._first_cells[k]) or any(map(blank, words)):
            return False
        return len(set(words)) == len(words)

    def _has_numbers(self, k: int) -> bool:
        return k < len(self._cells) and any(map(is_number, self._cells[k]))

    def _follows_a_gap(self, k: int) -> bool:
        return k > 0 and self.positions[k] > self.positions[k - 1] + 1

    def _starts_a_block(self, k: int) -> bool:
        """Whether row `k` has an empty row above it, no numbers of its own, and numbers below."""
        return self._follows_a_gap(k) and not self._has_numbers(k) and self._has_numbers(k + 1)
