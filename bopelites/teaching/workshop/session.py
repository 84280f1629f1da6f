"""One reader's progress through the tasks of a chapter."""

from collections.abc import Callable
from typing import Any

import numpy as np

from ...core.kernels import JITTER
from .chapter_checks import CHAPTER_CHECKS
from .judging import Mistake
from .loop_checks import LOOP_CHECKS
from .model_checks import MODEL_CHECKS

CHECKS = {**MODEL_CHECKS, **LOOP_CHECKS, **CHAPTER_CHECKS}


class Workshop:
    """Checks a reader's functions, and lets the book's answer stand in for any that is not right.

    Examples
    --------
    >>> workshop = Workshop()
    >>> def correlation(a, b, scale):
    ...     raise NotImplementedError
    >>> workshop.check(correlation)
    correlation is not written yet.
    """

    def __init__(self) -> None:
        self._solved: dict[str, Callable[..., Any]] = {}

    @property
    def solved(self) -> list[str]:
        """The names of the functions that passed their latest check."""
        return list(self._solved)

    def check(self, function: Callable[..., Any]) -> None:
        """Print whether `function` is right, or what is wrong. Its name says which task it is."""
        name = _task_name(function)
        self._solved.pop(name, None)
        try:
            CHECKS[name](function)
        except NotImplementedError:
            print(f"{name} is not written yet.")
        except Mistake as mistake:
            print(f"{name} is not right yet. {mistake}{_remark_on_jitter(function)}")
        else:
            self._solved[name] = function
            print(f"{name} is right.")

    def unless_solved(self, answer: Callable[..., Any]) -> Callable[..., Any]:
        """A decorator that gives the reader's function if it has passed, and otherwise `answer`."""
        return self._solved.get(_task_name(answer), answer)


def _remark_on_jitter(function: object) -> str:
    """Chapter 9 invites the reader to change the jitter, which changes the right results too."""
    theirs = getattr(function, "__globals__", {}).get("JITTER", JITTER)
    if np.array_equal(theirs, JITTER):
        return ""
    return f"\nThe cause may be that JITTER is {theirs}. The checks expect {JITTER}."


def _task_name(function: object) -> str:
    name = getattr(function, "__name__", None)
    if not callable(function) or name not in CHECKS:
        raise ValueError(
            f"expected a function with one of the names {list(CHECKS)}, got {function!r}"
        )
    return name
