"""`live`: one of the book's figures, as a widget or as part of a web page."""

from pathlib import Path
from typing import Any

from .. import core
from ..checks import refuse_core
from ..experiment import ExperimentResult
from ..problems import PaperProblem
from ..spaces.niches import Niches
from ..widgets.board.html_file import DASHBOARD
from ..widgets.engine import Bundle, LiveWidget, as_page
from ..widgets.pictures import building_site
from ..widgets.state import State
from .figures import FIGURES

SOURCES = Path(__file__).resolve().parent / "js"
BOOK = Bundle(SOURCES / "book.js", SOURCES / "robot.css")
SITE = Bundle(*BOOK.files, *DASHBOARD.files)  # a page of the book may show a dashboard too

ROBOT_PROBLEM_INDEX = 6  # the test problem that the chapters present as a walking robot


class BookWidget(LiveWidget):
    """A widget that can draw any of the book's figures."""

    _esm = BOOK.module()
    _css = BOOK.style()


def live(
    name: str, source: core.PaperProblem | ExperimentResult | None = None, **state: Any
) -> Any:
    """One of the book's figures, which the browser computes as the hand moves.

    The result is an ipywidget. Each part of its state is an attribute, which you can read, set,
    `observe` and link. The page on :doc:`live figures <live-figures>` lists them.

    Parameters
    ----------
    name : str
        Which figure.
    source : ~bopelites.PaperProblem or ~bopelites.experiment.ExperimentResult, optional
        What it shows. By default the book's robot, ``PaperProblem(6)``. The core's `PaperProblem`
        will do too. The figure "experiment" takes the result of `run_experiment`.
    **state
        Starting values, in place of the figure's own.

    Examples
    --------
    >>> figure = live("improvement", mean=10, sd=5)
    >>> figure.incumbent = 14
    """
    if not isinstance(name, str) or name not in FIGURES:
        raise ValueError(f"name must be one of {list(FIGURES)}, got {name!r}")
    if source is None:
        source = PaperProblem(ROBOT_PROBLEM_INDEX)
    elif type(source) is core.PaperProblem:
        source = _in_the_toolkit(source)
    _check_source(name, source)

    traits = FIGURES[name](source)
    values = _starting_values(name, traits, state)
    values["_figure"] = _description(name, traits)
    if building_site():
        return as_page(values)
    return _as_widget(traits, values)


def _in_the_toolkit(problem: core.PaperProblem) -> PaperProblem:
    niches = Niches(problem.niches.boundaries[0].tolist())
    return PaperProblem(problem.index, seed=problem.seed, niches=niches)


def _check_source(name: str, source: object) -> None:
    wanted = ExperimentResult if name == "experiment" else PaperProblem
    refuse_core(source, "source", "run_experiment" if name == "experiment" else "PaperProblem")
    if not isinstance(source, wanted):
        raise ValueError(f"source must be a {wanted.__name__} for the figure {name!r}")


def _starting_values(name: str, traits: State, given: dict[str, Any]) -> dict[str, Any]:
    """Return a checked value for every trait: the one that was given, or else its default.

    The values are checked before a widget exists, so that a bad one cannot leave it half made.
    """
    unknown = given.keys() - traits.keys()
    if unknown:
        raise ValueError(f"{name!r} has no {sorted(unknown)}: its state is {list(traits)}")
    values = dict(given)
    for key, trait in traits.items():
        trait.name = key  # for its error messages, since no class has given it a name yet
        value = given.get(key, trait.default_value)
        values[key] = trait.validate(None, value)
    return values


def _description(name: str, traits: State) -> dict[str, Any]:
    """Return what the JavaScript needs in order to find a figure and to build its controls."""
    controls = []
    for key, trait in traits.items():
        control = trait.metadata.get("control")
        if control:
            controls.append({"key": key, **control})
    return {
        "name": name,
        "alt": FIGURES[name].__doc__ or name,  # python -OO removes docstrings
        "keys": list(traits),
        "controls": controls,
    }


def _as_widget(traits: State, values: dict[str, Any]) -> LiveWidget:
    """Return a widget whose traits are kept in step with the browser."""
    for trait in traits.values():
        trait.tag(sync=True)
    # Traits belong to a class, and these depend on the source, so each figure gets its own class.
    widget_class = type("LiveFigure", (BookWidget,), dict(traits))
    return widget_class(**values)
