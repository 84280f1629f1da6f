"""What the words in a table's `status` column mean."""

import re
import warnings
from collections.abc import Sequence
from typing import Any

from ..spaces.sheet_values import blank, folded

FAILED = re.compile(
    r"(fail(s|ed|ure)?|error|errored|crash(ed)?|abort(ed)?|invalid|rejected|timeout|timed out)"
    r"([ :,.!(].*)?|not ok|nok"
)
SUCCEEDED = re.compile(
    r"ok|okay|partial|good|valid|done|finished|complete(d)?|pass(ed)?|success(ful)?|succeeded"
)


def marked_failed(statuses: Sequence[Any], with_values: Sequence[bool]) -> list[bool]:
    """Whether each status says that its row failed, whatever values the row has.

    Values beside a word that is neither kind are used, and a warning names the word.
    """
    failed, unknown = [], []
    for status, has_values in zip(statuses, with_values):
        word = folded(status)
        failed.append(bool(FAILED.fullmatch(word)))
        if has_values and not (failed[-1] or blank(status) or SUCCEEDED.fullmatch(word)):
            unknown.append(status)
    if unknown:
        warnings.warn(
            f"the column 'status' holds {list(dict.fromkeys(unknown))[:5]}, and those rows count "
            "as results. Write 'failed' for a failure and 'ok' for a result, or rename the column.",
            stacklevel=5,
        )
    return failed
