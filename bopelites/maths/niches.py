"""Niches: the cells into which boundaries cut the feature space."""

import copy
import math
from collections.abc import Mapping, Sequence, Set
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike

from ..checks import (
    by_name,
    floats,
    in_order,
    matrix,
    refuse_table,
    text_names,
    whole,
    within_limit,
)
from ..notation import Array, Indices


class Niches:
    """A grid of niches over one or more features.

    A niche holds its lower boundary and not its upper one, and the outermost niches are
    open-ended. Niches are numbered from 0 with the last feature changing fastest, so an
    array with a value for each niche can be reshaped to `shape`.

    Parameters
    ----------
    boundaries : sequence or dict
        The increasing inner boundaries of one feature, a sequence of such sequences, or a
        dict of them by feature name. Text in place of boundaries, such as ``["walk", "hop"]``,
        makes a feature a class: a result gives one of those words for it.
    labels : sequence or dict, optional
        A word for each interval of a feature, in the same form as `boundaries`. A dict may
        leave features out.

    Attributes
    ----------
    names : tuple of str
    boundaries : tuple of arrays
    classes : dict
        The words of each feature that is a class. Its boundaries lie between their positions.
    shape : tuple of int
        The number of intervals along each feature. ``len(niches)`` is their product.

    Examples
    --------
    >>> niches = Niches({"speed": [2], "strength": [2]},
    ...                 labels={"speed": ["Slow", "Fast"], "strength": ["Weak", "Strong"]})
    >>> niches.label(niches.index([3.5, 2.0]))
    'Fast and Strong'
    """

    def __init__(self, boundaries: Any, *, labels: Any = None) -> None:
        self.names, cuts = _per_feature(boundaries, "boundaries")
        self.classes = {
            name: list(text_names([str(word) for word in cut], f"the classes of {name!r}"))
            for name, cut in zip(self.names, cuts)
            if _words(cut)
        }
        cuts = [np.arange(len(cut) - 1) + 0.5 if _words(cut) else cut for cut in cuts]
        # Adding 0 turns -0 into 0, which would show in a label.
        self.boundaries = tuple(np.asarray(floats(cut, "boundaries") + 0.0) for cut in cuts)
        for name, cut in zip(self.names, self.boundaries):
            if cut.ndim != 1 or np.any(np.diff(cut) <= 0):
                raise ValueError(f"boundaries of {name!r} must be a rising sequence, got {cut}")
            cut.flags.writeable = False
        self.shape = tuple(len(cut) + 1 for cut in self.boundaries)
        within_limit(math.prod(self.shape), "niches", "boundaries")
        self.edges = _edges(self.boundaries)

        if labels is not None and not isinstance(labels, Mapping):
            labels = _per_feature(labels, "labels")[1]
            if len(labels) != len(self.names):
                raise ValueError(f"labels needs one sequence for each of {list(self.names)}")
            labels = dict(zip(self.names, labels))
        self.labels = dict(self.classes)
        for name, words in (labels or {}).items():
            if name not in self.names:
                raise ValueError(f"labels names {name!r}, which is not in {list(self.names)}")
            size = self.shape[self.names.index(name)]
            if np.shape(words) != (size,):
                raise ValueError(f"labels of {name!r} must be {size} words, got {words!r}")
            self.labels[name] = [str(word) for word in words]

    @classmethod
    def grid(cls, ranges: Any, shape: Any, *, log: Any = False) -> Self:
        """Equal cells over a (low, high) range for each feature, given as a list or by name.

        `shape` is the number of cells along each feature, or one number for all of them. Cells are
        equal in ratio for the features that `log` names, or for all if it is True. A list of
        classes may stand in place of a range.
        """
        names, pairs = _per_feature(ranges, "ranges")
        if isinstance(shape, Mapping):
            shape = by_name(shape, names, "shape")
        sizes = [whole(n, "shape", 1) for n in (shape if np.ndim(shape) else [shape] * len(names))]
        if len(sizes) != len(names):
            raise ValueError(f"shape must have {len(names)} sizes, one for each range, got {shape}")
        within_limit(math.prod(sizes), "niches", "shape")
        logged = names * int(log) if isinstance(log, bool | np.bool_) else np.ravel(log).tolist()
        if not set(logged) <= set(names):
            raise ValueError(f"log must be True, False or some of {list(names)}, got {log!r}")
        cuts = {
            name: pair if _words(pair) else _even(pair, size, name in logged)
            for name, pair, size in zip(names, pairs, sizes)
        }
        return cls(cuts)

    def index(self, features: ArrayLike) -> Any:
        """The niche of one feature vector, or an array of niches for shape (n, m)."""
        features = in_order(features, self.names, "features")
        values = floats(self.coded(features, self.names), "features")
        index = self.locate(matrix(values, len(self.shape), "features"))
        return int(index[0]) if values.ndim < min(len(self.shape), 2) else index

    def label(self, niche: int) -> str:
        """The niche in words, such as ``"Fast and Strong"`` or ``"4 ≤ feature < 8"``."""
        if whole(niche, "niche") >= len(self):
            raise ValueError(f"niche must be below {len(self)}, got {niche}")
        words = []
        for name, edges, cell in zip(self.names, self.edges, np.unravel_index(niche, self.shape)):
            low, high = edges[cell : cell + 2]
            if name in self.labels:
                words.append(self.labels[name][cell])
            elif high == np.inf:
                words.append(f"{name} ≥ {low:.10g}" if cell else f"any {name}")
            else:
                words.append((f"{low:.10g} ≤ " if cell else "") + f"{name} < {high:.10g}")
        return " and ".join(words)

    def locate(self, features: Array) -> Indices:
        """`index` for an array of shape (n, m), without the checks."""
        index = np.zeros(len(features), dtype=np.intp)
        for cut, values in zip(self.boundaries, features.T):
            index = index * (len(cut) + 1) + cut.searchsorted(values, side="right")
        return index

    def code(self, name: str, values: Any) -> Any:
        """One feature's value or values, with a class as its position and None if it is missing."""
        if name not in self.classes:
            return values
        if np.iterable(values) and not isinstance(values, str):
            return [self.code(name, value) for value in values]
        if isinstance(values, str) and values in self.classes[name]:
            return self.classes[name].index(values)
        if isinstance(values, str) or str(values) not in ("None", "<NA>", "nan"):
            raise ValueError(f"{name!r} must be one of {self.classes[name]}, got {values!r}")
        return None

    def coded(self, features: Any, names: Sequence[str]) -> Any:
        """`code` for a row or rows that hold the features `names` in order."""
        if not set(self.classes) & set(names):
            return features
        cells = np.array(features, dtype=object)
        table = matrix(cells, len(names), "features")
        coded = [[self.code(name, cell) for name, cell in zip(names, row)] for row in table]
        return np.array(coded, dtype=object).reshape(cells.shape).tolist()

    def value(self, name: str, code: float | None) -> Any:
        """The value that `code` stands for."""
        if name not in self.classes:
            return code
        return None if code is None or math.isnan(code) else self.classes[name][int(code)]

    @property
    def unnamed(self) -> bool:
        """Whether the features have the names that they get by default."""
        return self.names == _default_names(len(self.names))

    def renamed(self, names: Sequence[str]) -> Self:
        """The same niches, with other names for their features."""
        if tuple(names) == self.names:
            return self
        new_name = dict(zip(self.names, names))
        cuts = zip(self.names, self.boundaries)
        boundaries = {new_name[name]: self.classes.get(name, cut) for name, cut in cuts}
        labels = {new_name[name]: words for name, words in self.labels.items()}
        return type(self)(boundaries, labels=labels)

    def moved(self, boundaries: Sequence[Array]) -> Self:
        """The same niches with as many boundaries in other places, where they may coincide."""
        other = copy.copy(self)
        other.boundaries, other.edges = tuple(boundaries), _edges(boundaries)
        return other

    def __len__(self) -> int:
        return math.prod(self.shape)

    def __repr__(self) -> str:
        cells = " × ".join(f"{size} of {name}" for name, size in zip(self.names, self.shape))
        return f"<{len(self)} niches: {cells}>"


