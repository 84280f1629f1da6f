"""The kinds of input that a `Space` is made of.

In a row, every value is one number, which is called its *code*. A number is its own code, and the
code of a choice is its position in the list of choices.
"""

import copy
from collections.abc import Iterable, Mapping, Set
from dataclasses import KW_ONLY, dataclass, field
from typing import Any, Self, TypeAlias

import numpy as np

from ..checks import MAX_MAGNITUDE, number, plain, refuse_table, whole
from ..notation import Value

# A value within this share of a step is on that step. In floats, 7 * 0.05 is not quite 0.35.
STEP_TOLERANCE = 1e-6
# Up to this size, a float holds every whole number and the halves between them.
LARGEST_INTEGER = 2**52


@dataclass
class Real:
    """Any number from `low` to `high`, both included. Equal bounds hold the input fixed.

    With ``log=True`` it is searched and modelled on a logarithmic scale. With a `step`, only
    `low` plus a whole number of steps is proposed. A result may still lie between the steps.

    An input of any kind may apply only sometimes. With ``when={"kind": ["a", "b"]}`` it applies
    only where the input `kind` has one of those values, and with several keys all must hold.
    Elsewhere it is None in a point and empty in a table, and it counts as 0 in a `Linear`.

    Examples
    --------
    >>> import bopelites as bop
    >>> space = bop.Space({"dose": bop.Real(0, 1, step=0.25)})
    >>> opt = bop.RandomSearch(space, bop.Niches([0.5]), seed=0)
    >>> sorted(point["dose"] for point in opt.ask(5))
    [0.0, 0.25, 0.5, 0.75, 1.0]
    """

    low: float
    high: float
    _: KW_ONLY
    log: bool = False
    step: float | None = None
    when: Any = field(default=None, repr=False)

    width = 1  # This is how many columns the models see.

    def __post_init__(self) -> None:
        self.low = self._checked(self.low, "low")
        self.high = self._checked(self.high, "high")
        self.log = bool(self.log)
        self.when = _checked_condition(self.when)
        if not -MAX_MAGNITUDE < self.low <= self.high < MAX_MAGNITUDE:
            raise ValueError(f"bounds must have low ≤ high, within ±{MAX_MAGNITUDE}, got {self}")
        if self.log and self.low <= 0:
            raise ValueError(f"low must be positive on a log scale, got {self.low}")
        if self.step is not None:
            self.step = self._checked(self.step, "step")
            span = self.high - self.low
            is_too_long = 0 < span < self.step * (1 - STEP_TOLERANCE)
            if self.step <= 0 or is_too_long:
                raise ValueError(f"step must be positive and fit between the bounds, got {self}")

    @property
    def stride(self) -> float:
        """The distance between neighbouring codes, or 0 if the input is continuous."""
        return self.step or 0.0

    @property
    def digits(self) -> int:
        """How many decimals it takes to write the value of every step."""
        return max(_decimals(self.low), _decimals(self.stride))

    def _checked(self, value: Any, name: str) -> float:
        """Check a bound or a step, and return it as a plain number."""
        return number(value, name)

    def code(self, value: Any, name: str) -> float:
        """Check `value`, and return the number that stands for it. Errors call it `name`."""
        code = number(value, name)
        if self.log and code <= 0:
            raise ValueError(f"{name} is on a log scale and must be positive, got {value}")
        if self.step:
            steps = (code - self.low) / self.step
            nearest = self.low + round(steps, 0) * self.step
            if abs(code - nearest) < STEP_TOLERANCE * self.step:
                return round(nearest, self.digits)
        return code

    def value(self, code: float) -> float:
        """Return the value that `code` stands for."""
        return code


class Integer(Real):
    """A whole number from `low` to `high`, both included. The options are those of `Real`."""

    @property
    def stride(self) -> float:
        return self.step or 1

    def _checked(self, value: Any, name: str) -> float:
        integer = whole(value, name, least=None)
        if abs(integer) > LARGEST_INTEGER:
            raise ValueError(f"{name} must be within ±2**52, got {value}")
        return integer

    def code(self, value: Any, name: str) -> float:
        code = super().code(value, name)
        if not code.is_integer():
            raise ValueError(f"{name} must be a whole number, got {value}")
        return code

    def value(self, code: float) -> int:
        return int(code)


