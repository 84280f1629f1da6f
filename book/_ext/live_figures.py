"""Makes the book's figures work on a built page, which has no Python kernel."""

import os
from pathlib import Path

from bopelites.widgets import engine

MOUNT_SCRIPT = Path(__file__).parent / "mount.js"


def site_script():
    """Return the figures' engine, followed by the code that starts it, as one plain script.

    It cannot be an ES module, because a page that is opened from a file cannot load one.
    """
    engine_code = engine.module().replace("export default", "const engine =")
    lines = MOUNT_SCRIPT.read_text(encoding="utf-8").splitlines()
    mount_code = "\n".join(line for line in lines if not line.startswith("import "))
    # The function around the code keeps its names apart from those of the page's other scripts.
    return f'(() => {{\n"use strict";\n{engine_code}\n{mount_code}\n}})();\n'


def write_live_files(app):
    """Write the live figures' script and style sheet into the site."""
    folder = Path(app.outdir, "_static")
    folder.mkdir(parents=True, exist_ok=True)
    (folder / "live.js").write_text(site_script(), encoding="utf-8")
    (folder / "live.css").write_text(engine.STYLE, encoding="utf-8")


def add_live_files(app, page, template, context, doctree):
    """Load the script and the style sheet on those pages that have a live figure."""
    if 'class="live-figure"' in context.get("body", ""):
        app.add_js_file("live.js", loading_method="defer")
        app.add_css_file("live.css")


def setup(app):
    # The notebooks' kernels inherit this variable, which makes them return HTML, not widgets.
    os.environ["BOPELITES_STATIC"] = "1"
    app.connect("builder-inited", write_live_files)
    app.connect("html-page-context", add_live_files)
    return {"parallel_read_safe": True}
