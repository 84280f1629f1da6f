"""Figures for a search over one input."""

from typing import Any

import numpy as np
from matplotlib.collections import LineCollection
from numpy.typing import ArrayLike

from ..maths.niches import Niches
from ..notation import Array
from ..problems import PaperProblem
from ..spaces.inputs import Ordinal
from ..study.optimizer import Optimizer
from ..study.optimizer_types import BOPElites
from .style import legend_above, literal, niche_colours, panels

STAR = {"marker": "*", "s": 170, "edgecolors": "black", "linewidths": 0.7, "zorder": 4}


def by_niche(x: ArrayLike, y: ArrayLike, niche: ArrayLike, niches: Niches, ax: Any = None) -> Any:
    """A curve that has, at each `x`, the colour of the `niche` given there."""
    ax = ax or panels()
    points, colours = np.column_stack([x, y]), np.array(niche_colours(len(niches)))
    pieces = list(np.stack([points[:-1], points[1:]], axis=1))
    colours = colours[np.asarray(niche, dtype=int)[:-1]]
    ax.add_collection(LineCollection(pieces, colors=colours, linewidths=2.5, capstyle="round"))
    ax.autoscale_view()
    return ax


def problem(problem: PaperProblem, axes: Any = None) -> Any:
    """A problem's objective above its feature, coloured by niche, with each niche's optimum."""
    top, bottom = axes = panels(2, height=4.4, sharex=True) if axes is None else axes
    for ax, curve in ((top, problem.objective), (bottom, problem.feature)):
        by_niche(problem.x, curve, problem.niche, problem.niches, ax)
    best = np.flatnonzero(problem.objective == problem.optima[problem.niche])
    colours = np.array(niche_colours(len(problem.niches)))[problem.niche[best]]
    top.scatter(problem.x[best], problem.objective[best], c=colours, **STAR)
    top.scatter([], [], c="white", label="best point of a niche", **STAR)
    legend_above(top)
    _bands(bottom, problem.niches, 0)
    top.set(ylabel="objective")
    bottom.set(xlabel="x", ylabel=literal(problem.niches.names[0]))
    return axes


def posterior(
    opt: Optimizer, ax: Any = None, *, feature: str | None = None, truth: Any = None
) -> Any:
    """The model of the objective, or of the named `feature`, coloured by predicted niche.

    The band is two standard deviations either side, and dotted lines mark changes of niche.
    `truth` is a pair (x, y) to draw beside it.
    """
    rows, axis, elites = *_line(opt), opt.elites
    x, told = rows[:, axis], opt.record.rows[:, axis]
    j = 0 if feature is None else 1 + feature_position(opt.niches, feature)
    ax, column, name = ax or panels(), opt.columns.outputs[j], feature or ""
    table = opt.predict(opt.space.points(rows))
    mean, std = np.array(opt.niches.code(name, table[column])), table.get(f"{column}_std", 0)
    niche, readings = table["niche"].to_numpy(int), opt.record.outputs[:, j] * opt.columns.sign[j]
    ax.fill_between(x, mean - 2 * std, mean + 2 * std, color="0.87", lw=0, label="mean ± 2 sd")
    if truth is not None:
        ax.plot(*truth, color="0.25", lw=1, ls="--", label="truth")
    by_niche(x, mean, niche, opt.niches, ax)
    ax.scatter(told, readings, c="black", s=16, zorder=3, label="evaluated")
    if feature is None:
        colours = np.array(niche_colours(len(opt.niches)))[elites["niche"].to_numpy(int)]
        ax.scatter(told[elites.index], elites[column], c=colours, **STAR)
        ax.scatter([], [], c="white", label="elite", **STAR)
        if len(changes := x[1:][np.diff(niche) != 0]) < 40:
            for change in changes:
                ax.axvline(change, color="0.65", lw=0.6, ls=":", zorder=0)
        legend_above(ax)
    elif words := opt.niches.classes.get(name):
        ax.set_yticks(range(len(words)), [literal(word) for word in words])
    else:
        _bands(ax, opt.niches, j - 1)
    return _label(ax, opt, axis, feature or "objective")


