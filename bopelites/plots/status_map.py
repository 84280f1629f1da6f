"""The map of which niches are filled, and of which others could be."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.patches import Patch, PathPatch
from matplotlib.path import Path

from .. import diagnostics
from ..notation import Mask
from ..study.optimizer import Optimizer
from .arguments import require_models
from .niche_grid import as_layers, best_by_cell, map_panels, shown_features
from .style import SeveralAxes, closes_on_error, legend_below

# From the most hopeful to the least. Each differs from the rest in pattern as well as in colour.
STATUS_STYLES: dict[str, dict[str, Any]] = {
    "filled": {"facecolor": "0.35", "edgecolor": "0.35"},
    "likely": {"facecolor": "#56B4E9", "edgecolor": "#0B4A6F", "hatch": "////"},
    "possible": {"facecolor": "#F5D58C", "edgecolor": "#8A5F00", "hatch": "...."},
    "unlikely": {"facecolor": "0.93", "edgecolor": "0.93"},
}
MAX_RULED_CELLS = 25  # along a side: lines between any more would hide the patterns


@closes_on_error
def reachability(
    opt: Optimizer, ax: SeveralAxes | None = None, *, features: Sequence[str] | None = None
) -> Any:
    """A map of the filled niches, and of how likely it is that each empty one can be reached.

    The four statuses are those of `diagnostics.reachability`. They differ in pattern as well as
    in colour, so the map can be printed in grey.

    Parameters
    ----------
    features : one, two or three names, optional
        What to show, by default the first two. A cell has the most hopeful status over the other
        features. A third name gives a panel for each of its cells. `ax` and the result are then
        an array of axes.
    """
    require_models(opt)
    niches = opt.niches
    shown = shown_features(niches, features)
    statuses = list(STATUS_STYLES)
    rank = diagnostics.reachability(opt)["status"].map(statuses.index).to_numpy(int)
    most_hopeful = best_by_cell(np.arange(len(niches)), -rank, niches, shown)
    layers = as_layers(rank[most_hopeful])
    width, height = layers[0].shape

    axes = map_panels(ax, niches, shown, height=1.2 if len(shown) == 1 else 4.6, has_legend=True)
    for panel, layer in zip(axes, layers):
        for position, (status, style) in enumerate(STATUS_STYLES.items()):
            panel.add_artist(PathPatch(_outline(layer == position), **style, lw=0, label=status))
        if max(width, height) <= MAX_RULED_CELLS:
            panel.vlines(range(1, width), 0, height, color="white", lw=1)
            panel.hlines(range(1, height), 0, width, color="white", lw=1)
        panel.set(xlim=(0, width), ylim=(0, height))
        if len(shown) == 1:
            panel.set_yticks([])
            panel.spines["left"].set_visible(False)

    entries = [(Patch(**style, lw=0), status) for status, style in STATUS_STYLES.items()]
    has_hidden_features = len(shown) < len(niches.shape)
    title = "the most hopeful status, over the other features" if has_hidden_features else None
    legend_below(axes[0], entries, title)
    return axes if len(shown) == 3 else axes[0]


def _outline(marked: Mask) -> Path:
    """Return the marked cells as one shape, which is far quicker to hatch than each in turn."""
    corners = np.array([(0, 0), (1, 0), (1, 1), (0, 1)])
    squares = np.argwhere(marked)[:, None, :] + corners
    return Path.make_compound_path_from_polys(squares)