@dataclass
class Categorical:
    """One of several `choices` that have no order: strings, numbers, booleans or None.

    `when` is as for `Real`. With it, None cannot be a choice.

    Examples
    --------
    >>> import bopelites as bop
    >>> space = bop.Space({"metal": bop.Categorical(["tin", "iron", "zinc"])})
    >>> opt = bop.RandomSearch(space, bop.Niches([0.5]), seed=0)
    >>> sorted(point["metal"] for point in opt.ask(3))
    ['iron', 'tin', 'zinc']
    """

    choices: Any
    _: KW_ONLY
    when: Any = field(default=None, repr=False)

    # The codes are 0, 1, 2, …, and these describe them in the terms of a `Real`.
    low = 0
    log = False
    stride = 1
    digits = 0

    def __post_init__(self) -> None:
        self.choices = _checked_choices(self.choices)
        self.when = _checked_condition(self.when)
        if self.when and None in self.choices:
            raise ValueError(
                "with when=, None stands for an input that does not apply, so it cannot be a "
                "choice too. Give that choice a name, such as 'none'."
            )
        self.high = len(self.choices) - 1
        # A retired choice is one that results may have, but that is no longer on offer.
        # This maps each to its code.
        self.retired: dict[Value, float] = {}

    def with_retired(self, retired: Mapping[Value, float]) -> Self:
        """Return a copy that also knows these former choices, by these codes."""
        other = copy.copy(self)
        other.retired = dict(retired)
        return other

    def codes_for(self, former: list[Value], order: list[Value]) -> dict[Value, float]:
        """Return codes for the `former` choices, which once stood in the list `order`.

        Their codes follow those of the choices that are on offer.
        """
        first_code = len(self.choices)
        return {choice: code for code, choice in enumerate(former, first_code)}

    @property
    def known(self) -> list[Value]:
        """Every choice that a result may have."""
        return [*self.choices, *self.retired]

    @property
    def width(self) -> int:
        """How many columns the models see."""
        return len(self.choices) + len(self.retired)

    def code(self, value: Any, name: str) -> float:
        """Check `value`, and return the number that stands for it. Errors call it `name`."""
        if np.ndim(value) or value not in self.known:
            raise ValueError(f"{name} must be one of {self.choices}, got {value!r}")
        if value in self.choices:
            return self.choices.index(value)
        return self.retired[value]

    def value(self, code: float) -> Value:
        """Return the choice that `code` stands for."""
        for choice, retired_code in self.retired.items():
            if code == retired_code:
                return choice
        return self.choices[int(code)]


class Ordinal(Categorical):
    """One of several `choices` that have an order, such as sizes, or "low", "mid" and "high".

    The models see a choice's place in the list, so neighbours count as equally far apart.
    """

    width = 1

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.numeric and not _is_monotonic(self.choices):
            raise ValueError(f"choices that are numbers must be in order, got {self.choices}")

    @property
    def numeric(self) -> bool:
        """Whether every choice is a number."""
        return _are_numbers(self.choices)

    def codes_for(self, former: list[Value], order: list[Value]) -> dict[Value, float]:
        """A former level keeps its place in the order: between two codes, or beyond either end."""
        levels = self._levels_in_order(former, order)
        kept_places = [i for i, level in enumerate(levels) if level in self.choices]
        kept_codes = [self.choices.index(levels[i]) for i in kept_places]
        order_is_clear = bool(kept_codes) and _is_monotonic(kept_codes)
        if former and not order_is_clear:
            raise ValueError(f"it is not clear where {former} belong among {self.choices}")

        # Levels beyond either end lie between that end and one more step.
        end_codes = [-1, len(self.choices)]
        if kept_codes != sorted(kept_codes):
            end_codes.reverse()
        former_places = [levels.index(level) for level in former]
        codes = np.interp(
            former_places,
            [-1, *kept_places, len(levels)],
            [end_codes[0], *kept_codes, end_codes[1]],
        )

        # If levels were added, a code can land on one of theirs, so it is moved a little.
        is_taken = codes == np.rint(codes)
        codes[is_taken] += 1 / (2 * len(levels))
        return dict(zip(former, codes.tolist()))

    def _levels_in_order(self, former: list[Value], order: list[Value]) -> list[Value]:
        """Arrange former and current levels by size if they are numbers, and else by `order`."""
        if self.numeric and _are_numbers(former):
            descends = self.choices[0] > self.choices[-1]
            order = sorted(self.choices + former, reverse=descends)
        if not set(former) <= set(order):
            raise ValueError(
                f"the study has used {former}, which have no order with {self.choices}"
            )
        return [level for level in order if level in self.choices or level in former]


