"""What the words in a table's `status` column mean."""

import re
import warnings
from collections.abc import Sequence

from ...sheets.values import folded, is_blank

# A word for failure may be followed by an explanation, as in "failed: the tube leaked".
FAILED = re.compile(
    r"(fail(s|ed|ure)?|error|errored|crash(ed)?|abort(ed)?|invalid|rejected|timeout|timed out)"
    r"([ :,.!(].*)?|not ok|nok"
)
SUCCEEDED = re.compile(
    r"ok|okay|partial|good|valid|done|finished|complete(d)?|pass(ed)?|success(ful)?|succeeded"
)
# A warning lists no more than this many of the words that it does not know.
WORDS_SHOWN = 5


def marked_failed(statuses: Sequence[object], with_values: Sequence[bool]) -> list[bool]:
    """Whether each status says that its row failed, whatever values the row has.

    If a status means neither failure nor success, the row's values are used, and a warning names
    the word. `with_values` says which rows have any values.
    """
    failed = []
    unknown = []
    for status, has_values in zip(statuses, with_values):
        word = folded(status)
        says_failed = bool(FAILED.fullmatch(word))
        failed.append(says_failed)
        if says_failed or not has_values:
            continue
        if not is_blank(status) and not SUCCEEDED.fullmatch(word):
            unknown.append(status)

    if unknown:
        distinct = list(dict.fromkeys(unknown))
        warnings.warn(
            f"the column 'status' holds {distinct[:WORDS_SHOWN]}, and those rows count "
            "as results. Write 'failed' for a failure and 'ok' for a result, or rename the column.",
            stacklevel=5,
        )
    return failed
