"""The core's niches, with names, labels and classes."""

import copy
import itertools
import math
from collections.abc import Callable, Mapping, Sequence
from functools import cached_property
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike

from .. import core
from ..checks import floats, in_order, matrix, whole, within_limit
from ..core.niches import with_open_ends
from ..notation import Array, Indices, Mask
from .niche_arguments import (
    Limits,
    PerFeature,
    default_names,
    even_boundaries,
    grid_shape,
    is_classes,
    log_scaled_features,
    per_feature,
    read_boundaries,
    read_classes,
    read_constraints,
    read_labels,
)

MISSING = ("None", "<NA>", "nan")  # how a missing value prints in Python, pandas and NumPy


class Niches(core.Niches):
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
    constraints : dict, optional
        Limits on outcomes that are known only after an evaluation, such as
        ``{"stress": (None, 600)}``. Each is ``(low, high)``, inclusive, with None for an open side.
        A result belongs to a niche only if it meets them all, and it is then called feasible.
        Tell each outcome with the features: by its name, or in an array after them. A constraint
        may also name a feature, which closes the niches beyond its limits.

    Attributes
    ----------
    names : tuple of str
    boundaries : tuple of arrays
    classes : dict
        The words of each feature that is a class. Such a feature is modelled as the position of
        its word, so its boundaries are 0.5, 1.5 and so on.
    shape : tuple of int
        The number of intervals along each feature. ``len(niches)`` is their product.
    constraints : dict
        The limits ``(low, high)`` of each constrained outcome or feature.

    Examples
    --------
    >>> niches = Niches({"speed": [2], "strength": [2]},
    ...                 labels={"speed": ["Slow", "Fast"], "strength": ["Weak", "Strong"]})
    >>> niches.label(niches.index([3.5, 2.0]))
    'Fast and Strong'
    """

    def __init__(
        self,
        boundaries: PerFeature,
        *,
        labels: PerFeature | None = None,
        constraints: Mapping[str, Any] | None = None,
    ) -> None:
        self.names, entries = per_feature(boundaries, "boundaries")
        self.classes = read_classes(self.names, entries)
        super().__init__(*read_boundaries(self.names, entries))
        within_limit(math.prod(self.shape), "niches", "boundaries")
        for cuts in self.boundaries:
            cuts.flags.writeable = False
        self.labels = self.classes | read_labels(labels, self.names, self.shape)
        self.states_constraints = constraints is not None  # if not, it may inherit a study's
        self.constraints = read_constraints(
            {} if constraints is None else constraints, self.classes
        )
        self.outcomes = tuple(name for name in self.constraints if name not in self.names)
        self.limits = _as_array([self.constraints.get(name) for name in self.names])

    @classmethod
    def grid(
        cls,
        ranges: PerFeature,
        shape: ArrayLike | Mapping[str, int],
        *,
        log: bool | Sequence[str] = False,
        constraints: Mapping[str, Any] | None = None,
    ) -> Self:
        """Equal cells over a (low, high) range for each feature, given as a list or by name.

        `shape` is the number of cells along each feature, or one number for all of them. Five cells
        over (0, 10) have the boundaries 2, 4, 6 and 8.

        The features that `log` names, or all of them if it is True, get cells that are equal on a
        logarithmic scale. Three such cells over (1, 1000) have the boundaries 10 and 100.

        For a feature that is a class, give the list of its classes in place of a range.
        `constraints` are those of `Niches`.
        """
        names, entries = per_feature(ranges, "ranges")
        sizes = grid_shape(shape, names)
        log_scaled = log_scaled_features(log, names)
        boundaries = {}
        for name, entry, size in zip(names, entries, sizes):
            if is_classes(entry):
                boundaries[name] = entry
            else:
                boundaries[name] = even_boundaries(entry, size, log=name in log_scaled)
        return cls(boundaries, constraints=constraints)

    def index(self, features: ArrayLike) -> Any:
        """The niche of one feature vector, or an array of niches for shape (n, m)."""
        n_features = len(self.shape)
        features = in_order(features, self.names, "features")
        values = floats(self.coded(features, self.names), "features")
        indices = self.locate(matrix(values, n_features, "features"))
        # A flat array is one point, unless there is a single feature. Then it is many points.
        is_one_point = values.ndim == 0 or (values.ndim == 1 and n_features > 1)
        if is_one_point:
            return int(indices[0])
        return indices

    def project(self, niche: Indices, features: Sequence[int]) -> Indices:
        """Where these niches lie in the grid of only some `features`, which are positions."""
        cells = self.cells(niche)
        shape = [self.shape[j] for j in features]
        return np.asarray(np.ravel_multi_index([cells[j] for j in features], shape))

    def label(self, niche: int) -> str:
        """The niche in words, such as ``"Fast and Strong"`` or ``"4 ≤ feature < 8"``."""
        if whole(niche, "niche") >= len(self):
            raise ValueError(f"niche must be below {len(self)}, got {niche}")
        cells = self.cells(np.asarray(niche))
        words = [self._interval_label(name, int(cell)) for name, cell in zip(self.names, cells)]
        return " and ".join(words)

    def every_label(self) -> list[str]:
        """The label of each niche, in order. On a fine grid this is much faster than `label`."""
        along_each = [self.interval_labels(name) for name in self.names]
        return [" and ".join(words) for words in itertools.product(*along_each)]

    def interval_labels(self, name: str) -> list[str]:
        """Words for each cell along the feature `name`."""
        n_cells = self.shape[self.names.index(name)]
        return [self._interval_label(name, cell) for cell in range(n_cells)]

    def _interval_label(self, name: str, cell: int) -> str:
        if name in self.labels:
            return self.labels[name][cell]
        edges = self.edges[self.names.index(name)]
        return _describe_interval(name, edges[cell], edges[cell + 1])

    # A model needs numbers, so a class is coded as its position among the feature's words.

    def code(self, name: str, values: Any) -> Any:
        """Code one value, or many, of the feature `name`.

        A class becomes its position, or None if it is missing. A numeric feature is left as it is.
        """
        if name not in self.classes:
            return values
        words = self.classes[name]
        if isinstance(values, str):
            if values in words:
                return words.index(values)
        elif np.iterable(values):
            return [self.code(name, value) for value in values]
        elif str(values) in MISSING:
            return None
        raise ValueError(f"{name!r} must be one of {words}, got {values!r}")

    def coded(self, features: Any, names: Sequence[str]) -> Any:
        """Apply `code` to a row, or to rows, that hold the features `names` in that order."""
        if self.classes.keys().isdisjoint(names):
            return features
        given = np.array(features, dtype=object)
        rows = []
        for row in matrix(given, len(names), "features"):
            rows.append([self.code(name, value) for name, value in zip(names, row)])
        return np.array(rows, dtype=object).reshape(given.shape).tolist()

    def value(self, name: str, code: float | None) -> str | float | None:
        """The value of the feature `name` that `code` stands for."""
        if name not in self.classes:
            return code
        if code is None or math.isnan(code):
            return None
        return self.classes[name][int(code)]

    @property
    def unnamed(self) -> bool:
        """Whether the features have the names that they get by default."""
        return self.names == default_names(len(self.names))

    def renamed(self, names: Sequence[str]) -> Self:
        """The same niches, with other names for their features."""
        if tuple(names) == self.names:
            return self
        new_name = dict(zip(self.names, names))
        boundaries = {}
        for name, cuts in zip(self.names, self.boundaries):
            boundaries[new_name[name]] = self.classes.get(name, cuts)
        labels = {new_name[name]: words for name, words in self.labels.items()}
        constraints = {new_name.get(name, name): pair for name, pair in self.constraints.items()}
        stated = constraints if self.states_constraints else None
        return type(self)(boundaries, labels=labels, constraints=stated)

    # A constraint is one more interval that a result has to lie in.

    def constrained(self, constraints: Mapping[str, Limits], outcomes: Sequence[str] = ()) -> Self:
        """The same niches with these constraints. The `outcomes` are kept, even without limits."""
        divisions = dict(zip(self.names, self.boundaries)) | self.classes
        other = type(self)(divisions, labels=self.labels, constraints=constraints)
        other.outcomes = tuple(dict.fromkeys([*outcomes, *other.outcomes]))
        return other

    @cached_property
    def joint(self) -> Self:
        """The grid over the features and then the outcomes, which is what the algorithms see.

        An outcome's axis has a single cell, so the niches keep their numbers. Every axis ends at
        its limits, so the probability of landing in a cell is that of being feasible too.
        """
        if not self.constraints and not self.outcomes:
            return self
        joint = copy.copy(self)
        joint.names = self.names + self.outcomes
        joint.shape = self.shape + (1,) * len(self.outcomes)
        boundaries = self.boundaries + (np.empty(0),) * len(self.outcomes)
        return joint.cut(boundaries, _as_array([self.constraints.get(n) for n in joint.names]))

    def transformed(self, move: Callable[[int, Array], Array], limits: Array | None = None) -> Self:
        """The joint grid with ``move(axis, values)`` applied to its boundaries and its limits."""
        joint = self.joint
        boundaries = [move(j, cuts) for j, cuts in enumerate(joint.boundaries)]
        if not joint.constraints:
            return joint.moved(boundaries)
        if limits is None:
            limits = np.array([move(j, pair) for j, pair in enumerate(joint.limits)])
        return joint.cut(boundaries, limits)

    def cut(self, boundaries: Sequence[Array], limits: Array) -> Self:
        """A joint grid. A cell lacks its upper edge, so that lies just past an inclusive limit."""
        other = self.moved(boundaries)
        other.limits = limits
        ends = zip(other.edges, limits[:, 0], np.nextafter(limits[:, 1], np.inf))
        other.edges = tuple(np.clip(edges, low, high) for edges, low, high in ends)
        return other

    def feasible(self, values: Array) -> Mask:
        """Which rows of the features and the outcomes are known to meet every constraint."""
        if not self.constraints:
            return np.ones(len(values), dtype=bool)
        joint = self.joint
        low, high = joint.limits.T
        is_free = [name not in self.constraints for name in joint.names]
        return np.all(((low <= values) & (values <= high)) | is_free, axis=1)

    def is_open(self) -> Mask:
        """Which niches the limits on features leave more of than a single value."""
        is_open = np.ones(len(self), dtype=bool)
        intervals = self.joint.intervals(np.arange(len(self)))
        for lower, upper in intervals[: len(intervals) - len(self.outcomes)]:
            is_open &= np.nextafter(lower, np.inf) < upper
        return is_open

    def moved(self, boundaries: Sequence[Array]) -> Self:
        """A copy with each boundary in a new place. It is not checked, so two may coincide."""
        other = copy.copy(self)
        other.boundaries = tuple(boundaries)
        other.edges = with_open_ends(other.boundaries)
        other.joint = other  # only a joint grid, or one that is for display, is ever moved
        return other

    def __repr__(self) -> str:
        cells = " × ".join(f"{size} of {name}" for name, size in zip(self.names, self.shape))
        limits = [describe_limits(name, *pair) for name, pair in self.constraints.items()]
        condition = f", with {' and '.join(limits)}" if limits else ""
        return f"<{len(self)} niches: {cells}{condition}>"


def describe_limits(name: str, low: float | None, high: float | None) -> str:
    """A constraint in symbols, such as "61 ≤ hardness ≤ 63"."""
    if high is None:
        return f"{name} ≥ {low:.10g}"
    if low is None:
        return f"{name} ≤ {high:.10g}"
    return f"{low:.10g} ≤ {name} ≤ {high:.10g}"


def _as_array(limits: Sequence[Limits | None]) -> Array:
    """A row of two for each axis, with infinity for an open side."""
    array = np.array([pair or (None, None) for pair in limits], dtype=float).reshape(-1, 2)
    return np.where(np.isnan(array), [-np.inf, np.inf], array)


def _describe_interval(name: str, low: float, high: float) -> str:
    if low == -np.inf and high == np.inf:
        return f"any {name}"
    if low == -np.inf:
        return f"{name} < {high:.10g}"
    if high == np.inf:
        return f"{name} ≥ {low:.10g}"
    return f"{low:.10g} ≤ {name} < {high:.10g}"
