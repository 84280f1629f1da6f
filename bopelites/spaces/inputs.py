"""The kinds of input that a `Space` is made of."""

import copy
from collections.abc import Iterable, Mapping, Set
from dataclasses import KW_ONLY, dataclass
from typing import Any, Self

import numpy as np

from ..checks import LARGEST, number, refuse_table, whole

ON_STEP = 1e-6  # a value within this share of a step is on it: 7 * 0.05 is not quite 0.35


@dataclass
class Real:
    """Any number from `low` to `high`, both included. Equal bounds hold the input fixed.

    With ``log=True`` it is searched and modelled on a logarithmic scale. With a `step`, only
    `low` plus a whole number of steps is proposed. A result may still lie between the steps.
    """

    low: float
    high: float
    _: KW_ONLY
    log: bool = False
    step: float | None = None
    width = 1  # how many columns the models see

    def __post_init__(self) -> None:
        self.low, self.high = self._bound(self.low, "low"), self._bound(self.high, "high")
        self.log = bool(self.log)
        if not -LARGEST < self.low <= self.high < LARGEST:
            raise ValueError(f"bounds must have low ≤ high, within ±{LARGEST}, got {self}")
        if self.log and self.low <= 0:
            raise ValueError(f"low must be positive on a log scale, got {self.low}")
        if self.step is not None:
            self.step = self._bound(self.step, "step")
            if self.step <= 0 or 0 < self.high - self.low < self.step * (1 - ON_STEP):
                raise ValueError(f"step must be positive and fit between the bounds, got {self}")

    @property
    def stride(self) -> float:
        """The distance between neighbouring codes, or 0 if there is none."""
        return self.step or 0.0

    @property
    def digits(self) -> int:
        """How many decimals it takes to write every step."""
        written = (np.format_float_positional(v) for v in (self.low, self.stride))
        return max(len(text.partition(".")[2]) for text in written)

    def _bound(self, value: Any, name: str) -> float:
        return number(value, name)

    def code(self, value: Any, name: str) -> float:
        """The number that stands for `value` in a row."""
        code = number(value, name)
        if self.log and code <= 0:
            raise ValueError(f"{name} is on a log scale and must be positive, got {value}")
        if self.step:
            nearest = self.low + round((code - self.low) / self.step, 0) * self.step
            if abs(code - nearest) < ON_STEP * self.step:
                return round(nearest, self.digits)
        return code

    def value(self, code: float) -> Any:
        """The value that `code` stands for."""
        return code


class Integer(Real):
    """A whole number from `low` to `high`, both included. `log` and `step` are as for `Real`."""

    @property
    def stride(self) -> float:
        return self.step or 1

    def _bound(self, value: Any, name: str) -> float:
        if abs(whole(value, name, least=None)) > 2**52:
            raise ValueError(f"{name} must be within ±2**52, got {value}")
        return int(value)

    def code(self, value: Any, name: str) -> float:
        code = super().code(value, name)
        if not code.is_integer():
            raise ValueError(f"{name} must be a whole number, got {value}")
        return code

    def value(self, code: float) -> Any:
        return int(code)


@dataclass
class Categorical:
    """One of several `choices` that have no order: strings, numbers, booleans or None."""

    choices: Any
    low, log, stride, digits = 0, False, 1, 0

    def __post_init__(self) -> None:
        refuse_table(self.choices, "choices")
        if isinstance(self.choices, str | Set) or not isinstance(self.choices, Iterable):
            raise ValueError(f"choices must be a list, got {self.choices!r}")
        self.choices = [c.item() if isinstance(c, np.generic) else c for c in self.choices]
        for choice in self.choices:
            if isinstance(choice, float):
                number(choice, "choices")
            elif not isinstance(choice, str | int | None):
                raise ValueError(
                    f"choices must be strings, numbers, booleans or None, got {choice!r}. "
                    "Give it a name, and look the name up in your function."
                )
        if not self.choices or len(set(self.choices)) < len(self.choices):
            raise ValueError(f"choices must be different, and at least one, got {self.choices}")
        self.high = len(self.choices) - 1
        # Choices that results may have, and that are no longer offered, each with its code.
        self.retired: dict[Any, float] = {}

    def with_retired(self, retired: Mapping[Any, float]) -> Self:
        """A copy that also knows these former choices."""
        other = copy.copy(self)
        other.retired = dict(retired)
        return other

    def codes_for(self, former: list[Any], order: list[Any]) -> dict[Any, float]:
        """Codes for `former` choices, which once stood in `order`. They follow those on offer."""
        return {choice: len(self.choices) + i for i, choice in enumerate(former)}

    @property
    def known(self) -> list[Any]:
        """Every choice that a result may have."""
        return [*self.choices, *self.retired]

    @property
    def width(self) -> int:
        """How many columns the models see."""
        return len(self.choices) + len(self.retired)

    def code(self, value: Any, name: str) -> float:
        if np.ndim(value) or value not in self.known:
            raise ValueError(f"{name} must be one of {self.choices}, got {value!r}")
        return self.choices.index(value) if value in self.choices else self.retired[value]

    def value(self, code: float) -> Any:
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
        if self.numeric and self.choices not in (up := sorted(self.choices), up[::-1]):
            raise ValueError(f"choices that are numbers must be in order, got {self.choices}")

    @property
    def numeric(self) -> bool:
        """Whether every choice is a number."""
        return all(isinstance(choice, int | float) for choice in self.choices)

    def codes_for(self, former: list[Any], order: list[Any]) -> dict[Any, float]:
        """A former level keeps its place in the order, between two codes or past the last."""
        if self.numeric and all(isinstance(choice, int | float) for choice in former):
            order = sorted([*self.choices, *former], reverse=self.choices[0] > self.choices[-1])
        if not set(former) <= set(order):
            raise ValueError(
                f"the study has used {former}, which have no order with {self.choices}"
            )
        levels = [choice for choice in order if choice in self.choices or choice in former]
        anchors = [i for i, choice in enumerate(levels) if choice in self.choices]
        codes = [self.choices.index(levels[i]) for i in anchors]
        if former and (not anchors or codes not in (sorted(codes), sorted(codes)[::-1])):
            raise ValueError(f"it is not clear where {former} belong among {self.choices}")
        # Levels beyond either end lie between that end and one more step.
        ends = [-1, len(self.choices)] if codes == sorted(codes) else [len(self.choices), -1]
        places = np.interp(
            [levels.index(choice) for choice in former],
            [-1, *anchors, len(levels)],
            [ends[0], *codes, ends[1]],
        )
        # Where new levels were added, such a place can be taken.
        places[places == np.rint(places)] += 1 / (2 * len(levels))
        return dict(zip(former, places.tolist()))


class Name(Categorical):
    """What a pool calls its rows. No model sees it, and a result may bring a new one."""

    width = 0

    def __post_init__(self) -> None:
        super().__post_init__()
        self.codes = {name: code for code, name in enumerate(self.choices)}
        # Any other name gets a code past `high`, which puts it outside the space. It is noted here
        # only so that it can be shown again, and it never becomes one of the choices.
        self._strangers: dict[Any, int] = {}

    def code(self, value: Any, name: str) -> float:
        value = value.item() if isinstance(value, np.generic) else value
        if not isinstance(value, str | int | float) or value != value:
            raise ValueError(f"{name} must be text or a number, got {value!r}")
        if value in self.codes:
            return self.codes[value]
        return self._strangers.setdefault(value, len(self.choices) + len(self._strangers))

    def value(self, code: float) -> Any:
        if code <= self.high:
            return self.choices[int(code)]
        return list(self._strangers)[int(code) - len(self.choices)]
