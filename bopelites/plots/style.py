"""What all figures share: their size, their panels, their colours and their legends.

Matplotlib reads a colour such as "0.87" as a grey, on a scale from 0 for black to 1 for white.
"""

import math
from collections.abc import Callable, Sequence
from functools import wraps
from itertools import cycle, islice
from typing import Any, ParamSpec, TypeAlias, TypeVar

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.colors import to_hex
from matplotlib.legend import Legend
from matplotlib.patches import Patch
from matplotlib.text import Text
from numpy.typing import NDArray

from ..spaces.niches import Niches
from .words import CHARACTER_WIDTH, LINE_HEIGHT, literal, wrapped

AxesArray: TypeAlias = NDArray[np.object_]
SeveralAxes: TypeAlias = Axes | Sequence[Axes] | AxesArray
Arguments = ParamSpec("Arguments")
Drawn = TypeVar("Drawn")

FIGURE_WIDTH_INCHES = 6.0  # fits the column of text on a page of the book
SMALL_TEXT = 8  # in points: the size of ticks and notes where there are many of them
LEGEND_CHARACTERS = 84  # about this many fit across a figure, in a legend's small text
HANDLE_CHARACTERS = 8  # the room that a legend's symbol and its gaps take
MAX_LEGEND_LINE = 32  # in characters, so that at least two entries fit side by side

SHADING = "0.87"
ACCENT = "#D55E00"  # for the few marks that the reader should find first

# This is Okabe and Ito's palette, which readers with any common colour blindness can tell apart.
# Its order keeps the most alike of its colours away from neighbouring niches.
NICHE_COLOURS = ["#0072B2", "#009E73", "#E69F00", "#CC79A7", "#D55E00", "#56B4E9", "#F0E442"]
# More niches than that take their colours from viridis, whose last tenth is too pale on white.
VIRIDIS_END = 0.9
# Categories get Paul Tol's muted palette, which is as safe, so as not to be taken for niches.
CATEGORY_COLOURS = [
    "#88CCEE",
    "#CC6677",
    "#DDCC77",
    "#117733",
    "#AA4499",
    "#44AA99",
    "#332288",
    "#999933",
    "#882255",
]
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
    return ordered_colours(count)


def ordered_colours(count: int) -> list[str]:
    """Return `count` colours that run from dark to light."""
    viridis = plt.get_cmap("viridis")
    positions = np.linspace(0, VIRIDIS_END, count)
    return [to_hex(colour) for colour in viridis(positions)]


def category_colours(count: int) -> list[str]:
    """Return a colour for each of `count` categories that have no order."""
    if count <= len(CATEGORY_COLOURS):
        return CATEGORY_COLOURS[:count]
    return ordered_colours(count)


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


def grid_shape(count: int, max_columns: int) -> tuple[int, int]:
    """Return the fewest rows that hold `count` panels, and then the fewest columns."""
    rows = math.ceil(count / max_columns)
    return rows, math.ceil(count / rows)


def panel_grid(count: int, shape: tuple[int, int], height: float) -> AxesArray:
    """Return a flat array of `count` axes in a new figure, whose last row may be short."""
    axes = np.ravel(panels(*shape, height=height))
    for spare in axes[count:]:
        spare.remove()
    return axes[:count]


def given_panels(axes: SeveralAxes, count: int, each: str) -> AxesArray:
    """Check that the user gave `count` axes, one for `each` thing, and return a flat array."""
    flat = np.ravel(np.asarray(axes, dtype=object))
    n_given = sum(isinstance(ax, Axes) for ax in flat)
    if not n_given == len(flat) == count:
        raise ValueError(f"this plot needs {count} axes, one for each {each}, got {n_given}")
    return flat


def grow_for_names(axes: AxesArray) -> None:
    """Make a new figure taller by the room that long names take below each row of panels."""
    extra_by_row: dict[int, float] = {}
    for ax in axes:
        row = ax.get_subplotspec().rowspan.start
        ticks = max((_extra_height(label) for label in ax.get_xticklabels()), default=0)
        extra = ticks + _extra_height(ax.xaxis.label)
        extra_by_row[row] = max(extra_by_row.get(row, 0), extra)
    figure = axes[0].figure
    figure.set_figheight(figure.get_figheight() + sum(extra_by_row.values()))


