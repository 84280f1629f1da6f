"""Figures of how fast a search found what it found."""

from collections.abc import Iterable, Mapping
from typing import TypeAlias

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from numpy.typing import ArrayLike

from ..core.experiment import ALGORITHMS, ExperimentResult
from ..notation import Array
from ..study import reports
from ..study.optimizer import Optimizer
from .style import closes_on_error, legend_above, line_styles, panels
from .words import SHORT_AXIS_LINE, literal, wrapped

Runs: TypeAlias = Optimizer | Iterable[Optimizer]

SHADING_OPACITY = 0.15
# A log scale has no place for zero, so there the shading ends at the mean divided by this.
LOG_SHADING_RATIO = 10
MEASURE_LABELS = {
    "qd_score": "QD score",
    "coverage": "share of niches filled",
    "total_gain": "total gain in {objective}",
}


@closes_on_error
def progress(
    runs: Runs | Mapping[str, Runs], ax: Axes | None = None, *, measure: str = "qd_score"
) -> Axes:
    """How good the archive was after each evaluation. Higher is always better.

    Parameters
    ----------
    runs : optimiser, list of them, or a dict of either by name
        Several under one name are drawn as their median, with shading from the lowest to the
        highest.
    measure : {"qd_score", "coverage", "total_gain"}
        The total gain adds up how far each elite is better than a floor. Each run may have its own
        floor, so to make them comparable, all are measured from the lowest. A curve may therefore
        lie above the numbers in that run's own `progress`.

        The QD score can fall as the archive improves: with ``minimize=True``, or when an objective
        is negative and there is no `f_min`. The total gain is then drawn in its place, and the
        axis says so.
    """
    if measure not in MEASURE_LABELS:
        raise ValueError(f"measure must be one of {list(MEASURE_LABELS)}, got {measure!r}")
    groups = _grouped(runs)
    every_run = [opt for group in groups.values() for opt in group]
    if measure == "qd_score" and any(_qd_score_misleads(opt) for opt in every_run):
        measure = "total_gain"
    # A run that saw worse values has a lower floor, over which the same elites would gain more.
    # fmin passes over the NaN of a run that has no result.
    floor = np.fmin.reduce([reports.floor(opt.evidence()) for opt in every_run])

    ax = ax or panels()
    lines: list[Line2D] = []
    for (name, group), style in zip(groups.items(), line_styles(len(groups))):
        curves = _progress_curves(group, measure, floor)
        lines += ax.plot(curves.median(axis=1), **style, label=literal(name))
        lowest = curves.min(axis=1)
        highest = curves.max(axis=1)
        _shade(ax, curves.index, lowest, highest, style["color"])
    if isinstance(runs, Mapping):
        legend_above(ax, lines)
    label = MEASURE_LABELS[measure].format(objective=every_run[0].objective)
    ax.set(xlabel="evaluations", ylabel=wrapped(label, SHORT_AXIS_LINE))
    return ax


def _grouped(runs: Runs | Mapping[str, Runs]) -> dict[str, list[Optimizer]]:
    """Check `runs`, and return a list of them for each name."""
    named = runs if isinstance(runs, Mapping) else {"": runs}
    if not named:
        raise ValueError("runs must hold at least one optimiser")
    groups = {}
    for name, group in named.items():
        members = list(group) if isinstance(group, Iterable) else [group]
        if not members or not all(isinstance(opt, Optimizer) for opt in members):
            raise ValueError(
                f"runs must hold optimisers, got a {type(group).__name__} that has none or has "
                "other things. plots.total_error draws the result of an experiment."
            )
        groups[name] = members
    return groups


def _qd_score_misleads(opt: Optimizer) -> bool:
    """Return whether filling a niche or improving an elite could lower the run's QD score."""
    if opt.minimize:
        return True
    evidence = opt.evidence()
    objective = evidence.outputs[evidence.competes, 0]
    return opt.f_min is None and bool(np.any(objective < 0))


def _progress_curves(runs: list[Optimizer], measure: str, floor: float) -> pd.DataFrame:
    """Return a column for each run. A run that ended before the others keeps its last value."""
    if measure == "total_gain":
        curves = [pd.Series(reports.total_gains(opt.evidence(), floor)) for opt in runs]
    else:
        curves = [opt.progress[measure] for opt in runs]
    return pd.concat(curves, axis=1).ffill()


@closes_on_error
def total_error(result: ExperimentResult, ax: Axes | None = None, *, log: bool = False) -> Axes:
    """Each algorithm's mean total error, with shading of one standard error either side.

    On a `log` scale, a triangle on the axis marks the iteration that solves the last problem.
    """
    if not isinstance(result, ExperimentResult):
        raise ValueError(
            f"result must come from run_experiment, got a {type(result).__name__}: "
            "plots.progress draws the course of a study"
        )
    ax = ax or panels()
    styles = line_styles(len(ALGORITHMS))
    for (name, errors), style in zip(result.total_error.items(), styles):
        iterations = np.arange(errors.shape[1])
        mean = errors.mean(axis=0)
        if log:
            mean = np.where(mean == 0, np.nan, mean)  # the curve ends where it reaches zero
            floor = mean / LOG_SHADING_RATIO
        else:
            floor = np.zeros_like(mean)
        ax.plot(iterations, mean, **style, label=name)
        _mark_end_of_curve(ax, mean, style["color"])

        standard_error = _standard_error(errors)
        low = np.maximum(mean - standard_error, floor)
        high = mean + standard_error
        _shade(ax, iterations, low, high, style["color"])
    ax.set(xlabel="iteration", ylabel="mean total error ± 1 standard error")
    ax.set_yscale("log" if log else "linear")
    legend_above(ax)
    return ax


def _standard_error(errors: Array) -> Array:
    """Return the standard error of the mean over the problems, or zero if there is only one."""
    degrees_of_freedom = max(len(errors) - 1, 1)
    return errors.std(axis=0) / np.sqrt(degrees_of_freedom)


def _mark_end_of_curve(ax: Axes, curve: Array, colour: str) -> None:
    """Put a triangle on the horizontal axis at the first iteration that has no value, if any."""
    undrawn = np.flatnonzero(np.isnan(curve))
    if len(undrawn):
        ax.plot(undrawn[0], 0.03, "v", color=colour, transform=ax.get_xaxis_transform())


def _shade(ax: Axes, x: ArrayLike, low: ArrayLike, high: ArrayLike, colour: str) -> None:
    ax.fill_between(x, low, high, color=colour, alpha=SHADING_OPACITY, lw=0)
