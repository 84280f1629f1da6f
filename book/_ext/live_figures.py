"""Makes the book's figures work on a built page, which has no Python kernel."""

import os
from pathlib import Path

from bopelites.teaching.live import SITE


def write_live_files(app):
    """Write the live figures' script and style sheet into the site."""
    folder = Path(app.outdir, "_static")
    folder.mkdir(parents=True, exist_ok=True)
    (folder / "live.js").write_text(SITE.script(), encoding="utf-8")
    (folder / "live.css").write_text(SITE.style(), encoding="utf-8")


def add_live_files(app, page, template, context, doctree):
    """Load the script and the style sheet on those pages that have a figure with controls."""
    body = context.get("body", "")
    if 'class="live-figure"' in body or 'class="bopelites-figure' in body:
        app.add_js_file("live.js", loading_method="defer")
        app.add_css_file("live.css")


def setup(app):
    # The notebooks' kernels inherit this variable, which makes them return HTML, not widgets.
    os.environ["BOPELITES_STATIC"] = "1"
    os.environ["MATPLOTLIBRC"] = str(Path(__file__).parents[1] / "matplotlibrc")
    app.connect("builder-inited", write_live_files)
    app.connect("html-page-context", add_live_files)
    return {"parallel_read_safe": True}
