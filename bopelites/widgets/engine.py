"""Joins a live figure's state to the JavaScript that draws it."""

import functools
import json
import re
from html import escape
from pathlib import Path
from typing import Any

import anywidget
import traitlets

from ..experiment import ExperimentResult
from ..problems import PaperProblem
from .figures import FIGURES
from .pictures import Page, building_site
from .state import State

SOURCES = Path(__file__).parent / "js"
STYLE = (SOURCES / "live.css").read_text(encoding="utf-8")
IMPORT_STATEMENT = re.compile(r'^import \{[^}]*\} from "([^"]+)";\n', re.MULTILINE)
NAMED_EXPORT = re.compile(r"^export (?!default)", re.MULTILINE)

ROBOT_PROBLEM_INDEX = 6  # the test problem that the chapters present as a walking robot


@functools.cache
def module() -> str:
    """Return the files in ``js`` as one ES module, which is the form that anywidget loads.

    Each file comes after those that it imports. The files then share one scope, so no two of them
    may declare the same name at their top level.
    """
    included: dict[Path, str] = {}
    _include(SOURCES / "engine.js", included)
    return "\n".join(included.values())


def script() -> str:
    """Return the engine as one plain script, which draws every live figure on its page.

    It cannot be an ES module, because a page that is opened from a file cannot load one.
    """
    engine_code = module().replace("export default", "const engine =")
    lines = (SOURCES / "mount.js").read_text(encoding="utf-8").splitlines()
    mount_code = "\n".join(line for line in lines if not line.startswith("import "))
    # The function around the code keeps its names apart from those of the page's other scripts.
    return f'(() => {{\n"use strict";\n{engine_code}\n{mount_code}\n}})();\n'


def _include(path: Path, included: dict[Path, str]) -> None:
    """Add the code of the files that `path` imports to `included`, and then its own code."""
    if path in included:
        return
    code = path.read_text(encoding="utf-8")
    for relative_path in IMPORT_STATEMENT.findall(code):
        imported = (path.parent / relative_path).resolve()
        _include(imported, included)
    code = IMPORT_STATEMENT.sub("", code)
    included[path] = NAMED_EXPORT.sub("", code)


class LiveWidget(anywidget.AnyWidget):
    """What every live figure has in common. `live` makes a subclass with one figure's traits."""

    _esm = module()
    _css = STYLE
    _figure = traitlets.Dict().tag(sync=True)

    def __repr__(self) -> str:
        return f"[{self._figure['alt']}]"


def live(name: str, source: PaperProblem | ExperimentResult | None = None, **state: Any) -> Any:
    """One of the book's figures, which the browser computes as the hand moves.

    The result is an ipywidget. Each part of its state is an attribute, which you can read, set,
    `observe` and link. The page on :doc:`live figures <live-figures>` lists them.

    Parameters
    ----------
    name : str
        Which figure.
    source : PaperProblem or ExperimentResult, optional
        What it shows. By default the book's robot, ``PaperProblem(6)``. The figure "experiment"
        takes the result of `run_experiment`.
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
    _check_source(name, source)

    traits = FIGURES[name](source)
    values = _starting_values(name, traits, state)
    values["_figure"] = _description(name, traits)
    if building_site():
        return as_page(values)
    return _as_widget(traits, values)


def _check_source(name: str, source: object) -> None:
    wanted = ExperimentResult if name == "experiment" else PaperProblem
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


def as_page(values: dict[str, Any]) -> Page:
    """Return HTML that holds the state. The page's `script` finds it and draws the figure there."""
    alt = values["_figure"]["alt"]
    compact_json = json.dumps(values, separators=(",", ":"))
    html = f'<div class="live-figure" data-state="{escape(compact_json)}">{escape(alt)}</div>'
    return Page(html, alt)


def _as_widget(traits: State, values: dict[str, Any]) -> LiveWidget:
    """Return a widget whose traits are kept in step with the browser."""
    for trait in traits.values():
        trait.tag(sync=True)
    # Traits belong to a class, and these depend on the source, so each figure gets its own class.
    widget_class = type("LiveFigure", (LiveWidget,), dict(traits))
    return widget_class(**values)
