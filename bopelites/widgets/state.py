"""The kinds of value that a live figure's state is made of.

Each is a trait that checks what it is given and keeps it as plain data for the browser. One that
has a `control` in its metadata gets that control above the figure: see ``js/controls.js``.
"""

from typing import Any

import numpy as np
from traitlets import TraitType

from ..checks import floats


class Numbers(TraitType):
    """A number, or nested lists of them, from `low` to `high`.

    In `shape`, a range allows any of its lengths. With `gaps`, an entry may be None.
    """

    def __init__(
        self,
        default: Any,
        low: float = -100,
        high: float = 100,
        *,
        shape: tuple[int | range, ...] = (),
        whole: bool = False,
        rising: bool = False,
        gaps: bool = False,
    ) -> None:
        super().__init__(default)
        self.low, self.high, self.whole, self.rising, self.gaps = low, high, whole, rising, gaps
        self.lengths = [n if isinstance(n, range) else range(n, n + 1) for n in shape]

    def validate(self, obj: Any, value: Any) -> Any:
        name = str(self.name)
        array = floats(value, name, finite=not self.gaps)
        if array.shape == (0,) and self.lengths and 0 in self.lengths[0]:
            return []
        fits = all(n in allowed for n, allowed in zip(array.shape, self.lengths))
        if array.ndim != len(self.lengths) or not fits:
            sizes = [f"{n[0]} to {n[-1]}" if len(n) > 1 else f"{n[0]}" for n in self.lengths]
            wanted = f"have shape ({', '.join(sizes)})" if sizes else "be one number"
            raise ValueError(f"{name} must {wanted}, got shape {array.shape}")
        if (outside := array[(array < self.low) | (array > self.high)]).size:
            raise ValueError(f"{name} must be from {self.low} to {self.high}, got {outside[0]:g}")
        if self.whole and np.any(array % 1):
            raise ValueError(f"{name} must be a whole number, got {value!r}")
        if self.rising and np.any(np.diff(array) <= 0):
            raise ValueError(f"{name} must rise, got {value!r}")
        if self.gaps:
            return [None if np.isnan(entry) else entry for entry in array.tolist()]
        return array.astype(int if self.whole else float).tolist()


class OneOf(TraitType):
    """One of the `options`, and by default the first."""

    def __init__(self, *options: Any) -> None:
        super().__init__(options[0])
        self.options = list(options)

    def validate(self, obj: Any, value: Any) -> Any:
        if np.ndim(value) or value not in self.options:
            raise ValueError(f"{self.name} must be one of {self.options}, got {value!r}")
        return self.options[self.options.index(value)]


def slider(
    label: str, default: float, low: float, high: float, *, log: bool = False, kind: str = "slider"
) -> Numbers:
    """A number with a slider, or another `kind` of control. It is whole if `default` is."""
    whole = isinstance(default, int)
    control = {"kind": kind, "label": label, "low": low, "high": high, "log": log, "whole": whole}
    return Numbers(default, low, high, whole=whole).tag(control=control)


def choice(label: str, *options: str) -> OneOf:
    """A word, with a button for each."""
    return OneOf(*options).tag(control={"kind": "choice", "label": label, "options": options})


def switch(label: str) -> OneOf:
    """True or False, with a box to tick."""
    return OneOf(False, True).tag(control={"kind": "switch", "label": label})
