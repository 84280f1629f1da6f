"""The user's names and numbers, as text that fits a figure."""

import math
import textwrap
from collections.abc import Iterable

import numpy as np
from matplotlib.axis import Axis, YAxis
from numpy.typing import ArrayLike

from ..notation import Array

AXIS_LINE = 40  # the characters that fit along the side of a map
SHORT_AXIS_LINE = 32  # and up the side of a figure of the usual height
TICK_LINE = 16  # a longer name at a tick would take too much room from the panel
CHARACTER_WIDTH = 0.55 / 72  # in inches, on average, for each point of the text's size
LINE_HEIGHT = 1.2 / 72  # likewise

MIN_DIGITS = 3
MAX_DIGITS = 7
# Numbers of these sizes are no longer when written out than with an exponent.
PLAIN_SIZES = (1e-3, 1e6)


def literal(text: object) -> str:
    """Return `text` with its dollar signs escaped, or matplotlib would take it for a formula."""
    return str(text).replace("$", r"\$")


def wrapped(text: object, width: int, max_lines: int = 2) -> str:
    """Return `literal` text in lines of up to `width` characters. Too long a text ends in "…"."""
    lines = textwrap.wrap(str(text), max(width, 1))
    if len(lines) > max_lines:
        rest = " ".join(lines[max_lines - 1 :])
        lines[max_lines - 1 :] = [rest[: width - 1] + "…"]
    return literal("\n".join(lines))


def name_ticks(axis: Axis, positions: ArrayLike, names: Iterable[object], inches: float) -> None:
    """Put names on an axis that is about `inches` long, and turn them if they would collide."""
    words = [str(name) for name in names]
    size = float(axis.get_major_ticks()[0].label1.get_fontsize())
    room = int(inches / len(words) / (CHARACTER_WIDTH * size))  # in characters, for each name
    longest_word = max(len(word) for name in words for word in name.split(" "))
    if isinstance(axis, YAxis):
        max_lines = 2 if room >= 4 else 1
        axis.set_ticks(positions, [wrapped(name, TICK_LINE, max_lines) for name in words])
    elif longest_word < room:
        axis.set_ticks(positions, [wrapped(name, room - 1, 3) for name in words])
    else:
        labels = [wrapped(name, TICK_LINE, max_lines=1) for name in words]
        axis.set_ticks(positions, labels, rotation=90)


def number_texts(values: Array) -> list[str]:
    """Write numbers briefly, yet with enough digits to show how they differ."""
    digits = MIN_DIGITS
    if len(values) and np.ptp(values) > 0:
        shared_digits = math.floor(math.log10(np.abs(values).max() / np.ptp(values)))
        digits = min(max(MIN_DIGITS, shared_digits + MIN_DIGITS), MAX_DIGITS)
    return [_number_text(value, digits) for value in values]


def _number_text(value: float, digits: int) -> str:
    smallest, largest = PLAIN_SIZES
    if value == 0:
        return "0"
    if smallest <= abs(value) < largest:
        whole_digits = len(str(int(abs(value))))
        text = f"{value:.{max(digits, whole_digits)}g}"
    else:
        mantissa, exponent = f"{value:.{digits - 1}e}".split("e")
        text = f"{float(mantissa):.{digits}g}e{int(exponent)}"
    return text.replace("-", "−")