def _extra_height(text: Text) -> float:
    """Return about how many inches taller than one line a text is, if it is wrapped or turned."""
    size = float(text.get_fontsize())
    if text.get_rotation():
        return len(text.get_text()) * CHARACTER_WIDTH * size
    return text.get_text().count("\n") * LINE_HEIGHT * size


def starts_a_row(ax: Axes) -> bool:
    """Return whether a panel has no other to its left."""
    place = ax.get_subplotspec()
    return place is None or place.is_first_col()


def closes_on_error(plot: Callable[Arguments, Drawn]) -> Callable[Arguments, Drawn]:
    """Make a plot that fails close any figure that it opened, which a notebook would show."""

    @wraps(plot)
    def guarded(*arguments: Arguments.args, **options: Arguments.kwargs) -> Drawn:
        open_before = set(plt.get_fignums())
        try:
            return plot(*arguments, **options)
        except BaseException:
            for number in set(plt.get_fignums()) - open_before:
                plt.close(number)
            raise

    return guarded


def key(ax: Axes, niches: Niches) -> Axes:
    """Name each niche's colour, under the figure that `ax` is in."""
    count = len(niches)
    patches = [Patch(color=colour) for colour in niche_colours(count)]
    labels = [literal(niches.label(niche)) for niche in range(count)]
    # A niche with no name is labelled by its ranges, which are long, so fewer fit in a row.
    columns = 5 if niches.labels else 2
    legend = ax.figure.legend(
        patches,
        [""] * count,
        loc="outside lower center",
        ncols=columns,
        frameon=False,
        handlelength=1,
        columnspacing=1.2,
    )
    _fill_in(legend, labels)
    return ax


def legend_above(ax: Axes, handles: Sequence[Artist] | None = None) -> None:
    """Put the legend above the axes, where it cannot cover any data."""
    if handles is None:
        handles, _ = ax.get_legend_handles_labels()
    labels = [str(handle.get_label()) for handle in handles]
    legend = ax.legend(
        handles,
        [""] * len(handles),
        loc="lower left",
        bbox_to_anchor=(0, 1),
        ncols=4,
        frameon=False,
        fontsize=9,
        borderaxespad=0.1,
        columnspacing=1.2,
        handletextpad=0.5,
    )
    _fill_in(legend, labels)


def legend_below(ax: Axes, entries: Sequence[tuple[Any, object]], title: str | None = None) -> None:
    """Put a legend of (handle, name) pairs under the figure, in as many columns as will fit."""
    handles = [handle for handle, _ in entries]
    labels = [wrapped(name, MAX_LEGEND_LINE) for _, name in entries]
    longest = max(len(line) for label in labels for line in label.split("\n"))
    max_columns = (LEGEND_CHARACTERS + HANDLE_CHARACTERS) // (longest + HANDLE_CHARACTERS)
    _, columns = grid_shape(len(labels), max_columns)
    legend = ax.figure.legend(
        handles,
        [""] * len(handles),
        loc="outside lower center",
        ncols=columns,
        frameon=False,
        fontsize=SMALL_TEXT,
        title=title and wrapped(title, LEGEND_CHARACTERS),
        title_fontsize=9,
        handleheight=1.2,
        columnspacing=1.2,
        handletextpad=0.5,
    )
    _fill_in(legend, labels)


def _fill_in(legend: Legend, labels: Sequence[str]) -> None:
    """Write a legend's labels. Given at the start, one that begins with "_" would be dropped."""
    for text, label in zip(legend.get_texts(), labels):
        text.set_text(label)


def feature_position(niches: Niches, feature: str) -> int:
    """Return the position of a named feature among the niches' features."""
    if feature not in niches.names:
        raise ValueError(f"feature must be one of {list(niches.names)}, got {feature!r}")
    return niches.names.index(feature)