class Name(Categorical):
    """What a pool calls its rows. No model sees it, and a result may bring a new one."""

    width = 0

    def __post_init__(self) -> None:
        super().__post_init__()
        self.codes = {name: code for code, name in enumerate(self.choices)}
        # Any other name gets a code past `high`, which puts it outside the space. It is noted here
        # only so that it can be shown again, and it never becomes one of the choices.
        self._unlisted_codes: dict[Value, int] = {}

    def code(self, value: Any, name: str) -> float:
        value = plain(value)
        is_text_or_number = isinstance(value, str | int | float)
        if not is_text_or_number or value != value:  # Only NaN differs from itself.
            raise ValueError(f"{name} must be text or a number, got {value!r}")
        if value in self.codes:
            return self.codes[value]
        next_code = len(self.choices) + len(self._unlisted_codes)
        return self._unlisted_codes.setdefault(value, next_code)

    def value(self, code: float) -> Value:
        if code <= self.high:
            return self.choices[int(code)]
        unlisted = list(self._unlisted_codes)
        return unlisted[int(code) - len(self.choices)]


# `Integer` is a `Real`, and `Ordinal` and `Name` are `Categorical`, so this covers every kind.
Input: TypeAlias = Real | Categorical


def _checked_choices(given: Any) -> list[Value]:
    """Return the user's choices as a list of different plain values."""
    refuse_table(given, "choices")
    if isinstance(given, str | Set) or not isinstance(given, Iterable):
        raise ValueError(f"choices must be a list, got {given!r}")
    choices = [plain(choice) for choice in given]
    for choice in choices:
        if isinstance(choice, float):
            number(choice, "choices")  # This refuses NaN and infinity.
        elif not isinstance(choice, str | int | None):
            raise ValueError(
                f"choices must be strings, numbers, booleans or None, got {choice!r}. "
                "Give it a name, and look the name up in your function."
            )
    has_repeats = len(set(choices)) < len(choices)
    if not choices or has_repeats:
        raise ValueError(f"choices must be different, and at least one, got {choices}")
    return choices


def _checked_condition(given: Any) -> dict[str, list[Value]] | None:
    """Return a list of plain values for each input that a condition names. One may stand alone."""
    if given is None:
        return None
    if not isinstance(given, Mapping) or not all(isinstance(name, str) for name in given):
        raise ValueError(f"when must be a dict such as {{'kind': ['a', 'b']}}, got {given!r}")
    condition = {}
    for name, values in given.items():
        if isinstance(values, Set):
            values = sorted(values, key=repr)  # so that every process writes the same file
        is_several = np.iterable(values) and not isinstance(values, str)
        condition[name] = [plain(value) for value in (values if is_several else [values])]
        if not condition[name]:
            raise ValueError(f"when[{name!r}] is empty, so the input would never apply")
    return condition or None


def _decimals(value: float) -> int:
    """Return how many digits follow the decimal point when `value` is written out."""
    written = np.format_float_positional(value)
    _, _, decimals = written.partition(".")
    return len(decimals)


def _are_numbers(values: Iterable[Value]) -> bool:
    return all(isinstance(value, int | float) for value in values)


def _is_monotonic(values: list[int] | list[float]) -> bool:
    ascending = sorted(values)
    return values in (ascending, ascending[::-1])
