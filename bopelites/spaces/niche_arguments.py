"""Reading and checking the arguments of `Niches` and `Niches.grid`, in their several forms."""

import math
from collections.abc import Iterable, Mapping, Sequence, Set
from typing import Any, TypeAlias

import numpy as np

from ..checks import by_name, floats, number, refuse_table, text_names, whole, within_limit
from ..notation import Array

# The entry of a single feature, a sequence with an entry for each feature, or a dict of entries by
# feature name. An entry is a sequence of numbers or of words.
PerFeature: TypeAlias = Iterable[Any] | Mapping[str, Any]
Limits: TypeAlias = tuple[float | None, float | None]  # both are inclusive, and None is open

# A grid's boundaries are rounded to this many significant digits, so that one of them is 0.3 and
# not 0.30000000000000004. Otherwise a feature of exactly 0.3 would fall in the cell below.
LINEAR_DIGITS = 14
LOG_DIGITS = 13


def per_feature(given: PerFeature, argument: str) -> tuple[tuple[str, ...], list[Any]]:
    """The names of the features, and the entry of each. An error names the `argument`."""
    refuse_table(given, argument)
    if isinstance(given, Mapping):
        entries = list(given.values())
        for entry in entries:
            refuse_table(entry, argument)
        return text_names(list(given), argument), entries

    if not _is_sequence(given):
        raise ValueError(f"{argument} must be a sequence or a dict, got {given!r}")
    items = list(given)
    is_nested = any(_is_sequence(item) for item in items)
    entries = items if is_nested else [items]
    return default_names(len(entries)), entries


def default_names(count: int) -> tuple[str, ...]:
    """The names of features that the user has not named."""
    if count == 1:
        return ("feature",)
    return tuple(f"feature_{j}" for j in range(count))


def is_classes(entry: Any) -> bool:
    """Whether a feature's entry lists words. A set does not count, because it has no order."""
    if not _is_sequence(entry) or isinstance(entry, Set) or not hasattr(entry, "__len__"):
        return False
    return len(entry) > 0 and all(isinstance(item, str) for item in entry)


def _is_sequence(value: Any) -> bool:
    return np.iterable(value) and not isinstance(value, str)


def read_classes(names: Sequence[str], entries: Sequence[Any]) -> dict[str, list[str]]:
    """The words of each feature that is a class."""
    classes = {}
    for name, entry in zip(names, entries):
        if is_classes(entry):
            words = [str(word) for word in entry]
            classes[name] = list(text_names(words, f"the classes of {name!r}"))
    return classes


def read_boundaries(names: Sequence[str], entries: Sequence[Any]) -> tuple[Array, ...]:
    """The boundaries of each feature, as a rising array."""
    boundaries = tuple(_as_boundaries(entry) for entry in entries)
    for name, cuts in zip(names, boundaries):
        if cuts.ndim != 1 or np.any(np.diff(cuts) <= 0):
            raise ValueError(f"boundaries of {name!r} must be a rising sequence, got {cuts}")
    return boundaries


def _as_boundaries(entry: Any) -> Array:
    if is_classes(entry):
        # The boundaries lie midway between the positions of the words.
        return np.arange(0.5, len(entry) - 1, dtype=float)
    cuts = floats(entry, "boundaries")
    return np.asarray(cuts + 0.0)  # adding 0 turns -0, which would show in a label, into 0


def read_labels(
    labels: PerFeature | None, names: Sequence[str], shape: Sequence[int]
) -> dict[str, list[str]]:
    """A word for each interval, for those features that `labels` covers."""
    if labels is None:
        return {}
    if not isinstance(labels, Mapping):
        _, entries = per_feature(labels, "labels")
        if len(entries) != len(names):
            raise ValueError(f"labels needs one sequence for each of {list(names)}")
        labels = dict(zip(names, entries))

    checked = {}
    for name, words in labels.items():
        if name not in names:
            raise ValueError(f"labels names {name!r}, which is not in {list(names)}")
        size = shape[names.index(name)]
        if np.shape(words) != (size,):
            raise ValueError(f"labels of {name!r} must be {size} words, got {words!r}")
        checked[name] = [str(word) for word in words]
    return checked


def read_constraints(given: Any, classes: Mapping[str, Any]) -> dict[str, Limits]:
    """The limits on each outcome, as floats, with None for an open side."""
    if not isinstance(given, Mapping):
        raise ValueError(
            "constraints must be a dict such as {'stress': (None, 600)}. A constraint on the "
            f"inputs belongs to the space. Got {given!r}"
        )
    constraints = {}
    for name in text_names(list(given), "constraints") if given else []:
        if name in classes:
            raise ValueError(f"constraints[{name!r}] is on a class, and only numbers have limits")
        constraints[name] = _read_limits(given[name], f"constraints[{name!r}]")
    return constraints


def _read_limits(given: Any, name: str) -> Limits:
    if not _is_sequence(given) or isinstance(given, Mapping | Set) or len(given) != 2:
        raise ValueError(f"{name} must be (low, high), with None for an open side, got {given!r}")
    low, high = given
    low = None if low is None or low == -np.inf else number(low, name)
    high = None if high is None or high == np.inf else number(high, name)
    if low is None and high is None:
        raise ValueError(f"{name} must have a low limit, a high limit or both, got {given!r}")
    if low is not None and high is not None and low > high:
        raise ValueError(f"{name} must be (low, high) with low ≤ high, got {given!r}")
    return low, high


def grid_shape(shape: Any, names: Sequence[str]) -> list[int]:
    """The number of cells along each feature, from one number, a sequence or a dict."""
    if isinstance(shape, Mapping):
        shape = by_name(shape, names, "shape")
    if np.ndim(shape) == 0:
        shape = [shape] * len(names)
    sizes = [whole(size, "shape", least=1) for size in shape]
    if len(sizes) != len(names):
        raise ValueError(f"shape must have {len(names)} sizes, one for each range, got {shape}")
    within_limit(math.prod(sizes), "niches", "shape")
    return sizes


def log_scaled_features(log: bool | Sequence[str], names: Sequence[str]) -> set[str]:
    """The features that get a logarithmic grid: all, none, or those that `log` names."""
    if isinstance(log, bool | np.bool_):
        return set(names) if log else set()
    chosen = set(np.ravel(log).tolist())
    if not chosen.issubset(names):
        raise ValueError(f"log must be True, False or some of {list(names)}, got {log!r}")
    return chosen


def even_boundaries(entry: Any, size: int, log: bool) -> list[float]:
    """The inner boundaries of `size` equal cells over a (low, high) range."""
    ends = floats(entry, "ranges")
    if ends.shape != (2,) or ends[0] >= ends[1]:
        raise ValueError(f"ranges must be (low, high) with low < high, got {ends}")
    low, high = ends

    if log:
        if low <= 0:
            raise ValueError(f"ranges must be positive on a log scale, got {ends}")
        cuts = np.geomspace(low, high, size + 1)[1:-1]
        return [float(f"{cut:.{LOG_DIGITS}g}") for cut in cuts]

    # The digits are counted from the larger end, so that a boundary near 0 becomes exactly 0.
    magnitude = math.ceil(math.log10(np.abs(ends).max()))
    decimals = LINEAR_DIGITS - magnitude
    cuts = np.linspace(low, high, size + 1)[1:-1]
    return [round(cut, decimals) for cut in cuts.tolist()]
