"""Results on their way into the record: checked, matched, remarked on, and only then recorded."""

import warnings
from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from ..algorithms.posterior import Known
from ..checks import within_limit
from ..records.info import notes
from ..records.plain import Evaluation, Missing, Proposal
from ..sheets.frames import as_pandas
from .matching import Changes, Matching
from .process import uninterrupted
from .record import Record
from .tables.columns import Columns

ROWS_NAMED = 8  # a warning lists at most this many rows


def checked(
    columns: Columns,
    known: Known,
    x: Any,
    objective: Any = ...,
    features: Any = ...,
    reason: str = "",
    info: Any = None,
    missing: str = "failed",
) -> list[Evaluation]:
    """The arguments of `tell` as evaluations, which are not yet matched with any suggestion."""
    if missing not in ("failed", "unmeasured"):
        raise ValueError(f"missing must be 'failed' or 'unmeasured', got {missing!r}")
    x = as_pandas(x)
    is_table = isinstance(x, pd.DataFrame)
    if objective is not ...:
        rows = columns.rows(x)
        is_table = is_table and len(rows) > 1 and objective is not None  # a sheet, by its columns
        outputs = columns.results(len(rows), objective, features, known)
        reasons = [""] * len(rows)
        marked_failed = [False] * len(rows)
    elif is_table and features is ...:
        rows, outputs, reasons, marked_failed, info = columns.read(x, known, info)
    else:
        raise ValueError("objective is missing: give it, or a DataFrame that holds the results")
    for j, function in known.items():
        outputs[:, j] = function(rows)

    results = []
    for i, note in enumerate(notes(info, len(rows))):
        values = outputs[i]
        why = reasons[i] or str(reason)
        meaning: Missing = "failed"
        if np.isfinite(values).all():
            why = ""
        elif why == columns.describe_missing(values, "unmeasured"):
            # This is the reason that a study's own history gives for such a row.
            meaning = "unmeasured"
        elif why or marked_failed[i] or np.isinf(values).any():
            meaning = "failed"
        elif missing == "unmeasured":
            meaning = "unmeasured"
        elif is_table:
            meaning = "blank"
        why = why or columns.describe_missing(values, meaning)
        values = np.where(np.isfinite(values), values, np.nan)
        results.append(Evaluation(rows[i], values, why, None, note, meaning, is_table))
    return results


def tell(record: Record, known: Known, results: list[Evaluation], answers: Any, limit: str) -> None:
    """Record `results`, or on an error none of them."""
    suggestions = None if answers is None else record.columns.rows(answers, "answers")
    if suggestions is not None and len(suggestions) != len(results):
        raise ValueError(f"answers must be {len(results)} points, got {len(suggestions)}")
    with uninterrupted():
        changes = Matching(record, results, known, suggestions).changes()
        within_limit(len(record) + len(changes.new), limit, "x")
        remarks = _remarks(record, changes, "x")
        if changes.repeats:
            remarks.append(
                f"the table has {_count(len(changes.repeats))} that the study already holds, as "
                f"{_rows(changes.repeats)} of its history. Such rows are skipped. If they are new "
                "experiments with the very same results, tell them one at a time."
            )
        _apply(record, changes, remarks)


def start_from(record: Record, known: Known, history: Any, limit: str) -> None:
    """Record a table of earlier results, and make its rows without results pending.

    A resumed search is given the same table again, so what the record holds or has withdrawn is
    passed over.
    """
    table = as_pandas(history)
    columns = record.columns
    if not isinstance(table, pd.DataFrame):
        raise ValueError(
            f"history must be a DataFrame, got a {type(history).__name__}. "
            "Read a file with bop.read_table, or take another study's .history."
        )
    table = columns.with_result_columns(table, known)
    results = checked(
        columns, known, table, info=columns.extra_headers(table), missing="unmeasured"
    )
    changes = Matching(record, results, known).changes(repeats_may_answer=False)
    withdrawn = {_values(told) for told in record.withdrawn}
    changes.new = [told for told in changes.new if _values(told) not in withdrawn]
    for told in changes.untried:
        if not columns.space.inside(told.row[None])[0]:
            point = columns.space.point(told.row)
            raise ValueError(f"history has a row without results outside the space: {point}")
        changes.pending.append(Proposal(told.row, target_niche=-1, info=told.info))
    within_limit(len(record) + len(changes.new) + len(changes.pending), limit, "history")
    _apply(record, changes, _remarks(record, changes, "history"))


def _values(told: Evaluation) -> bytes:
    return told.row.tobytes() + told.outputs.tobytes()


def _remarks(record: Record, changes: Changes, name: str) -> list[str]:
    """What the user should know about the results that are about to be recorded."""
    recorded = changes.new + [told for told in changes.updates.values() if told]
    outside = [told for told in recorded if not record.is_allowed(told)]
    remote = sum(record.columns.space.cube.remote(told.row[None])[0] for told in outside)
    blanks = sum(told.missing == "blank" for told in recorded)
    remarks = []
    if len(outside) > remote:
        count = len(outside) - remote
        remarks.append(f"{name} has {count} outside the space: models use them, and elites do not")
    if remote:
        remarks.append(
            f"{name} has {remote} so far outside the space that neither models nor elites can use "
            "them. Check their units."
        )
    if blanks:
        remarks.append(
            f"the table has {_count(blanks)} with a blank result and no reason. Such a row counts "
            "as failed until a later result replaces it. If it was not measured, give "
            "missing='unmeasured'."
        )
    # On its own, another value for a known point is a replicate, and needs no remark.
    rejects = any(told.reason for told in changes.new)
    if changes.rivals and (changes.repeats or rejects or name == "history"):
        remarks.append(
            f"the table has other values for the points in {_rows(changes.rivals)} of the study's "
            "history, and both are kept. If the new values are corrections, withdraw the old."
        )
    return remarks


def _apply(record: Record, changes: Changes, remarks: list[str]) -> None:
    for remark in remarks:  # first, since warnings can be errors
        warnings.warn(remark, stacklevel=4)
    record.apply(changes.pending, changes.updates, changes.new)


def _count(rows: int) -> str:
    return "1 row" if rows == 1 else f"{rows} rows"


def _rows(numbers: Sequence[int]) -> str:
    shown = ", ".join(map(str, sorted(numbers)[:ROWS_NAMED]))
    if len(numbers) > ROWS_NAMED:
        shown += ", …"
    return f"rows {shown}" if len(numbers) > 1 else f"row {shown}"
