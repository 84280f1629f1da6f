"""A diagram of the algorithm."""

from itertools import pairwise
from typing import NamedTuple

from matplotlib.axes import Axes

from .style import panels


class Stage(NamedTuple):
    """A box of the diagram. Its centre is given as fractions of the width and the height."""

    centre: tuple[float, float]
    words: str
    in_loop: bool = True


STAGES = {
    "start": Stage((0.14, 0.84), "Evaluate a few\nstarting points", in_loop=False),
    "elites": Stage((0.5, 0.84), "Keep each niche's\nbest point: its elite"),
    "stop": Stage((0.86, 0.84), "Budget spent:\nreturn the elites", in_loop=False),
    "model": Stage((0.83, 0.46), "Model the objective\nand each feature"),
    "choose": Stage((0.5, 0.11), "Find the point of\nhighest EJIE"),
    "evaluate": Stage((0.17, 0.46), "Evaluate it\n(the expensive step)"),
}
# An arrow leads from each of these stages to the next.
ROUTE = ["start", "elites", "model", "choose", "evaluate", "elites", "stop"]


def flow(ax: Axes | None = None) -> Axes:
    """The loop of BOP-Elites, from the starting points to the elites."""
    ax = ax or panels(height=2.9)
    boxes = {}
    for name, stage in STAGES.items():
        fill = "0.9" if stage.in_loop else "white"
        frame = {"boxstyle": "round,pad=0.5", "facecolor": fill, "edgecolor": "0.3"}
        text = ax.text(*stage.centre, stage.words, ha="center", va="center", bbox=frame)
        boxes[name] = text.get_bbox_patch()

    for tail, head in pairwise(ROUTE):
        # Naming the two boxes makes the arrow stop at their edges, short of their centres.
        arrow = {
            "arrowstyle": "-|>",
            "color": "0.2",
            "patchA": boxes[tail],
            "patchB": boxes[head],
        }
        ax.annotate("", xy=STAGES[head].centre, xytext=STAGES[tail].centre, arrowprops=arrow)
    ax.set_axis_off()
    return ax
