"""What all figures share: their size, their colours, their legends, and the user's own names.

Matplotlib reads a colour such as "0.87" as a grey, on a scale from 0 for black to 1 for white.
"""

from itertools import cycle, islice
from typing import Any

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import to_hex
from matplotlib.patches import Patch

from ..maths.niches import Niches

FIGURE_WIDTH_INCHES = 6.0  # fits the column of text on a page of the book

# This is Okabe and Ito's palette, which readers with any common colour blindness can tell apart.
NICHE_COLOURS = ["#0072B2", "#56B4E9", "#009E73", "#E69F00", "#D55E00", "#CC79A7", "#F0E442"]
# More niches than that take their colours from viridis, whose last tenth is too pale on white.
VIRIDIS_END = 0.9
# Algorithms get other colours than niches do, and each has its own dash pattern.
LINE_STYLES = [
    ("#111111", "-"),
    ("#AA4499", "--"),
    ("#777777", "-."),
    ("#999933", ":"),
]


def niche_colours(count: int) -> list[str]:
    """A colour for each of `count` niches."""
    if count <= len(NICHE_COLOURS):
        return NICHE_COLOURS[:count]
    viridis = plt.get_cmap("viridis")
    positions = np.linspace(0, VIRIDIS_END, count)
    return [to_hex(colour) for colour in viridis(positions)]


def line_styles(count: int) -> list[dict[str, Any]]:
    """A colour and a dash pattern for each of `count` methods, as keywords for ``ax.plot``."""
    styles = islice(cycle(LINE_STYLES), count)
    return [{"color": colour, "ls": dashes} for colour, dashes in styles]


def panels(rows: int = 1, columns: int = 1, *, height: float = 3.2, **options: Any) -> Any:
    """Axes in a new figure that fits a page.

    `options` are passed to ``plt.subplots``. As there, the result is a single Axes for one panel,
    and an array of them for several.
    """
    size = (FIGURE_WIDTH_INCHES, height)
    _, axes = plt.subplots(rows, columns, figsize=size, layout="constrained", **options)
    for ax in np.ravel(axes):
        ax.spines[["top", "right"]].set_visible(False)
    return axes


def key(ax: Axes, niches: Niches) -> Axes:
    """Name each niche's colour, under the figure that `ax` is in."""
    count = len(niches)
    patches = [Patch(color=colour) for colour in niche_colours(count)]
    labels = [literal(niches.label(niche)) for niche in range(count)]
    # A niche with no name is labelled by its ranges, which are long, so fewer fit in a row.
    columns = 5 if niches.labels else 2
    ax.figure.legend(
        patches,
        labels,
        loc="outside lower center",
        ncols=columns,
        frameon=False,
        handlelength=1,
        columnspacing=1.2,
    )
    return ax


def legend_above(ax: Axes) -> None:
    """Put the legend above the axes, where it cannot cover any data."""
    ax.legend(
        loc="lower left",
        bbox_to_anchor=(0, 1),
        ncols=4,
        frameon=False,
        fontsize=9,
        borderaxespad=0.1,
        columnspacing=1.2,
        handletextpad=0.5,
    )


def literal(text: object) -> str:
    """Return `text` with its dollar signs escaped, or matplotlib would take it for a formula."""
    return str(text).replace("$", r"\$")


def feature_position(niches: Niches, feature: str) -> int:
    """Return the position of a named feature among the niches' features."""
    if feature not in niches.names:
        raise ValueError(f"feature must be one of {list(niches.names)}, got {feature!r}")
    return niches.names.index(feature)
