"""Pieces of state that several figures share.

Many figures show the book's walking robot, which is a `PaperProblem`. Its one input is a dial, its
objective is its efficiency, and its feature is its speed.
"""

from numpy.typing import ArrayLike

from ...problems import PaperProblem
from ...widgets.state import Numbers, State, Words, between, slider

DIAL = (0, 10)  # the range of the robot's input
OUTPUT_RANGE = (0, 20)  # the range from which the knots of efficiency and speed are drawn
KNOTS_SHAPE = (2, 11)  # efficiency and speed, at each whole setting of the dial
GAITS = ("Creep", "Stroll", "Walk", "Trot", "Run")
MAX_NICHES = 7  # the style sheet has this many colours for them

# The browser recomputes a figure at every move of the hand, so the size of its state is limited.
MAX_TRIALS = 45
MAX_TABLE_ROWS = 2000
MAX_MAP_SIDE = 50  # in cells
MAX_TABLE_VALUE = 1e6  # far beyond any result in the book


def default_names(count: int) -> list[str]:
    """Return the robot's gaits for five niches, and numbered names for any other `count`."""
    if count == len(GAITS):
        return list(GAITS)
    return [f"niche {c}" for c in range(count)]


def niche_names(source: PaperProblem) -> list[str]:
    """Return the niches' labels, or their default names if they have none."""
    if source.niches.labels:
        return source.niches.every_label()
    return default_names(len(source.niches))


def niches_state(source: PaperProblem) -> State:
    """Return the speeds at which one niche ends and the next begins, and the niches' names."""
    count = len(source.niches)
    if not 2 <= count <= MAX_NICHES:
        raise ValueError(
            f"this figure can draw from 2 to {MAX_NICHES} niches, and the problem has {count}. "
            "bopelites.plots.problem can draw any number."
        )
    speeds = source.niches.boundaries[0]
    return {
        "boundaries": Numbers(speeds, *OUTPUT_RANGE, shape=(count - 1,), rising=True),
        "_names": Words(*niche_names(source)),
    }


def problem_state(source: PaperProblem) -> State:
    """Return the knots of a problem's curves, and its niches."""
    return {
        "knots": Numbers(source.knots, *OUTPUT_RANGE, shape=KNOTS_SHAPE),
        **niches_state(source),
    }


def trials_state(source: PaperProblem) -> State:
    """Return a problem and the trials made on it, which start as its initial points."""
    return {
        **problem_state(source),
        "tried": dial_settings(source.initial, between(2, MAX_TRIALS)),
    }


def dial_setting(default: float) -> Numbers:
    """Return one position on the dial."""
    return Numbers(default, *DIAL)


def dial_settings(default: ArrayLike, lengths: range) -> Numbers:
    """Return a list of positions on the dial, which may have any of the `lengths`."""
    return Numbers(default, *DIAL, shape=(lengths,))


def random_seed() -> Numbers:
    """Return the seed of the random numbers that a figure draws in the browser."""
    return Numbers(0, low=0, high=2**31, whole=True)


def results_table(columns: int, low: float = -MAX_TABLE_VALUE) -> Numbers:
    """Return a table of results. It starts empty, and a chapter supplies the rows."""
    rows = between(0, MAX_TABLE_ROWS)
    return Numbers([], low, MAX_TABLE_VALUE, shape=(rows, columns))


def feature_boundaries(default: ArrayLike) -> Numbers:
    """Return the boundaries of one feature, of which there may be any number up to a limit."""
    lengths = between(0, MAX_MAP_SIDE - 1)
    return Numbers(default, -MAX_TABLE_VALUE, MAX_TABLE_VALUE, shape=(lengths,), rising=True)


def map_state(across: ArrayLike, up: ArrayLike, cursor: list[float], evaluations: int) -> State:
    """Return a map's boundaries, how many evaluations it shows, and its cursor, in cells."""
    return {
        "across": feature_boundaries(across),
        "up": feature_boundaries(up),
        "count": slider("Evaluations", evaluations, low=1, high=MAX_TABLE_ROWS),
        "cursor": Numbers(cursor, low=0, high=MAX_MAP_SIDE, shape=(2,)),
    }
