"""What the words in a table's `status` column mean."""

import re
import warnings
from collections.abc import Sequence
from enum import Enum, auto

from ...sheets.values import folded, is_blank

# A word may be followed by an explanation, as in "failed: the tube leaked".
EXPLANATION = r"([ :,.!(].*)?"
FAILED = re.compile(
    r"(fail(s|ed|ure)?|error|errored|crash(ed)?|abort(ed)?|invalid|rejected|timeout|timed out)"
    rf"{EXPLANATION}|not ok|nok"
)
SUCCEEDED = re.compile(
    r"ok|okay|partial|good|valid|done|finished|complete(d)?|pass(ed)?|success(ful)?|succeeded"
)
CANCELLED = re.compile(rf"(cancel(l?ed)?|skip(ped)?|dropped|abandoned|withdrawn){EXPLANATION}")
WAITING = re.compile(r"plan(ned)?|pending|to ?do|queued|scheduled|waiting|open|new|running")
# A warning lists no more than this many of the words that it does not know.
WORDS_SHOWN = 5


class Status(Enum):
    """What a row's status adds to its values."""

    NONE = auto()  # the values speak for themselves, and a row that has none is still to be run
    FAILED = auto()  # it failed, whatever values it has
    CANCELLED = auto()  # it has no values, and will not be run
    UNKNOWN = auto()  # it has no values, and a word that may mean anything


def read_statuses(cells: Sequence[object], with_values: Sequence[bool]) -> list[Status]:
    """The meaning of each cell. `with_values` says which rows have any values.

    If a row has values and a word that means neither failure nor success, the values are used, and
    a warning names the word.
    """
    statuses = []
    unknown = []
    for cell, has_values in zip(cells, with_values):
        word = folded(cell)
        status = Status.NONE
        if FAILED.fullmatch(word):
            status = Status.FAILED
        elif is_blank(cell) or SUCCEEDED.fullmatch(word):
            status = Status.NONE
        elif has_values:
            unknown.append(cell)
        elif CANCELLED.fullmatch(word):
            status = Status.CANCELLED
        elif not WAITING.fullmatch(word):
            status = Status.UNKNOWN
        statuses.append(status)

    if unknown:
        distinct = list(dict.fromkeys(unknown))
        warnings.warn(
            f"the column 'status' holds {distinct[:WORDS_SHOWN]}, and those rows count "
            "as results. Write 'failed' for a failure and 'ok' for a result, or rename the column.",
            stacklevel=5,
        )
    return statuses
