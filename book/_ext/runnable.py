"""Makes the cells of a notebook that have one of these tags run on the page.

``run-python``
    The cell becomes an editor. If it is a stub that the workshop checks, it is a *task*.
``run-setup``
    A folded cell. Each of its statements is run if an editor below needs a name that it sets.
``run-figure``
    A folded cell that calls `live`. It follows an editor, and is drawn again after that has run.

If the page's Python cannot be fetched, the book is built without it and says so. With the variable
``BOOK_REQUIRE_PYTHON`` set, the build fails instead.
"""

import os
import re
from pathlib import Path

import nbformat
from docutils import nodes
from numbering import raw_html
from page_python import FetchError, install
from sphinx.errors import ExtensionError
from sphinx.util import logging

FOLDER = "python"  # within the site's _static
WORKPLACE = "_build/python"
TASK = re.compile(r"raise NotImplementedError.*workshop\.check\((?P<name>\w+)\)", re.DOTALL)
WITHOUT_PYTHON = "This copy of the book was built without Python, so its code cannot be run here."
AFTER_FIGURES = 700  # Sphinx takes things in rising order of priority, and live.js has 500.


def fetch_python(app):
    """Put Python in the site, and note the size of its download, or None if it is missing."""
    app.python_download = None
    try:
        workplace = Path(app.srcdir, WORKPLACE)
        app.python_download = install(workplace, Path(app.outdir, "_static", FOLDER))
    except FetchError as error:
        app.python_problem = f"The Python for the pages could not be fetched:\n{error}"
        if os.environ.get("BOOK_REQUIRE_PYTHON"):
            raise ExtensionError(app.python_problem) from error


def report_missing_python(app, exception):
    # This is no warning, because `make book` takes a warning for a failure.
    if not app.python_download:
        logging.getLogger(__name__).info(f"{app.python_problem}\n{WITHOUT_PYTHON}", color="red")


def mark(container, cell):
    """Give a cell's element the classes and the id by which ``runner/page.js`` knows it."""
    container["classes"].append("run-python")
    if task := TASK.search(cell.source):
        container["classes"].append(f"task-{task['name']}")
    # A reader's edits are kept under the cell's id, which outlasts changes to the book.
    container["ids"].append(f"cell-{cell.id}")


def mark_cells(app, doctree, page):
    containers = doctree.findall(nodes.container)
    tagged = [node for node in containers if "tag_run-python" in node["classes"]]
    if not tagged:
        return
    cells = nbformat.read(app.env.doc2path(page), as_version=4).cells
    for container in tagged:
        if app.python_download:
            mark(container, cells[container["cell_index"]])
        else:
            container.append(raw_html(f'<p class="no-python">{WITHOUT_PYTHON}</p>'))


def add_script(app, page, template, context, doctree):
    if not app.python_download or "tag_run-python" not in context.get("body", ""):
        return
    sizes = {f"data-{unit}": str(size) for unit, size in app.python_download._asdict().items()}
    app.add_js_file(f"{FOLDER}/page.js", loading_method="defer", priority=AFTER_FIGURES, **sizes)
    app.add_css_file(f"{FOLDER}/runner.css")


def setup(app):
    app.connect("builder-inited", fetch_python)
    app.connect("doctree-resolved", mark_cells, priority=AFTER_FIGURES)
    app.connect("html-page-context", add_script)
    app.connect("build-finished", report_missing_python)
    return {"parallel_read_safe": True}
