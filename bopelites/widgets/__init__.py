"""Figures for notebooks and web pages.

`dashboard` shows a study of your own. `live` gives a figure of the book that the browser computes
as the hand moves. `explore` puts sliders on any matplotlib figure of your own, and `show` gives a
still one its alt text.

A widget needs a running Python kernel, and a built web page has none. Setting the environment
variable ``BOPELITES_STATIC=1``, as the book's build does, makes each of these functions return
plain HTML in place of a widget.
"""

import importlib
from typing import TYPE_CHECKING

from .board.dashboard import dashboard
from .pictures import Page, show
from .sliders import Slider, explore, replay

__all__ = ["Page", "Slider", "dashboard", "explore", "live", "replay", "show"]

# The book's figures are built on this package, so `live` is fetched from them on first use.
if TYPE_CHECKING:
    from ..teaching.live import live
else:

    def __getattr__(name: str) -> object:
        if name == "live":
            return importlib.import_module("..teaching.live", __name__).live
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")

    def __dir__() -> list[str]:
        return sorted({*globals(), *__all__})
