"""`optimize`: a whole search in one call. `loop` does the running."""

import math
import time
import warnings
from collections.abc import Callable
from concurrent.futures import Executor
from contextlib import ExitStack, suppress
from os import PathLike
from pathlib import Path
from typing import Any

from tqdm.auto import tqdm

from ..checks import number, whole, within_limit
from ..io import study_file
from ..io.locks import locked
from ..maths.niches import Niches
from ..spaces.space import Space
from .loop import Loop
from .optimizer import Optimizer
from .optimizer_types import BOPElites
from .workers import Workers


def optimize(
    fn: Callable[[Any], Any],
    space: Space,
    niches: Niches,
    *,
    budget: int,
    algorithm: type[Optimizer] = BOPElites,
    executor: Executor | None = None,
    workers: int | None = None,
    checkpoint: str | PathLike[str] | None = None,
    progress: bool = True,
    callback: Callable[[Any], Any] | None = None,
    timeout: float | None = None,
    history: Any = None,
    **options: Any,
) -> Any:
    """Search for the best point in every niche, and return the optimiser.

    An exception in `fn` is recorded as a failed evaluation. After six failures in a row, a point
    that worked is run again, outside the budget. If that fails and so does another, `fn` is at
    fault: the failures are taken back, and their points stay pending.

    Such an outage, Ctrl-C, or running out of points in a finite space, ends the search early with a
    warning. An error that ends it has the optimiser as its attribute ``optimizer``.

    Parameters
    ----------
    fn : callable
        Takes a point and returns ``(objective, features)``, or ``(objective, features, info)``
        with a dict as for `tell`, or None for a failure. If every feature is in
        `known_features`, the objective alone will do.
    space : Pool, Box or Space
    niches : Niches
    budget : int
        The number of evaluations, counting initial points, failures, `history` and the
        checkpoint's.
    algorithm : class
        `BOPElites` or one of the baselines.
    executor : concurrent.futures.Executor, optional
        Runs evaluations side by side. A new one starts whenever one ends.
    workers : int, optional
        How many to run at once. By default, as many as the executor has workers.
    checkpoint : path, optional
        Saved after every change. If the file exists, the search goes on from it. Only one search
        may use it at a time.
    progress : bool
        Whether to show a progress bar.
    callback : callable, optional
        Called with the optimiser after each result. If it returns a true value, the search ends.
    timeout : float, optional
        Seconds after which no evaluation starts. Those under way are waited for, as they are when
        `callback` ends the search.
    history : DataFrame, optional
        Earlier results to start from, in the columns that `tell` reads. Other columns are kept as
        info. Rows with no results and no reason are evaluated first, and in other rows an empty
        cell counts as unmeasured. Rows that the checkpoint already holds are not counted twice.
    **options
        For the algorithm: `seed`, `n_initial`, `f_min`, `minimize`, `noisy` and so on.
    """
    if not callable(fn):
        raise ValueError(f"fn must be a function, got {fn!r}")
    if not (isinstance(algorithm, type) and issubclass(algorithm, Optimizer)):
        raise ValueError(f"algorithm must be a class such as BOPElites, got {algorithm!r}")
    if callback is not None and not callable(callback):
        raise ValueError(f"callback must be a function, got {callback!r}")
    if timeout is not None and timeout != math.inf and number(timeout, "timeout") < 0:
        raise ValueError(f"timeout must be 0 seconds or more, got {timeout}")
    deadline = time.monotonic() + (math.inf if timeout is None else timeout)
    team, opt = Workers(executor, workers), algorithm(space, niches, **options)
    within_limit(whole(budget, "budget", 1), opt.algorithm.limit, "budget")

    with ExitStack() as held:
        if checkpoint is not None:
            checkpoint = Path(checkpoint).resolve()  # once, since fn may change the working folder
            busy = f"checkpoint {checkpoint} is in use by another search. Give each its own file."
            held.enter_context(locked(checkpoint, "running", 0, busy))
            if checkpoint.exists():
                opt = _resumed(opt, checkpoint, options)
        if history is not None:
            opt.start_from(history)
        if checkpoint is not None:
            opt.save(checkpoint)
        bar = tqdm(total=budget, initial=len(opt.record), disable=not progress, unit="eval")
        loop = Loop(opt, fn, team, budget, deadline, callback, checkpoint, held.enter_context(bar))
        try:
            loop.run()
            loop.stop()
        except KeyboardInterrupt:
            loop.early = "interrupted"
            loop.stop(interrupted=True)
        except Exception as error:
            error.optimizer = opt  # type: ignore[attr-defined]
            with suppress(Exception):  # the first error is the one to report
                loop.stop()
            raise
    if loop.early and len(opt.record) < budget:
        warnings.warn(f"{loop.early} after {len(opt.record)} evaluations", stacklevel=2)
    if loop.unsaved:
        warnings.warn(f"{checkpoint} is out of date: save the study yourself", stacklevel=2)
    return opt


def _resumed(fresh: Optimizer, checkpoint: str | PathLike[str], options: dict[str, Any]) -> Any:
    """The study in `checkpoint`, if it is of the same problem as `fresh`."""
    different = study_file.differences(fresh.problem(), checkpoint)
    from_file = ["retired"] if options.get("seed") is not None else ["retired", "seed"]
    if different := [key for key in different if key not in from_file]:
        raise ValueError(
            f"checkpoint {checkpoint} is of a different problem: {', '.join(different)} changed. "
            "It was left as it is. Choose another file name, or move that file away."
        )
    again = {key: options.get(key) for key in study_file.CODE}
    return fresh.load(checkpoint, space=fresh.space, **again)
