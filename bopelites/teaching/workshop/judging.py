"""Calling a reader's function, and saying how its result differs from the right one."""

import copy
import traceback
from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ...core.arrays import Array

TOLERANCE = 1e-4  # leaves room for another order of arithmetic, but not for another formula


class Mistake(Exception):
    """What is wrong with a reader's function, in words for that reader."""


def attempt(function: Callable[..., Any], *arguments: Any) -> Any:
    """Return what `function` makes of copies of the arguments, which it must leave as they are."""
    given = [copy.copy(argument) for argument in arguments]
    try:
        with np.errstate(all="ignore"):  # `compare` reports any NaN, with its likely cause
            result = function(*given)
    except (NotImplementedError, Mistake):
        raise
    except Exception as error:  # a reader's code may fail in any way
        raise Mistake(_describe(error)) from error
    for before, after in zip(arguments, given):
        if isinstance(before, np.ndarray) and not np.array_equal(before, after):
            raise Mistake("It changes an array that it was given. Work on a copy.")
    if result is None:
        raise Mistake("It returns None. Is the return statement missing?")
    return result


def _describe(error: Exception) -> str:
    message = f"It raises {type(error).__name__}: {error}"
    # The first frame is that of `attempt`, and the second is in the reader's function.
    frames = traceback.extract_tb(error.__traceback__)
    if len(frames) > 1 and frames[1].line:
        message += f"\nThe line is: {frames[1].line}"
    return message


def parts_of(result: Any, *names: str) -> Sequence[Any]:
    """Check that `result` has one part for each name, and return it."""
    if not isinstance(result, tuple | list) or len(result) != len(names):
        raise Mistake(f"It should return {len(names)} things: {', then '.join(names)}.")
    return result


def compare(
    what: str,
    result: Any,
    right: ArrayLike,
    known_mistakes: Mapping[str, ArrayLike] | None = None,
    tolerance: float = TOLERANCE,
) -> None:
    """Raise a `Mistake` unless `result` is `right`.

    `known_mistakes` holds the results of common errors, each under the advice that mends it.
    """
    right = np.asarray(right, dtype=float)
    values = numbers(what, result)
    if _agree(values, right, tolerance):
        return
    for advice, wrong in (known_mistakes or {}).items():
        if _agree(values, np.asarray(wrong, dtype=float), tolerance):
            raise Mistake(advice)
    if values.shape != right.shape:
        raise Mistake(f"{what} should have the shape {right.shape}, but has {values.shape}.")
    if not np.isfinite(values).all():
        raise Mistake(
            f"{what} has a value that is NaN or infinite. Look for a division by zero, or the "
            "root or logarithm of a negative number."
        )
    worst = np.unravel_index(np.abs(values - right).argmax(), right.shape)
    place = f" at index {[int(i) for i in worst]}" if right.ndim else ""
    raise Mistake(f"{what}{place} should be {right[worst]:.5g}, but is {values[worst]:.5g}.")


def numbers(what: str, result: Any) -> Array:
    """`result` as an array of floats."""
    try:
        return np.asarray(result, dtype=float)
    except (TypeError, ValueError):
        raise Mistake(f"{what} should be made of numbers, but is {result!r:.60}.") from None


def _agree(values: Array, other: Array, tolerance: float) -> bool:
    if values.shape != other.shape:
        return False
    return bool(np.allclose(values, other, rtol=tolerance, atol=tolerance))
