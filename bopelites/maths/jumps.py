r"""Jumps: planes across which an output changes at a stroke.

A jump adds :math:`b\,s` to the values, where :math:`s` is 1 on one side and 0 on the other. With
a GP's correlation taken out of both :math:`y` and :math:`s`, the best :math:`b` is a least-squares
slope. So one factorisation scores thousands of planes, by the share of :math:`y` that they explain.
"""

from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from ..notation import Array, Mask

PRICE = 3.0  # in nats, for each input that a plane depends on
PROMISING = 3.0  # a plane must gain this many nats over its price to be worth a full fit
SLANTED, KEEP, CHILDREN = 512, 32, 256  # planes: to start with, kept, and tried in each round
SHEER = 1e-12
RAMPS = (0.2, 0.15, 0.1, 0.07, 0.05, 0.03, SHEER, SHEER, SHEER, SHEER)  # the width in each round


class Jump(NamedTuple):
    """Planes that split the data in the same way. Between them, the side is in doubt."""

    planes: Array  # shape (d + 1, k): each column is a unit normal, then an offset
    size: float
    price: float

    def chance(self, units: Array) -> Array:
        """The share of the planes that have each point on their upper side."""
        return (heights(units, self.planes) > 0).mean(axis=1)


def heights(units: Array, planes: Array) -> Array:
    """How far each point is above each plane."""
    return units @ planes[:-1] - planes[-1]


def find(units: Array, y: Array, W: Array, free: Mask) -> Jump | None:
    """The likeliest jump along the `free` inputs, under a smooth GP with inverse factor `W`.

    It starts from every cut across one input and some slanted planes, and mutates the best. A plane
    that is a little off explains nothing of a sheer step, so the first rounds use a ramp.
    """
    n, rng = len(y), np.random.default_rng(0)
    level = W.sum(axis=1) / np.linalg.norm(W.sum(axis=1))
    W = W - np.outer(level, level @ W)  # a constant explains nothing
    whitened = W @ y

    def judged(planes: Array, ramp: float = SHEER) -> tuple[Array, Array, Array]:
        sides = np.clip(heights(units, planes) / ramp + 0.5, 0, 1)
        steps, splits = W @ sides, np.abs(sides.sum(axis=0) - n / 2) <= n / 2 - 2
        overlap = whitened @ steps
        size = overlap / np.where(splits, np.einsum("ij,ij->j", steps, steps), np.inf)
        gain = -n / 2 * np.log(np.maximum(1 - size * overlap / (whitened @ whitened), 1e-12))
        price = PRICE * np.count_nonzero(planes[:-1], axis=0)
        return (gain - price).round(6), size, price

    cuts = _cuts(units, free)
    if not cuts.size:
        return None
    planes = np.hstack([cuts, _slanted(units, free, rng)])
    for done, ramp in enumerate(RAMPS):
        worth = judged(planes, ramp)[0]
        top = np.argsort(-worth, kind="stable")[:KEEP]
        if done == 3 and worth[top[0]] < 0:
            return None
        children = _tilted(planes[:, rng.choice(top, CHILDREN)], free, rng)
        planes = np.hstack([children, planes[:, top]])
    planes = np.hstack([planes, cuts])
    worth = judged(planes)[0]
    if worth.max() < PROMISING:
        return None
    best, sides = worth.argmax(), heights(units, planes) > 0
    alike = (sides == sides[:, [best]]).all(axis=0) & (worth > worth[best] - 1e-3)
    _, size, price = judged(planes[:, [best]])
    return Jump(planes[:, alike][:, :KEEP], abs(size[0]), price[0])


def _cuts(units: Array, free: Mask) -> Array:
    """A plane between each two neighbouring values of each input that has more than four."""
    planes = [np.empty((len(free) + 1, 0))]
    for j in np.flatnonzero(free):
        if len(levels := np.unique(units[:, j].round(9))) > 4:
            planes.append(np.zeros((len(free) + 1, len(levels) - 1)))
            planes[-1][j], planes[-1][-1] = 1, (levels[1:] + levels[:-1]) / 2
    return np.hstack(planes)


def _slanted(units: Array, free: Mask, rng: Generator) -> Array:
    """Random planes over up to three inputs, each through a point midway between two of `units`."""
    normals = np.zeros((len(free), SLANTED))
    inputs = rng.choice(np.flatnonzero(free), (3, SLANTED))
    normals[inputs, np.arange(SLANTED)] = rng.standard_normal((3, SLANTED))
    normals /= np.linalg.norm(normals, axis=0)
    through = units[rng.integers(len(units), size=(2, SLANTED))].mean(axis=0)
    return np.vstack([normals, np.einsum("ij,ji->i", through, normals)])


def _tilted(planes: Array, free: Mask, rng: Generator) -> Array:
    """Mutants of `planes`. Now and then one takes up another input, or drops a lesser one."""
    normals, offsets = planes[:-1], planes[-1]
    size = 10 ** rng.uniform(-1.5, 0, len(offsets))
    moving = ((normals != 0) | (rng.random(normals.shape) < 0.5 / free.sum())) & free[:, None]
    normals = normals + moving * size * rng.standard_normal(normals.shape)
    main = np.abs(normals) == np.abs(normals).max(axis=0)
    normals *= main | (rng.random(normals.shape) > 0.3 / len(free))
    offsets = offsets + 0.3 * size * rng.standard_normal(len(offsets))
    return np.vstack([normals, offsets]) / np.linalg.norm(normals, axis=0)
