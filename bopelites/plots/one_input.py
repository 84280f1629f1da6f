"""Figures for a search over one input, which runs along the horizontal axis."""

from collections.abc import Sequence
from typing import Any, TypeAlias

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from numpy.typing import ArrayLike, NDArray

from ..checks import refuse_core
from ..notation import Array, Indices
from ..problems import PaperProblem
from ..spaces.inputs import Ordinal
from ..spaces.niches import Niches
from ..study.optimizer import Optimizer
from ..study.optimizer_types import BOPElites
from .arguments import require_models
from .style import (
    SHADING,
    closes_on_error,
    feature_position,
    given_panels,
    legend_above,
    niche_colours,
    panels,
)
from .words import SHORT_AXIS_LINE, literal, wrapped

TwoAxes: TypeAlias = Sequence[Axes] | NDArray[np.object_]  # the upper panel, then the lower
Curve: TypeAlias = tuple[ArrayLike, ArrayLike]  # x and y

MAX_CURVE_POINTS = 1000  # more than the figure has pixels across
MAX_MARKED_CHANGES = 39  # more dotted lines than this would hide the curve
MAX_NAMED_NICHES = 8  # more names than this would overlap beside the axes
HEADROOM = 1.15  # the top of the acquisition's axis, as a multiple of its maximum

STAR: dict[str, Any] = {
    "marker": "*",
    "s": 220,
    "edgecolors": "black",
    "linewidths": 0.7,
    "zorder": 4,
}
DIAMOND = {**STAR, "marker": "D", "s": 45}  # a true optimum, where a star is an elite


@closes_on_error
def by_niche(
    x: ArrayLike, y: ArrayLike, niche: ArrayLike, niches: Niches, ax: Axes | None = None
) -> Axes:
    """A curve that has, at each `x`, the colour of the `niche` given there."""
    ax = ax or panels()
    points = np.column_stack([x, y])
    # A segment joins each point to the next, and takes the colour of the point where it starts.
    segments = np.stack([points[:-1], points[1:]], axis=1)
    segment_niche = np.asarray(niche, dtype=int)[:-1]
    curve = LineCollection(
        list(segments),
        colors=_colours_of(segment_niche, niches),
        linewidths=2.5,
        capstyle="round",
    )
    ax.add_collection(curve)
    ax.autoscale_view()
    return ax


@closes_on_error
def problem(problem: PaperProblem, axes: TwoAxes | None = None) -> TwoAxes:
    """A problem's objective above its feature, coloured by niche, with each niche's optimum."""
    refuse_core(problem, "problem", "PaperProblem")
    if isinstance(problem, Optimizer):
        raise ValueError("problem must be a PaperProblem: plots.slices draws a study's models")
    if axes is None:
        axes = panels(2, height=4.4, sharex=True)
    top, bottom = axes
    niches = problem.niches
    by_niche(problem.x, problem.objective, problem.niche, niches, top)
    by_niche(problem.x, problem.feature, problem.niche, niches, bottom)

    is_optimum = problem.objective == problem.optima[problem.niche]
    _draw_markers(
        top,
        problem.x[is_optimum],
        problem.objective[is_optimum],
        colours=_colours_of(problem.niche[is_optimum], niches),
        label="optimum of a niche",
        **DIAMOND,
    )
    legend_above(top)
    _draw_boundaries(bottom, niches, position=0)
    top.set(ylabel="objective")
    bottom.set(xlabel="x", ylabel=literal(niches.names[0]))
    return axes


@closes_on_error
def posterior(
    opt: Optimizer,
    ax: Axes | None = None,
    *,
    feature: str | None = None,
    truth: Curve | None = None,
) -> Axes:
    """The model of the objective, or of the named `feature` or outcome, coloured by niche.

    The shaded credible interval is two standard deviations either side of the mean, and dotted
    lines mark changes of niche. `truth` is a pair (x, y) to draw beside the model.
    """
    input_index = _only_input(opt)
    rows = _rows_along(opt, input_index)
    elites = opt.elites
    # The outputs are the objective, followed by the features.
    output_index = 0
    if feature is not None:
        output_index = 1 + feature_position(opt.niches.joint, feature)
    predictions = opt.predict(opt.space.points(rows))
    ax = ax or panels()

    x = rows[:, input_index]
    column = opt.columns.outputs[output_index]
    mean = np.array(opt.niches.code(feature or "", predictions[column]))
    std = predictions.get(f"{column}_std", 0)  # a predicted class has no standard deviation
    niche = predictions["niche"].to_numpy(int)

    low = mean - 2 * std
    high = mean + 2 * std
    ax.fill_between(x, low, high, color=SHADING, lw=0, label="mean ± 2 sd")
    if truth is not None:
        ax.plot(*truth, color="0.25", lw=1, ls="--", label="truth")
    by_niche(x, mean, niche, opt.niches, ax)
    _draw_readings(ax, opt, input_index, output_index)

    if feature is None:
        _draw_elites(ax, opt, elites, input_index)
        _mark_changes_of_niche(ax, x, niche)
        legend_above(ax)
    else:
        _mark_feature_axis(ax, opt.niches.joint, feature)
    _label_axes(ax, opt, input_index, ylabel=feature or column)
    return ax


