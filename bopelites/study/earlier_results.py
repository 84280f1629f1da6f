"""Reading the `history` that `optimize` is given. Each of its columns is read, or kept as notes."""

from collections import Counter
from typing import Any

import numpy as np
import pandas as pd

from ..algorithms.posterior import Known
from ..records.info import notes
from ..sheets.frames import as_pandas
from ..sheets.values import folded, is_blank
from . import reported
from .record import Record
from .reported import Report
from .tables import id_column
from .tables.columns import FEASIBLE, Columns
from .telling import comparison_for

HISTORY_HEADERS = ("niche", "label", "status", "reason")  # together, they mark a study's own table
AGREEMENT = 1e-5  # relative: a program that saves a CSV file keeps six digits or more


def read(record: Record, known: Known, limit: str, history: Any) -> list[Report]:
    """The rows of a table of earlier results and planned trials."""
    table = as_pandas(history)
    columns = record.columns
    if not isinstance(table, pd.DataFrame):
        raise ValueError(
            f"history must be a DataFrame, got a {type(history).__name__}. "
            "Read a file with bop.read_table, or take another study's .history."
        )
    table = columns.with_result_columns(table, known)
    reports, table = reported.from_table(
        record, known, limit, table, "history", missing="unmeasured"
    )
    if not reports:
        return []

    reports = _with_new_plans(reports, record, known)
    cells = {}
    for j in _note_columns(table, columns, known, reports):
        key = str(table.columns[j])
        while key in cells:
            key += " (info)"
        cells[key] = table.iloc[:, j].tolist()
    with_notes = []
    for i, report in enumerate(reports):
        info = {key: cells[key][i] for key in cells}
        if report.unused_reason:
            info["reason"] = report.unused_reason
        with_notes.append(report._replace(told=report.told._replace(info=notes(info, 1)[0])))
    return with_notes


def _with_new_plans(reports: list[Report], record: Record, known: Known) -> list[Report]:
    """A plan that was made by copying a trial's row is a new trial, so it loses that trial's id."""
    comparison = comparison_for(record, known)
    uses = Counter(report.told.trial_id for report in reports)
    checked = []
    for report in reports:
        told = report.told
        if told.trial_id and comparison.is_blank(told):
            trial = record.suggestion_of(told.trial_id) or record.first_reading_of(told.trial_id)
            has_moved = trial is not None and not record.region.copies(told.row, trial.row[None])[0]
            if has_moved or uses[told.trial_id] > 1:
                told = told._replace(trial_id="", source="row")
        checked.append(report._replace(told=told))
    return checked


def _note_columns(
    table: pd.DataFrame, columns: Columns, known: Known, reports: list[Report]
) -> list[int]:
    """The columns that are not read, except those that only repeat what the study works out."""
    rows = np.array([report.told.row for report in reports])
    outputs = np.array([report.told.outputs for report in reports])
    niche = columns.niches.joint.locate(np.nan_to_num(outputs[:, 1:]))
    computed = columns.table(rows, outputs * columns.sign, niche)
    if columns.niches.constraints and FEASIBLE not in columns.own_headers:
        computed[FEASIBLE] = columns.niches.feasible(outputs[:, 1:])
    computed_by_header = {folded(header): computed[header] for header in computed}

    are_read = {*columns.positions_read(table, known), *id_column.id_columns(table)[-1:]}
    if set(HISTORY_HEADERS) <= set(table.columns):  # its niches may be other than ours
        are_read |= set(np.flatnonzero(table.columns.isin(HISTORY_HEADERS)).tolist())
    positions = []
    for j, header in enumerate(table.columns):
        cells = table.iloc[:, j]
        if j in are_read or (id_column.is_id_header(header) and cells.map(is_blank).all()):
            continue
        ours = computed_by_header.get(folded(header))
        if ours is None or not all(map(_agrees, cells, ours)):
            positions.append(j)
    return positions


def _agrees(cell: Any, ours: Any) -> bool:
    if not pd.api.types.is_scalar(cell):
        return False
    if is_blank(cell):
        return True
    if isinstance(cell, int | float) and isinstance(ours, int | float | np.number):
        return bool(np.isclose(cell, ours, rtol=AGREEMENT, atol=0))
    return str(cell) == str(ours)
