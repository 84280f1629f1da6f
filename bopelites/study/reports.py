"""The tables and scores that can be read from a study. `Optimizer` says what each one holds."""

from collections.abc import Collection
from typing import Any

import numpy as np
import pandas as pd

from ..algorithms.evidence import Evidence
from ..algorithms.illumination import Prediction, best_points, predict
from ..notation import Array, Indices
from . import competition
from .process import one_thread
from .record import Record
from .tables.columns import FEASIBLE, Columns
from .tables.id_column import HEADER, free_header


def history(record: Record, known: Collection[int]) -> pd.DataFrame:
    """Every evaluation. The `known` outputs are never missing, and have no say in its status."""
    missing = np.isnan(np.delete(record.outputs, list(known), axis=1))
    reason = [evaluation.reason for evaluation in record.evaluations]
    # After a revision, a failure may lack only a feature that the study no longer has.
    is_partial = missing.any(axis=1) | np.array([bool(text) for text in reason], dtype=bool)
    status = np.select([missing.all(axis=1), is_partial], ["failed", "partial"], "ok")
    table = record.columns.table(
        record.rows, record.outputs, record.niche, status=status, reason=reason
    )
    table = with_info(table, record)
    if record.columns.niches.constraints:
        header = free_header(FEASIBLE, table.columns)
        table.insert(len(table.columns) - 1, header, record.feasible)
    return table


def with_info(table: pd.DataFrame, record: Record) -> pd.DataFrame:
    """A table that is indexed as `history` is, with the results' notes and then their ids."""
    columns: dict[str, Any] = {}
    for key in _note_keys(record):
        values = [record.evaluations[i].info.get(key) for i in table.index]
        kinds = {type(value) for value in values}
        mixed = len(kinds) > 1 and int in kinds  # pandas would turn 7 into 7.0
        while key in record.columns.own_headers or key in columns:
            key += " (info)"
        columns[key] = pd.Series(values, table.index, dtype=object if mixed else None)
    trial_ids = [record.evaluations[i].trial_id for i in table.index]
    columns[trial_id_header(record)] = pd.Series(trial_ids, table.index, dtype=str)
    return table.join(pd.DataFrame(columns))


def sheet(record: Record, known: Collection[int]) -> pd.DataFrame:
    """The pending points with their ids, and an empty column for each result."""
    table = record.columns.plan(record.pending_rows, known)
    trial_ids = [asked.trial_id for asked in record.pending]
    table.insert(0, trial_id_header(record), pd.Series(trial_ids, dtype=str))
    return table


def trial_id_header(record: Record) -> str:
    """What the ids are called in the study's tables."""
    planned_notes = [key for asked in record.pending for key in asked.info]
    return free_header(HEADER, [*record.columns.own_headers, *_note_keys(record), *planned_notes])


def _note_keys(record: Record) -> list[str]:
    return list(dict.fromkeys(key for told in record.evaluations for key in told.info))


def elites(evidence: Evidence, columns: Columns) -> pd.DataFrame:
    """The best evaluation in each of the niches of `columns`."""
    rank = competition.by_posterior if evidence.noisy else competition.by_readings
    ranking = rank(evidence, columns.niches)
    best = ranking.elites()
    if ranking.estimates is not None:
        return estimates(evidence, columns, ranking.competitors, ranking.estimates).loc[best]
    table = columns.table(evidence.rows[best], evidence.outputs[best], ranking.niche[best])
    return table.set_axis(best)


def estimates(
    evidence: Evidence, columns: Columns, index: Indices, prediction: Prediction
) -> pd.DataFrame:
    """The `prediction` at the evaluations in `index`, with the index that `history` has."""
    return _prediction_table(columns, evidence.rows[index], prediction).set_axis(index)


def progress(evidence: Evidence, columns: Columns) -> pd.DataFrame:
    """The QD score, the coverage and the total gain after each evaluation."""
    gains = _gains(evidence, evidence.outputs[:, 0])
    score = _score(evidence, columns, running_totals(evidence.niche, gains))
    filled = running_totals(evidence.niche, np.ones(len(gains)))
    measures = {
        "qd_score": score,
        "coverage": filled / len(evidence.niches),
        "total_gain": total_gains(evidence, floor(evidence)),
    }
    return pd.DataFrame(measures).rename_axis("evaluations")


def floor(evidence: Evidence) -> float:
    """The objective from which gains are measured: what an empty niche is worth today."""
    has_no_objective = np.isnan(evidence.outputs[:, 0]).all()
    if has_no_objective and evidence.f_min is None:
        return np.nan
    return evidence.screened().empty_niche_value


def total_gains(evidence: Evidence, floor: float) -> Array:
    """The elites' summed margin over `floor`, after 0, 1, 2, … evaluations."""
    margins = np.maximum(evidence.outputs[:, 0] - floor, 0)
    return running_totals(evidence.niche, margins)


def running_totals(niche: Indices, values: Array) -> Array:
    """The sum over the niches of the best value so far, after 0, 1, 2, … evaluations.

    An evaluation whose `niche` is -1 takes no part.
    """
    competes = niche >= 0
    groups = niche[competes]
    best_after = pd.Series(values[competes]).groupby(groups).cummax()
    best_before = best_after.groupby(groups).shift(fill_value=0.0)

    # Entry 0 is for the empty archive, before any evaluation.
    improvement = np.zeros(1 + len(niche))
    improvement[1:][competes] = best_after - best_before
    return improvement.cumsum()


def qd_score(evidence: Evidence, columns: Columns) -> float:
    """The QD score of the elites."""
    objective = elites(evidence, columns)[columns.outputs[0]].to_numpy() * columns.sign[0]
    total_gain = _gains(evidence, objective).sum()
    return float(_score(evidence, columns, total_gain))


def predictions(evidence: Evidence, columns: Columns, rows: Array) -> pd.DataFrame:
    """What the models expect at `rows`."""
    with one_thread():
        prediction = predict(evidence, columns.niches, rows)
    return _prediction_table(columns, rows, prediction)


def _prediction_table(columns: Columns, rows: Array, prediction: Prediction) -> pd.DataFrame:
    mean, std, niche, probability = prediction
    return columns.table(rows, mean, niche, std, probability=probability)


def illumination(evidence: Evidence, columns: Columns) -> pd.DataFrame:
    """The predictions at the best point for each of the niches of `columns`."""
    with one_thread():
        rows = best_points(evidence, columns.niches)
    if not len(rows):  # no point is predicted to be feasible
        return predictions(evidence, columns, evidence.rows[:1])[:0]
    return predictions(evidence, columns, rows).sort_values("niche", ignore_index=True)


def _gains(evidence: Evidence, objective: Array) -> Array:
    """What elites add to the score of an empty archive."""
    if evidence.f_min is None:
        return objective
    return np.maximum(objective - evidence.f_min, 0)


def _score(evidence: Evidence, columns: Columns, gains: Array) -> Array:
    """The score of an empty archive plus `gains`, in the user's sign."""
    empty_archive = (evidence.f_min or 0.0) * len(evidence.niches)
    score = columns.sign[0] * (empty_archive + gains)
    return score + 0.0  # which turns -0 into 0