def _words(items: Any) -> bool:
    listed = np.iterable(items) and hasattr(items, "__len__") and not isinstance(items, str | Set)
    return listed and len(items) > 0 and all(isinstance(item, str) for item in items)


def _even(pair: Any, size: int, log: bool) -> list[float]:
    """The inner boundaries of equal cells, rounded so as to be 0.3 and not 0.30000000000000004."""
    pair = floats(pair, "ranges")
    if pair.shape != (2,) or pair[0] >= pair[1]:
        raise ValueError(f"ranges must be (low, high) with low < high, got {pair}")
    if log and pair[0] <= 0:
        raise ValueError(f"ranges must be positive on a log scale, got {pair}")
    if log:
        return [float(f"{cut:.13g}") for cut in np.geomspace(pair[0], pair[1], size + 1)[1:-1]]
    digits = 14 - math.ceil(math.log10(np.abs(pair).max()))
    return [round(cut, digits) for cut in np.linspace(pair[0], pair[1], size + 1)[1:-1].tolist()]


def _edges(boundaries: Sequence[Array]) -> tuple[Array, ...]:
    return tuple(np.concatenate([[-np.inf], cut, [np.inf]]) for cut in boundaries)


def _per_feature(given: Any, name: str) -> tuple[tuple[str, ...], Sequence[Any]]:
    """Feature names, and one sequence for each, from any of the three ways to write them."""
    refuse_table(given, name)
    if isinstance(given, Mapping):
        for values in given.values():
            refuse_table(values, name)
        return text_names(list(given), name), list(given.values())
    if isinstance(given, str) or not np.iterable(given):
        raise ValueError(f"{name} must be a sequence or a dict, got {given!r}")
    items = list(given)
    if not any(np.iterable(item) and not isinstance(item, str) for item in items):
        items = [items]
    return _default_names(len(items)), items


def _default_names(count: int) -> tuple[str, ...]:
    return ("feature",) if count == 1 else tuple(f"feature_{j}" for j in range(count))
