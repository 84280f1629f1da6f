"""What maps of the niches share: which features they show, their panels and their axes.

Every cell is drawn one unit wide, whatever its true width, so boundary k lies at k + 1.
"""

from collections.abc import Sequence

import numpy as np
from matplotlib.axis import Axis

from ..core.archive import best_of_each
from ..notation import Array, Indices
from ..spaces.niches import Niches
from .style import (
    SMALL_TEXT,
    AxesArray,
    SeveralAxes,
    feature_position,
    given_panels,
    grid_shape,
    grow_for_names,
    panel_grid,
    panels,
    starts_a_row,
)
from .words import AXIS_LINE, name_ticks, wrapped

MAX_TICKS = 5  # more numbers than this would crowd the side of a map
MAX_PANEL_TICKS = 3  # the same, for a map that is one of several panels
MAX_PANELS = 20  # with more, the figure would be taller than a page
# The sizes of a new figure's parts, in inches.
MAP_SIDE = 3.8
PANELS_WIDTH = 4.4  # what is left for a row of panels, beside their labels and a colour bar
TITLE_HEIGHT = 0.25
LABELS_HEIGHT = 0.5
LEGEND_HEIGHT = 0.55
TITLE_CHARACTERS_PER_INCH = 14


def shown_features(niches: Niches, features: Sequence[str] | None) -> list[int]:
    """Return the positions of the one, two or three features to show."""
    if isinstance(features, str):
        features = [features]
    names = list(features or niches.names[:2])
    positions = [feature_position(niches, name) for name in names]
    has_repeats = len(set(positions)) < len(positions)
    if has_repeats or len(positions) > 3:
        raise ValueError(f"features must be one, two or three different names, got {names}")
    if len(positions) == 3 and niches.shape[positions[2]] > MAX_PANELS:
        raise ValueError(
            f"{names[2]!r} has more than {MAX_PANELS} cells, and each would be a panel: "
            "name a feature with fewer cells last, or name only two"
        )
    return positions


def best_by_cell(niche: Indices, merit: Array, niches: Niches, shown: list[int]) -> Indices:
    """Return which entry has most `merit` in each cell of the features shown, or -1 if none."""
    cell = niches.project(niche, shown)
    winners = best_of_each(merit, cell)
    best = np.full([niches.shape[position] for position in shown], -1)
    best.flat[cell[winners]] = winners
    return best


def as_layers(cells: np.ndarray) -> np.ndarray:
    """Return an array over the features shown as a stack of (x, y) arrays, one for each panel."""
    padded_shape = (*cells.shape, 1, 1)[:3]
    return np.moveaxis(cells.reshape(padded_shape), 2, 0)


def map_panels(
    ax: SeveralAxes | None, niches: Niches, shown: list[int], *, height: float, has_legend: bool
) -> AxesArray:
    """Return labelled axes for a map: one, or one for each cell of a third feature.

    `height` is that of a new figure with a single panel.
    """
    if len(shown) == 3:
        axes = _third_feature_panels(ax, niches, shown)
    else:
        axes = _single_panel(panels(height=height) if ax is None else ax, niches, shown)
    if len(shown) == 2:
        axes[0].set_box_aspect(1)  # a square map shrinks to make room for names and a legend
    elif ax is None:
        grow_for_names(axes)
        if has_legend:
            figure = axes[0].figure
            figure.set_figheight(figure.get_figheight() + LEGEND_HEIGHT)
    return axes


def _single_panel(ax: SeveralAxes, niches: Niches, shown: list[int]) -> AxesArray:
    axes = given_panels(ax, 1, "map")
    for axis, position in zip((axes[0].xaxis, axes[0].yaxis), shown):
        _mark_cells(axis, niches, position, MAX_TICKS, MAP_SIDE)
        axis.set_label_text(wrapped(niches.names[position], AXIS_LINE))
    return axes


def _third_feature_panels(given: SeveralAxes | None, niches: Niches, shown: list[int]) -> AxesArray:
    across, up, third = shown
    count = niches.shape[third]
    rows, columns = grid_shape(count, max_columns=3 if count <= 9 else 4)
    side = min(PANELS_WIDTH / columns, MAP_SIDE)
    if given is None:
        height = rows * (side + TITLE_HEIGHT) + LABELS_HEIGHT
        axes = panel_grid(count, (rows, columns), height)
    else:
        axes = given_panels(given, count, f"cell of {niches.names[third]!r}")

    line = int(TITLE_CHARACTERS_PER_INCH * side)
    for i, (ax, title) in enumerate(zip(axes, _cell_titles(niches, third))):
        ax.set_title(wrapped(title, line, 3), size=SMALL_TEXT)
        ax.tick_params(labelsize=SMALL_TEXT)
        _mark_cells(ax.xaxis, niches, across, MAX_PANEL_TICKS, side)
        _mark_cells(ax.yaxis, niches, up, MAX_PANEL_TICKS, side)
        has_panel_below = given is None and i + columns < count
        if has_panel_below:
            ax.tick_params(labelbottom=False)
        else:
            ax.set_xlabel(wrapped(niches.names[across], line), size=9)
        if starts_a_row(ax) or i == 0:
            ax.set_ylabel(wrapped(niches.names[up], line), size=9)
        else:
            ax.tick_params(labelleft=False)
    return axes


def _cell_titles(niches: Niches, position: int) -> list[str]:
    """Return words for each cell of a feature, which include its name and have short numbers."""
    name = niches.names[position]
    if name in niches.labels:
        return [f"{name}: {word}" for word in niches.labels[name]]
    cuts = _boundary_texts(niches.boundaries[position])
    if not cuts:
        return [f"any {name}"]
    between = [f"{low} ≤ {name} < {high}" for low, high in zip(cuts, cuts[1:])]
    return [f"{name} < {cuts[0]}", *between, f"{name} ≥ {cuts[-1]}"]


def _mark_cells(axis: Axis, niches: Niches, position: int, max_ticks: int, inches: float) -> None:
    """Put the names of a feature's cells on an axis, or else their boundaries."""
    cell_names = niches.labels.get(niches.names[position])
    if cell_names:
        centres = np.arange(len(cell_names)) + 0.5
        name_ticks(axis, centres, cell_names, inches)
        return
    boundaries = niches.boundaries[position]
    stride = len(boundaries) // (max_ticks + 1) + 1
    ticks = np.arange(stride, len(boundaries) + 1, stride)
    axis.set_ticks(ticks, _boundary_texts(boundaries[ticks - 1]))


def _boundary_texts(boundaries: Array) -> list[str]:
    """Write boundaries with four digits, or with more if two would then look the same."""
    texts = [f"{boundary:.4g}" for boundary in boundaries]
    if len(set(texts)) < len(texts):
        texts = [f"{boundary:.10g}" for boundary in boundaries]
    return [text.replace("e+0", "e").replace("e-0", "e-") for text in texts]
