"""Figures of what a search found, and of how fast it found it."""

from collections.abc import Iterable, Mapping, Sequence
from typing import TypeAlias

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from numpy.typing import ArrayLike

from ..experiment import ALGORITHMS, ExperimentResult
from ..maths.niches import Niches
from ..notation import Array
from ..study.optimizer import Optimizer
from .style import feature_position, legend_above, line_styles, literal, niche_colours, panels

Limits: TypeAlias = tuple[float, float]
Runs: TypeAlias = Optimizer | Iterable[Optimizer]

MAX_BARS_WITH_NOTES = 12  # with more bars, the word "empty" would be wider than its bar
MAX_TICKS = 5  # more numbers than this would crowd the side of a map
SHADING_OPACITY = 0.15
# A log scale has no place for zero, so there the shading ends at the mean divided by this.
LOG_SHADING_RATIO = 10
MEASURE_LABELS = {"qd_score": "QD score", "coverage": "share of niches filled"}


def archive(
    opt: Optimizer,
    ax: Axes | None = None,
    *,
    table: pd.DataFrame | None = None,
    niches: Niches | None = None,
    features: Sequence[str] | None = None,
    limits: Limits | None = None,
) -> Axes:
    """The best objective in each niche: bars for one feature, and a map for two.

    Parameters
    ----------
    table : DataFrame, optional
        In place of the elites: part of `history`, say, or the result of `illuminate`.
    niches : Niches, optional
        Other boundaries on the same features. A `table` must be in terms of them.
    features : one or two names, optional
        What to show, by default the first two. A cell holds the best over the other features.
    limits : (low, high), optional
        The range of the objective's axis or colours.
    """
    niches = opt.columns.for_niches(niches or opt.niches).niches
    if table is None:
        table = opt.elites_under(niches)
    table = table.dropna(subset="niche")
    _check_niches_match(table, niches)
    shown = _shown_features(niches, features)
    best = _best_by_cell(table, niches, shown, opt.minimize)

    label = "best objective"
    if len(shown) < len(niches.shape):
        label += ", over the other features"
    if len(shown) == 1:
        ax = ax or panels()
        _draw_bars(ax, best, limits, label)
    else:
        ax = ax or panels(height=4.4)
        _draw_map(ax, best, limits, label, opt.minimize)
    for axis, position in zip((ax.xaxis, ax.yaxis), shown):
        _label_feature(axis, niches, position)
    return ax


def _check_niches_match(table: pd.DataFrame, niches: Niches) -> None:
    for niche, label in zip(table["niche"], table["label"]):
        if niche >= len(niches) or niches.label(niche) != label:
            raise ValueError("table is in terms of other niches: give the same ones as niches=")


def _shown_features(niches: Niches, features: Sequence[str] | None) -> list[int]:
    """Return the positions of the one or two features to show."""
    if isinstance(features, str):
        features = [features]
    names = list(features or niches.names[:2])
    positions = [feature_position(niches, name) for name in names]
    has_repeats = len(set(positions)) < len(positions)
    if has_repeats or len(positions) > 2:
        raise ValueError(f"features must be one name or two different ones, got {names}")
    return positions


def _best_by_cell(table: pd.DataFrame, niches: Niches, shown: list[int], minimize: bool) -> Array:
    """Return the best objective in each cell of the features shown, or NaN for an empty cell."""
    niche = table["niche"].to_numpy(int)
    coordinates = np.unravel_index(niche, niches.shape)
    cells = tuple(coordinates[position] for position in shown)
    shape = [niches.shape[position] for position in shown]
    best = np.full(shape, np.nan)
    # fmin and fmax prefer a number to NaN, and `at` counts every row that falls in a cell.
    better_of = np.fmin if minimize else np.fmax
    better_of.at(best, cells, table["objective"].to_numpy())
    return best


def _draw_bars(ax: Axes, best: Array, limits: Limits | None, label: str) -> None:
    count = len(best)
    centres = np.arange(count) + 0.5
    ax.bar(centres, best, color=niche_colours(count))
    ax.set(xlim=(0, count), ylim=limits, ylabel=label)
    if count > MAX_BARS_WITH_NOTES:
        return
    transform = ax.get_xaxis_transform()  # x is in data units, and y is a fraction of the height
    for centre in centres[np.isnan(best)]:
        ax.text(centre, 0.03, "empty", color="0.4", size=8, ha="center", transform=transform)


def _draw_map(ax: Axes, best: Array, limits: Limits | None, label: str, minimize: bool) -> None:
    low, high = limits or (None, None)
    colour_map = "viridis_r" if minimize else "viridis"  # either way, the best cells are brightest
    mesh = ax.pcolormesh(best.T, vmin=low, vmax=high, cmap=colour_map)
    ax.set(facecolor="0.93", box_aspect=1)  # the grey shows through the empty cells
    colour_bar_ax = ax.inset_axes((1.04, 0, 0.05, 1))
    ax.figure.colorbar(mesh, cax=colour_bar_ax, label=label)


def _label_feature(axis: Axis, niches: Niches, position: int) -> None:
    """Label an axis with a feature's name, and with its cells' names or else their boundaries.

    Every cell is drawn one unit wide, whatever its true width, so boundary k lies at k + 1.
    """
    name = niches.names[position]
    cell_names = niches.labels.get(name)
    if cell_names:
        centres = np.arange(len(cell_names)) + 0.5
        axis.set_ticks(centres, [literal(cell_name) for cell_name in cell_names])
    else:
        boundaries = niches.boundaries[position]
        stride = len(boundaries) // (MAX_TICKS + 1) + 1
        ticks = np.arange(stride, len(boundaries) + 1, stride)
        labels = [f"{boundary:.4g}" for boundary in boundaries[ticks - 1]]
        axis.set_ticks(ticks, labels)
    axis.set_label_text(literal(name))


def progress(
    runs: Runs | Mapping[str, Runs], ax: Axes | None = None, *, measure: str = "qd_score"
) -> Axes:
    """The "qd_score" or the "coverage" against the number of evaluations.

    `runs` is an optimiser, or a dict of them by name. Several under one name are drawn as their
    median, with shading from the lowest to the highest.
    """
    if measure not in MEASURE_LABELS:
        raise ValueError(f"measure must be one of {list(MEASURE_LABELS)}, got {measure!r}")
    ax = ax or panels()
    groups = runs if isinstance(runs, Mapping) else {"": runs}
    styles = line_styles(len(groups))
    for (name, group), style in zip(groups.items(), styles):
        curves = _progress_curves(group, measure)
        ax.plot(curves.median(axis=1), **style, label=literal(name))
        lowest = curves.min(axis=1)
        highest = curves.max(axis=1)
        _shade(ax, curves.index, lowest, highest, style["color"])
    if isinstance(runs, Mapping):
        legend_above(ax)
    ax.set(xlabel="evaluations", ylabel=MEASURE_LABELS[measure])
    return ax


def _progress_curves(runs: Runs, measure: str) -> pd.DataFrame:
    """Return a column for each run. A run that ended before the others keeps its last value."""
    if isinstance(runs, Optimizer):
        runs = [runs]
    curves = [opt.progress[measure] for opt in runs]
    return pd.concat(curves, axis=1).ffill()


def total_error(result: ExperimentResult, ax: Axes | None = None, *, log: bool = False) -> Axes:
    """Each algorithm's mean total error, with shading of one standard error either side.

    On a `log` scale, a triangle on the axis marks the iteration that solves the last problem.
    """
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
