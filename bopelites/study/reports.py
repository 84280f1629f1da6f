"""The tables and scores that can be read from a study. `Optimizer` says what each one holds."""

from collections.abc import Collection
from typing import Any

import numpy as np
import pandas as pd

from ..algorithms.evidence import Evidence
from ..algorithms.illumination import best_points, forecast, worth
from ..algorithms.search import best_of_each
from ..io.tables import Columns
from ..notation import Array
from .process import one_thread
from .record import Record


def history(record: Record, known: Collection[int]) -> pd.DataFrame:
    """Every evaluation. The `known` outputs are never missing, and have no say in its status."""
    missing = np.isnan(np.delete(record.outputs, list(known), axis=1))
    status = np.select([missing.all(axis=1), missing.any(axis=1)], ["failed", "partial"], "ok")
    reason = [evaluation.reason for evaluation in record.evaluations]
    table = record.columns.table(
        record.rows, record.outputs, record.niche, status=status, reason=reason
    )
    return with_info(table, record)


def with_info(table: pd.DataFrame, record: Record) -> pd.DataFrame:
    """A table that is indexed as `history` is, with a column for each key of the results' info."""
    keys = dict.fromkeys(key for told in record.evaluations for key in told.info)
    columns: dict[str, Any] = {}
    for key in keys:
        values = [record.evaluations[i].info.get(key) for i in table.index]
        kinds = {type(value) for value in values}
        mixed = len(kinds) > 1 and int in kinds  # pandas would turn 7 into 7.0
        while key in record.columns.taken or key in columns:
            key += " (info)"
        columns[key] = pd.Series(values, table.index, dtype=object if mixed else None)
    return table.join(pd.DataFrame(columns)) if columns else table


def elites(evidence: Evidence, columns: Columns) -> pd.DataFrame:
    """The best evaluation in each of the niches of `columns`."""
    index = np.flatnonzero(evidence.niche >= 0)
    rows, outputs = evidence.rows[index], evidence.outputs[index]
    if evidence.noisy and len(index):
        table = predictions(evidence, columns, rows).set_axis(index)
        gain = (
            table["objective"].to_numpy() * columns.sign[0] - evidence.screened().empty_niche_value
        )
        value = worth(gain, table["probability"].to_numpy())
        return table.iloc[best_of_each(value, table["niche"].to_numpy(int))].sort_values("niche")
    niche = columns.niches.locate(outputs[:, 1:])
    best = best_of_each(outputs[:, 0], niche)
    best = best[np.argsort(niche[best])]
    return columns.table(rows[best], outputs[best], niche[best]).set_axis(index[best])


def progress(evidence: Evidence, columns: Columns) -> pd.DataFrame:
    """The QD score and the coverage after each evaluation."""
    counts = evidence.niche >= 0
    niche = pd.Series(evidence.niche)[counts]
    best = pd.Series(_gains(evidence, evidence.outputs[:, 0]))[counts].groupby(niche).cummax()
    gains, filled = np.zeros((2, len(counts) + 1))
    gains[1:][counts] = best - best.groupby(niche).shift(fill_value=0.0)
    filled[1:][counts] = ~niche.duplicated()
    score = _score(evidence, columns, gains.cumsum())
    coverage = filled.cumsum() / len(evidence.niches)
    return pd.DataFrame({"qd_score": score, "coverage": coverage}).rename_axis("evaluations")


def qd_score(evidence: Evidence, columns: Columns) -> float:
    """The QD score of the elites."""
    values = elites(evidence, columns)["objective"].to_numpy() * columns.sign[0]
    return float(_score(evidence, columns, _gains(evidence, values).sum()))


def predictions(evidence: Evidence, columns: Columns, rows: Array) -> pd.DataFrame:
    """What the models expect at `rows`."""
    with one_thread():
        mean, std, niche, probability = forecast(evidence, columns.niches, rows)
    return columns.table(rows, mean, niche, std, probability=probability)


def illumination(evidence: Evidence, columns: Columns) -> pd.DataFrame:
    """The predictions at the best point for each of the niches of `columns`."""
    with one_thread():
        rows = best_points(evidence, columns.niches)
    return predictions(evidence, columns, rows).sort_values("niche", ignore_index=True)


def _gains(evidence: Evidence, objective: Array) -> Array:
    """What elites add to the score of an empty archive."""
    return objective if evidence.f_min is None else np.maximum(objective - evidence.f_min, 0)


def _score(evidence: Evidence, columns: Columns, gains: Array) -> Array:
    return (
        columns.sign[0] * ((evidence.f_min or 0.0) * len(evidence.niches) + gains) + 0.0
    )  # not -0