def acquisition(opt: BOPElites, ax: Any = None) -> Any:
    """The acquisition function, with a cross where it is highest."""
    if not isinstance(opt, BOPElites):
        raise ValueError(f"opt must have an acquisition function, unlike {type(opt).__name__}")
    rows, axis, ax = *_line(opt), ax or panels()
    x, value = rows[:, axis], opt.acquisition(opt.space.points(rows))
    value[np.isin(x, opt.record.rows[:, axis]) & (not opt.noisy)] = 0  # these will not be proposed
    best = value.argmax()
    ax.fill_between(x, value, color="0.87", lw=0)
    ax.plot(x, value, color="0.2", lw=1.2)
    ax.plot(x[best], value[best], "X", color="crimson", ms=9, clip_on=False, zorder=5)
    ax.set_ylim(0, 1.15 * value.max() or 1)
    return _label(ax, opt, axis, "EJIE" if type(opt) is BOPElites else "acquisition")


def step(opt: BOPElites, axes: Any = None, *, truth: Any = None) -> Any:
    """The `posterior` of the objective above the `acquisition`."""
    _line(opt)
    axes = panels(2, height=4.2, sharex=True, height_ratios=[2, 1]) if axes is None else axes
    posterior(opt, axes[0], truth=truth).set_xlabel("")
    acquisition(opt, axes[1])
    return axes


def _line(opt: Optimizer) -> tuple[Array, int]:
    """Up to 1,000 rows in order along the only input that the models see, and that input."""
    space, cube = opt.space, opt.space.cube
    if len(cube.source) != 1 or cube.choice[axis := int(cube.source[0])]:
        raise ValueError(f"opt must have one numeric input, got {space}: try plots.archive")
    rows = space.region().listing(lambda: cube.rows(np.linspace(0, 1, 1000)[:, None]))
    rows = rows[np.unique(rows[:, axis], return_index=True)[1]]
    return rows[:: (len(rows) - 1) // 1000 + 1], axis


def feature_position(niches: Niches, feature: str) -> int:
    """Where a named feature stands among the niches' features."""
    if feature not in niches.names:
        raise ValueError(f"feature must be one of {list(niches.names)}, got {feature!r}")
    return niches.names.index(feature)


def _label(ax: Any, opt: Optimizer, axis: int, ylabel: str) -> Any:
    name = opt.space.names[axis]
    ax.set(xlabel=literal(name), ylabel=literal(ylabel))
    if isinstance(kind := opt.space.inputs[name], Ordinal):
        ax.set_xticks(range(len(kind.choices)), [literal(choice) for choice in kind.choices])
    if opt.space.cube.log.any():
        ax.set_xscale("log")
    return ax


def _bands(ax: Any, niches: Niches, j: int) -> None:
    """A feature's boundaries, and if it is the only one, each niche's name on the right."""
    cuts = niches.boundaries[j]
    for cut in cuts:
        ax.axhline(cut, color="0.45", lw=0.7, ls=":")
    if len(niches.shape) == 1 and 2 < len(niches) <= 8:
        gap = np.diff(cuts).mean()
        middles = np.r_[cuts[0] - gap, cuts] / 2 + np.r_[cuts, cuts[-1] + gap] / 2
        ax.update_datalim(np.column_stack([middles, middles]), updatex=False)
        ax.autoscale_view()
        words = niches.labels.get(niches.names[0], [f"niche {c}" for c in range(len(niches))])
        for y, word, colour in zip(middles, words, niche_colours(len(niches))):
            ax.text(1.01, y, "■", color=colour, va="center", transform=ax.get_yaxis_transform())
            ax.text(
                1.045, y, literal(word), size=9, va="center", transform=ax.get_yaxis_transform()
            )