@closes_on_error
def acquisition(opt: BOPElites, ax: Axes | None = None) -> Axes:
    """The acquisition function, with a cross where it is highest."""
    _require_acquisition(opt)
    input_index = _only_input(opt)
    rows = _rows_along(opt, input_index)
    ax = ax or panels()

    x = rows[:, input_index]
    value = opt.acquisition(opt.space.points(rows))
    if not opt.noisy:
        # Without noise, a point that has been evaluated will not be proposed again.
        was_evaluated = np.isin(x, opt.record.rows[:, input_index])
        value[was_evaluated] = 0

    best = value.argmax()
    ax.fill_between(x, value, color=SHADING, lw=0)
    ax.plot(x, value, color="0.2", lw=1.2)
    ax.plot(x[best], value[best], "X", color="crimson", ms=9, clip_on=False, zorder=5)
    top = HEADROOM * value.max()
    if top == 0:
        top = 1  # an axis cannot run from zero to zero
    ax.set_ylim(0, top)

    # A subclass, such as Sequential, has an acquisition of its own.
    ylabel = "EJIE" if type(opt) is BOPElites else "acquisition"
    _label_axes(ax, opt, input_index, ylabel)
    return ax


@closes_on_error
def step(opt: BOPElites, axes: TwoAxes | None = None, *, truth: Curve | None = None) -> TwoAxes:
    """The `posterior` of the objective above the `acquisition`."""
    _only_input(opt)
    _require_acquisition(opt)
    if axes is None:
        axes = panels(2, height=4.2, sharex=True, height_ratios=[2, 1])
    top, bottom = given_panels(axes, 2, "of the posterior and the acquisition")
    posterior(opt, top, truth=truth)
    top.set_xlabel("")
    acquisition(opt, bottom)
    return axes


def _require_acquisition(opt: Optimizer) -> None:
    if not isinstance(opt, BOPElites):
        raise ValueError(
            f"opt must have an acquisition function, unlike {type(opt).__name__}: "
            "plots.posterior and plots.slices draw the models of any study"
        )


def _only_input(opt: Optimizer) -> int:
    """Return the index of the only input that the models see, which must be numeric."""
    require_models(opt)
    cube = opt.space.cube
    modelled_inputs = cube.input_of_column
    if len(modelled_inputs) != 1 or cube.unordered[modelled_inputs[0]]:
        raise ValueError(
            f"opt must have one numeric input, got {opt.space}: plots.slices draws the models "
            "along any inputs, and plots.archive draws the elites"
        )
    return int(modelled_inputs[0])


def _rows_along(opt: Optimizer, input_index: int) -> Array:
    """Return up to `MAX_CURVE_POINTS` rows of the space, in rising order of the given input."""

    def evenly_spaced_rows() -> Array:
        units = np.linspace(0, 1, MAX_CURVE_POINTS)
        return opt.space.cube.rows(units[:, None])

    rows = opt.space.region().listing(evenly_spaced_rows)
    _, first_of_each_value = np.unique(rows[:, input_index], return_index=True)
    rows = rows[first_of_each_value]
    stride = (len(rows) - 1) // MAX_CURVE_POINTS + 1
    return rows[::stride]


def _colours_of(niche: Indices, niches: Niches) -> NDArray[np.str_]:
    """Return the colour of each entry of `niche`."""
    palette = np.array(niche_colours(len(niches)))
    return palette[niche]


def _draw_markers(
    ax: Axes, x: Array, y: Array, colours: NDArray[np.str_], label: str, **marker: Any
) -> None:
    ax.scatter(x, y, c=colours, **marker)
    # The legend gets a white marker of its own, since a coloured one would stand for one niche.
    ax.scatter([], [], c="white", label=label, **marker)


