"""Sliders on a matplotlib figure. Without a kernel, every frame is drawn in advance."""

import itertools
import json
import math
from collections.abc import Callable, Iterable
from html import escape
from typing import Any

import ipywidgets
import numpy as np

from .. import plots
from ..study.optimizer import Optimizer
from .pictures import NO_MATHS, WIDTH, Page, building_site, closed_figure, image, webp

MOST_FRAMES = 200
# Frames are in the order of itertools.product, so the sliders are the digits of a frame's number.
ON_INPUT = """
let frame = 0;
for (const slider of this.querySelectorAll('input')) {
  const words = JSON.parse(slider.dataset.words);
  frame = frame * words.length + slider.valueAsNumber;
  slider.ariaValueText = slider.nextElementSibling.textContent = words[slider.value];
}
this.querySelectorAll('img').forEach((img, k) => img.style.display = k === frame ? '' : 'none');
"""


class Slider:
    """A control with a `label`, that moves over `values` and starts at `start` or the first."""

    def __init__(self, label: str, values: Iterable[Any], *, start: Any = None) -> None:
        self.label, self.values = str(label), list(values)
        if not self.values or (start is not None and start not in self.values):
            raise ValueError(f"values must not be empty, and must hold start, got {self.values}")
        self.start = 0 if start is None else self.values.index(start)
        self.words = [f"{v:g}" if isinstance(v, float) else str(v) for v in self.values]


class _Live(ipywidgets.VBox):
    def __repr__(self) -> str:
        return f"[{self.children[-1].value}]"


def explore(
    draw: Callable[..., Any], *sliders: Slider, alt: str, static: bool | None = None
) -> Any:
    """A figure that follows its sliders.

    `draw` takes a value from each slider, in order, and returns a new figure or its axes. The
    result is a widget that calls it at every move, or if `static`, a `Page` with every frame.
    """
    if building_site() if static is None else static:
        return _frames(draw, sliders, alt)
    controls = [
        ipywidgets.SelectionSlider(
            options=[(word, i) for i, word in enumerate(slider.words)],
            value=slider.start,
            description=slider.label,
            continuous_update=False,
            style={"description_width": "initial"},
            layout={"width": "auto"},
        )
        for slider in sliders
    ]
    picture = ipywidgets.Image(format="webp", layout={"max_width": "100%"})

    def redraw(change: Any = None) -> None:
        drawn = draw(*(s.values[c.value] for s, c in zip(sliders, controls)))
        picture.value = webp(closed_figure(drawn))

    for control in controls:
        control.observe(redraw, "value")
    redraw()
    caption = ipywidgets.Label(alt)  # an Image cannot hold alt text
    caption.style.font_size = "small"  # ipywidgets 7 has no such style, and ignores it
    return _Live([*controls, picture, caption], layout={"max_width": WIDTH}, _dom_classes=NO_MATHS)


def replay(opt: Optimizer, *, frames: int = 12, static: bool | None = None) -> Any:
    """The archive of readings, with a slider for the number of evaluations."""
    history = opt.history
    objective = history["objective"][history["niche"].notna()]
    if objective.empty:
        raise ValueError("opt has no elite to show yet")
    limits = (objective.min(), objective.max()) if len(opt.niches.shape) > 1 else None
    counts = np.unique(np.ceil(np.linspace(0, len(history), frames + 1)[1:]).astype(int))
    return explore(
        lambda count: plots.archive(opt, table=history[:count], limits=limits),
        Slider("Evaluations", counts, start=len(history)),
        alt="The best objective in each niche, after a chosen number of evaluations",
        static=static,
    )


def _frames(draw: Callable[..., Any], sliders: tuple[Slider, ...], alt: str) -> Page:
    if (count := math.prod(len(slider.values) for slider in sliders)) > MOST_FRAMES:
        raise ValueError(f"sliders need {count} frames, past the limit of {MOST_FRAMES}")
    parts = [
        '<label style="display:flex; flex-wrap:wrap; gap:0 .8em; align-items:center">'
        f'{escape(s.label)}<input type="range" max="{len(s.values) - 1}" value="{s.start}" '
        f'data-words="{escape(json.dumps(s.words))}" aria-valuetext="{escape(s.words[s.start])}" '
        'autocomplete="off" style="flex:1 1 8em; height:2em">'
        f'<b style="min-width:{max(map(len, s.words))}ch">{escape(s.words[s.start])}</b></label>'
        for s in sliders
    ]
    for at in itertools.product(*(range(len(slider.values)) for slider in sliders)):
        setting = "; ".join(f"{s.label}: {s.words[i]}" for s, i in zip(sliders, at))
        figure = draw(*(s.values[i] for s, i in zip(sliders, at)))
        parts.append(image(figure, f"{alt} ({setting})", at == tuple(s.start for s in sliders)))
    return Page(
        f'<div class="bopelites-figure {" ".join(NO_MATHS)}" style="max-width:{WIDTH}" '
        f'oninput="{escape(ON_INPUT)}">{"".join(parts)}</div>',
        alt,
    )
