"""Joins a live figure's state to the JavaScript that draws it."""

import json
import re
from html import escape
from pathlib import Path
from typing import Any

import anywidget
import traitlets

from .pictures import Page

SOURCES = Path(__file__).resolve().parent / "js"
IMPORT_STATEMENT = re.compile(r'^import \{[^}]*\} from "([^"]+)";\n', re.MULTILINE)
NAMED_EXPORT = re.compile(r"^export (?!default)", re.MULTILINE)


class Bundle:
    """The engine with some figures. `files` are style sheets, and scripts that register figures."""

    def __init__(self, *files: Path) -> None:
        self.files = files

    def module(self) -> str:
        """Return the scripts as one ES module, which is the form that anywidget loads.

        Each file comes after those that it imports. The files then share one scope, so no two of
        them may declare the same name at their top level.
        """
        included: dict[Path, str] = {}
        for path in self._with_suffix(".js"):
            _include(path, included)
        return "\n".join(included.values())

    def script(self) -> str:
        """Return them as one plain script, which draws every live figure on its page.

        It cannot be an ES module, because a page that is opened from a file cannot load one.
        """
        engine_code = self.module().replace("export default", "const engine =")
        lines = (SOURCES / "mount.js").read_text(encoding="utf-8").splitlines()
        mount_code = "\n".join(line for line in lines if not line.startswith("import "))
        # The function around the code keeps its names apart from those of the page's other scripts.
        return f'(() => {{\n"use strict";\n{engine_code}\n{mount_code}\n}})();\n'

    def style(self) -> str:
        """Return the engine's style sheet, followed by those of the figures."""
        paths = [SOURCES / "live.css", *self._with_suffix(".css")]
        return "\n".join(path.read_text(encoding="utf-8") for path in paths)

    def _with_suffix(self, suffix: str) -> list[Path]:
        return [path for path in self.files if path.suffix == suffix]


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
    """What every live figure has in common. A subclass adds its traits and its bundle's code."""

    _figure = traitlets.Dict().tag(sync=True)

    def __repr__(self) -> str:
        return f"[{self._figure['alt']}]"


def as_page(values: dict[str, Any]) -> Page:
    """Return HTML that holds the state. A bundle's `script` finds it and draws the figure there."""
    alt = values["_figure"]["alt"]
    compact_json = json.dumps(values, separators=(",", ":"))
    html = f'<div class="live-figure" data-state="{escape(compact_json)}">{escape(alt)}</div>'
    return Page(html, alt)