def _draw_readings(ax: Axes, opt: Optimizer, input_index: int, output_index: int) -> None:
    x = opt.record.rows[:, input_index]
    # The record holds the negative of an objective that is minimised, and the sign undoes that.
    sign = opt.columns.sign[output_index]
    readings = opt.record.outputs[:, output_index] * sign
    breaks = opt.record.infeasible
    ax.scatter(x[~breaks], readings[~breaks], c="black", s=12, zorder=5, label="evaluated")
    if breaks.any():
        ax.plot(x[breaks], readings[breaks], "x", color="black", ms=4.5, label="infeasible")


def _draw_elites(ax: Axes, opt: Optimizer, elites: pd.DataFrame, input_index: int) -> None:
    x = opt.record.rows[elites.index, input_index]
    objective = elites[opt.columns.outputs[0]]
    niche = elites["niche"].to_numpy(int)
    colours = _colours_of(niche, opt.niches)
    _draw_markers(ax, x, objective, colours, label="elite", **STAR)


def _mark_changes_of_niche(ax: Axes, x: Array, niche: Indices) -> None:
    differs_from_previous = np.diff(niche) != 0
    changes = x[1:][differs_from_previous]
    if len(changes) > MAX_MARKED_CHANGES:
        return
    for change in changes:
        ax.axvline(change, color="0.65", lw=0.6, ls=":", zorder=0)


def _mark_feature_axis(ax: Axes, niches: Niches, feature: str) -> None:
    """Name a feature's classes on the vertical axis, or draw its boundaries if it is a number."""
    classes = niches.classes.get(feature)
    if classes:
        labels = [literal(name) for name in classes]
        ax.set_yticks(range(len(labels)), labels)
    else:
        _draw_boundaries(ax, niches, feature_position(niches, feature))


def _draw_boundaries(ax: Axes, niches: Niches, position: int) -> None:
    """Draw the boundaries of the feature at `position`. If it is the only one, name the niches."""
    for boundary in niches.boundaries[position]:
        ax.axhline(boundary, color="0.45", lw=0.7, ls=":")
    limits = niches.limits[position]
    for limit in limits[np.isfinite(limits)]:
        ax.axhline(limit, color="0.2", lw=1, ls="--")
    # Placing the names needs the gap between two boundaries, and so at least three niches.
    if len(niches.shape) == 1 and 3 <= len(niches) <= MAX_NAMED_NICHES:
        _name_niches(ax, niches)


def _name_niches(ax: Axes, niches: Niches) -> None:
    """Put each niche's colour and name to the right of the axes, level with its middle."""
    middles = _niche_middles(niches.boundaries[0])
    # Stretch the vertical axis to reach every niche, even one that the curve never enters.
    ax.update_datalim(np.column_stack([middles, middles]), updatex=False)
    ax.autoscale_view()

    count = len(niches)
    numbered = [f"niche {niche}" for niche in range(count)]
    names = niches.labels.get(niches.names[0], numbered)
    transform = ax.get_yaxis_transform()  # x is a fraction of the width, and y is in data units
    for y, name, colour in zip(middles, names, niche_colours(count)):
        ax.text(1.01, y, "■", color=colour, va="center", transform=transform)
        ax.text(1.045, y, literal(name), size=9, va="center", transform=transform)


def _niche_middles(boundaries: Array) -> Array:
    """Return the middle of each niche. The two unbounded ones count as being of the mean width."""
    mean_width = np.diff(boundaries).mean()
    lower = np.r_[boundaries[0] - mean_width, boundaries]
    upper = np.r_[boundaries, boundaries[-1] + mean_width]
    return lower / 2 + upper / 2


def _label_axes(ax: Axes, opt: Optimizer, input_index: int, ylabel: str) -> None:
    """Name both axes, and give the horizontal one the ticks and the scale that suit the input."""
    name = opt.space.names[input_index]
    ax.set(xlabel=literal(name), ylabel=wrapped(ylabel, SHORT_AXIS_LINE, max_lines=3))
    definition = opt.space.inputs[name]
    if isinstance(definition, Ordinal):
        labels = [literal(choice) for choice in definition.choices]
        ax.set_xticks(range(len(labels)), labels)
    if opt.space.cube.log.any():
        ax.set_xscale("log")
