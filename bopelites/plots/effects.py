"""Which inputs matter to which outputs."""

import numpy as np
from matplotlib.axes import Axes

from .. import diagnostics
from ..study.optimizer import Optimizer
from .arguments import require_models
from .style import SMALL_TEXT, closes_on_error, panels
from .words import wrapped

MAX_INPUTS = 40  # more rows than this would not fit on a page
MAX_TALL_ROWS = 12  # up to this many rows have room for names of two lines
# Heights in inches.
TALL_ROW = 0.32
SHORT_ROW = 0.19
MARGINS = 0.5
DIGITS = 2
NAME_LINE = 24  # in characters
HEADER_CHARACTERS = 48  # shared among the outputs' names
NUMBERS_PER_WIDTH = 14  # about this many two-digit numbers would fit across the axes
GUTTER = 0.08  # between two outputs' bars, as a share of a full bar


@closes_on_error
def importance(opt: Optimizer, ax: Axes | None = None) -> Axes:
    """Each input's total effect on each output, as a table of bars.

    The numbers are those of `diagnostics.importance`. A full bar means that all of the output's
    variation involves that input, and an empty one that the input does nothing. Inputs are sorted
    by their effect on the objective. Of more than 40, those with the largest effects are shown.
    """
    require_models(opt)
    every_effect = diagnostics.importance(opt)
    largest = every_effect.max(axis=1).sort_values(ascending=False, kind="stable")
    effects = every_effect.loc[largest.index[:MAX_INPUTS]]
    # Inputs that tie on the objective, to the digits shown, stay in order of their largest effect.
    effects = effects.round(DIGITS).sort_values(opt.objective, ascending=False, kind="stable")
    n_inputs, n_outputs = effects.shape

    is_tall = n_inputs <= MAX_TALL_ROWS
    row_height = TALL_ROW if is_tall else SHORT_ROW
    headers = [wrapped(name, HEADER_CHARACTERS // n_outputs, 3) for name in effects.columns]
    header_lines = max(len(header.splitlines()) for header in headers)
    ax = ax or panels(height=MARGINS + header_lines * SHORT_ROW + n_inputs * row_height)
    starts = np.arange(n_outputs) * (1 + GUTTER)
    for start, output in zip(starts, effects):
        _draw_column(ax, start, effects[output].to_numpy(float), n_outputs)

    names = [wrapped(name, NAME_LINE, max_lines=2 if is_tall else 1) for name in effects.index]
    ax.set_yticks(range(n_inputs), names, size=9 if is_tall else SMALL_TEXT)
    ax.set_xticks(starts + 0.5, headers, size=9 if n_outputs <= 4 else SMALL_TEXT)
    ax.tick_params(length=0, labeltop=True, labelbottom=False)
    ax.spines[:].set_visible(False)
    label = "total effect, from 0 to 1"
    if n_inputs < len(every_effect):
        label += f" (the {n_inputs} largest of {len(every_effect)} inputs)"
    ax.set(xlim=(0, starts[-1] + 1), ylim=(n_inputs - 0.5, -0.5), xlabel=label)
    return ax


def _draw_column(ax: Axes, start: float, effects: np.ndarray, n_outputs: int) -> None:
    """Draw one output's bars on tracks of length 1, each with its number beside or inside it."""
    rows = np.arange(len(effects))
    ax.barh(rows, 1, left=start, height=0.78, color="0.93")
    ax.barh(rows, effects, left=start, height=0.78, color="0.3")
    number_width = n_outputs / NUMBERS_PER_WIDTH
    for row, effect in zip(rows, effects):
        if not effect > 0:  # a table of zeros would hide the few numbers that matter
            continue
        fits_beside = effect < max(1 - number_width, 0.5)
        ax.annotate(
            f"{effect:.{DIGITS}f}",
            (start + effect, row),
            xytext=(2 if fits_beside else -2, -0.5),
            textcoords="offset points",
            ha="left" if fits_beside else "right",
            va="center",
            size=SMALL_TEXT,
            color="black" if fits_beside else "white",
        )
