"""Parallel coordinates: each elite as a line across its inputs and its outputs."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.colors import ListedColormap

from ..diagnostics.fitted import require_study
from ..notation import Array
from ..spaces.inputs import Categorical
from ..study.optimizer import Optimizer
from .arguments import chosen_inputs, input_codes, require_columns
from .colouring import Colouring, by_objective
from .scales import has_long_tail, is_penalty, round_values
from .slicing import is_on_log_scale
from .style import SMALL_TEXT, closes_on_error, ordered_colours, panels
from .words import number_texts, wrapped

GAP_WIDTH = 0.15  # the share of a scale that is set aside for "does not apply"
MAX_SCALES = 45  # more would not fit on a page
# Heights in inches. The scales move closer together if the figure would be taller than a page.
SCALE_SPACING = 0.48
MIN_HEIGHT = 3.2  # which the colour bar's label needs
MAX_HEIGHT = 9.0
MARGINS = 0.4
MAX_TICKS = 6
NAME_LINE = 18  # in characters
SCALE_CHARACTERS = 48  # shared among the names along one scale
MAX_NAMED_CHOICES = 10  # of more, only some are named, since each needs a few characters
FEW_LINES = 30  # more lines than this are drawn thinner and fainter
N_COLOURS = 256
N_TOO_DARK = 40


class Scale(NamedTuple):
    """One variable. Its values and its ticks are positions along the scale, from 0 to 1."""

    name: str
    positions: Array
    ticks: Array
    labels: list[str]


@closes_on_error
def parallel(
    opt: Optimizer,
    ax: Axes | None = None,
    *,
    table: pd.DataFrame | None = None,
    inputs: Sequence[str] | None = None,
) -> Axes:
    """Parallel coordinates of the elites: a line for each, coloured by its objective.

    Each input, each feature and the objective has a scale, one below another, and a line crosses
    each scale at its elite's value. An input's scale covers its whole range. Where the lines
    bunch together, good points need that value in every niche. Where they fan out, the input is
    what moves a point from niche to niche, or else it does not matter.

    Parameters
    ----------
    table : DataFrame, optional
        In place of the elites: some of them, `history`, or the result of `illuminate`. Rows that
        lack an output, or whose objective is a penalty value, are left out.
    inputs : list of str, optional
        The inputs to show and their order, by default all that can vary.
    """
    require_study(opt)
    shown = chosen_inputs(opt, inputs)
    outputs = opt.columns.outputs
    if len(shown) + len(outputs) > MAX_SCALES:
        raise ValueError(
            f"a figure has no room for {len(shown)} inputs: choose some with inputs=. "
            "plots.importance shows which matter."
        )
    table = _rows_to_draw(opt, opt.elites if table is None else table, shown)
    objective = table[opt.objective].to_numpy(float)

    scales = [_with_place_for_gaps(_input_scale(opt, j, table)) for j in shown]
    for header, name in zip(outputs[1:], opt.niches.joint.names):
        scales.append(_feature_scale(opt, name, table[header]))
    scales.append(_numeric_scale(opt.objective, objective, objective, has_long_tail(objective)))

    spacing = min(SCALE_SPACING, MAX_HEIGHT / len(scales))
    ax = ax or panels(height=max(MARGINS + spacing * len(scales), MIN_HEIGHT))
    colouring = _colouring(opt, objective)
    _draw_lines(ax, scales, colouring.colours(objective))
    _draw_scales(ax, scales, is_roomy=spacing == SCALE_SPACING)
    for label in ax.get_yticklabels()[len(shown) :]:
        label.set_fontweight("bold")  # which sets the outputs apart from the inputs
    colouring.draw_key(np.array([ax]))
    return ax


def _rows_to_draw(opt: Optimizer, table: pd.DataFrame, shown: list[int]) -> pd.DataFrame:
    """Return the complete rows, from the worst to the best, so that the best are drawn on top."""
    require_columns(table, [*(opt.columns.inputs[j] for j in shown), *opt.columns.outputs])
    table = table.dropna(subset=opt.columns.outputs)
    table = table[~is_penalty(opt, table[opt.objective].to_numpy(float))]
    if table.empty:
        raise ValueError("there is no elite to show yet: tell a successful result first")
    return table.sort_values(opt.objective, ascending=not opt.minimize, kind="stable")


def _colouring(opt: Optimizer, objective: Array) -> Colouring:
    colouring = by_objective(opt, objective, None, opt.objective)
    # A thin line in a map's palest colour is lost on white, and in its darkest on a dark page.
    colour_map = ListedColormap(ordered_colours(N_COLOURS)[N_TOO_DARK:])
    colouring.colour_map = colour_map.reversed() if opt.minimize else colour_map
    return colouring


def _input_scale(opt: Optimizer, j: int, table: pd.DataFrame) -> Scale:
    header = opt.columns.inputs[j]
    kind = opt.space.inputs[opt.space.names[j]]
    codes = input_codes(opt, j, table[header])
    applies = ~np.isnan(codes)
    if isinstance(kind, Categorical):
        listed = np.union1d(codes[applies], np.arange(len(kind.choices)))
        if len(listed) > MAX_NAMED_CHOICES and applies.any():
            listed = np.unique(codes[applies])
        names = [kind.value(code) for code in listed]
        places = np.where(applies, np.searchsorted(listed, codes), np.nan)
        return _named_scale(header, places, names)
    extent = np.r_[kind.low, kind.high, codes[applies]]
    is_log = is_on_log_scale(opt.space, j) and extent.min() > 0
    return _numeric_scale(header, codes, extent, is_log)


def _with_place_for_gaps(scale: Scale) -> Scale:
    """Give the rows to which an input does not apply a place of their own, left of the rest."""
    is_gap = np.isnan(scale.positions)
    if not is_gap.any():
        return scale
    positions = np.where(is_gap, 0.0, GAP_WIDTH + (1 - GAP_WIDTH) * scale.positions)
    ticks = np.append(0.0, GAP_WIDTH + (1 - GAP_WIDTH) * scale.ticks)
    return Scale(scale.name, positions, ticks, ["n/a", *scale.labels])


def _feature_scale(opt: Optimizer, name: str, column: pd.Series) -> Scale:
    values = np.array(opt.niches.code(name, column), dtype=float)
    if name in opt.niches.classes:
        return _named_scale(column.name, values, opt.niches.classes[name])
    return _numeric_scale(column.name, values, values, has_long_tail(values))


def _named_scale(name: str, places: np.ndarray, names: Sequence[object]) -> Scale:
    """Give each name an equal stretch of the scale, and put it in the middle of that."""
    count = len(names)
    named = np.arange(0, count, (count - 1) // MAX_NAMED_CHOICES + 1)
    labels = [
        wrapped(names[i], SCALE_CHARACTERS // len(named), max_lines=2) for i in named.tolist()
    ]
    return Scale(name, (places + 0.5) / count, (named + 0.5) / count, labels)


def _numeric_scale(name: str, values: Array, extent: Array, log: bool) -> Scale:
    """Make a scale that runs from the least of `extent` to the greatest."""
    low = extent.min()
    high = extent.max()
    if low == high:
        return _named_scale(name, np.zeros(len(values)), number_texts(extent[:1]))

    def position(values: Array) -> Array:
        if log:
            return np.log(values / low) / np.log(high / low)
        return (values - low) / (high - low)

    if log and high < 0:
        ticks = -round_values(-high, -low, MAX_TICKS, log=True)
    else:
        ticks = round_values(low, high, MAX_TICKS, log=log)
    are_whole = np.all(extent == np.rint(extent)) and len(np.unique(values)) < len(values)
    if are_whole and high - low > 1:
        ticks = ticks[ticks == np.rint(ticks)]
    return Scale(name, position(values), position(ticks), number_texts(ticks))


def _draw_lines(ax: Axes, scales: Sequence[Scale], colours: Array) -> None:
    x = np.column_stack([scale.positions for scale in scales])
    y = np.broadcast_to(np.arange(len(scales)), x.shape)
    crowding = max(len(x) / FEW_LINES, 1)
    lines = LineCollection(
        list(np.stack([x, y], axis=2)),
        colors=colours,
        linewidths=1.3 / crowding**0.25,
        alpha=0.85 / crowding**0.25,
    )
    ax.add_collection(lines)


def _draw_scales(ax: Axes, scales: Sequence[Scale], is_roomy: bool) -> None:
    backing = {"boxstyle": "round,pad=0.12", "facecolor": "white", "alpha": 0.8, "lw": 0}
    for y, scale in enumerate(scales):
        ax.plot([0, 1], [y, y], color="0.25", lw=0.7)
        ax.plot(scale.ticks, np.full(len(scale.ticks), y), "|", color="0.25", ms=4)
        for x, label in zip(scale.ticks, scale.labels):
            ax.annotate(
                label,
                (x, y),
                xytext=(0, -3.5),
                textcoords="offset points",
                ha="center",
                va="top",
                size=SMALL_TEXT if is_roomy else SMALL_TEXT - 1.5,
                bbox=backing,
            )
    names = [wrapped(scale.name, NAME_LINE, max_lines=2 if is_roomy else 1) for scale in scales]
    ax.set_yticks(range(len(scales)), names, size=9 if is_roomy else SMALL_TEXT)
    ax.set(xlim=(-0.05, 1.03), ylim=(len(scales) - 0.55, -0.15), xticks=[])
    ax.tick_params(length=0)
    ax.spines[:].set_visible(False)
