"""Writing a value in each cell of a map, where there is room."""

from collections.abc import Sequence
from typing import NamedTuple

from matplotlib.axes import Axes
from matplotlib.colors import to_rgb
from matplotlib.text import Text
from matplotlib.typing import ColorType

# The sizes of the text, in points. Below the smaller, it could not be read in print.
LARGEST_SIZE = 9.0
SMALLEST_SIZE = 6.5
MAX_FILL = 0.8  # the share of a cell's width and height that its text may take
MAX_CELLS_ACROSS = 8  # a map with more is read by its colours, and numbers would be clutter
LUMA_WEIGHTS = (0.299, 0.587, 0.114)  # how bright red, green and blue look


class Note(NamedTuple):
    """What to write in the cell at (x, y), and the colour that it is written on."""

    ax: Axes
    x: int
    y: int
    words: str
    background: ColorType


def write_in_cells(notes: Sequence[Note], *, only_if_legible: bool) -> None:
    """Write all the notes in one size that fits every cell, or write none of them."""
    texts = [_write(note) for note in notes]
    if not texts:
        return
    # The cells have their true size only once the figure has been laid out.
    figure = notes[0].ax.figure.figure
    figure.draw_without_rendering()
    room = min(_room(note.ax, text) for note, text in zip(notes, texts))
    size = LARGEST_SIZE * min(room, 1)
    for text in texts:
        if only_if_legible and size < SMALLEST_SIZE:
            text.remove()
        else:
            text.set_fontsize(size)


def _write(note: Note) -> Text:
    channels = to_rgb(note.background)
    brightness = sum(weight * channel for weight, channel in zip(LUMA_WEIGHTS, channels))
    return note.ax.text(
        note.x + 0.5,
        note.y + 0.5,
        note.words,
        color="black" if brightness > 0.5 else "white",
        size=LARGEST_SIZE,
        ha="center",
        va="center",
        in_layout=False,
    )


def _room(ax: Axes, text: Text) -> float:
    """Return the factor by which a text could grow and still fit its cell."""
    lower_left, upper_right = ax.transData.transform([(0, 0), (1, 1)])
    width, height = MAX_FILL * abs(upper_right - lower_left)
    extent = text.get_window_extent()
    # An empty text has no size, so it counts as one pixel.
    return min(width / max(extent.width, 1), height / max(extent.height, 1))
