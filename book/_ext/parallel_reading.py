"""Runs several notebooks at once, for which Jupyter Book has no option.

A notebook is run when Sphinx reads its page, so reading is the stage that gains from more cores.
"""

import joblib
from sphinx.util.parallel import parallel_available

MAX_PROCESSES = 4  # each runs notebooks, and some notebooks start workers of their own

# These extensions keep no state while pages are read, but they do not declare that. Sphinx reads
# one page at a time unless every extension declares it.
SAFE_BUT_UNDECLARED = {
    "sphinx_multitoc_numbering",
    "sphinx-mathjax-offline",
    "sphinx_jupyterbook_latex",
}


def read_in_parallel(app, env, pages):
    if not parallel_available:
        return
    app.parallel = min(joblib.cpu_count(), MAX_PROCESSES)
    for name in SAFE_BUT_UNDECLARED & app.extensions.keys():
        app.extensions[name].parallel_read_safe = True
    pages[:] = dealt_out(pages, app.parallel)


def dealt_out(pages, process_count):
    """Return the pages in the order that dealing them out like cards would give.

    Sphinx gives each process a run of neighbouring pages. The slow chapters are neighbours, so in
    their own order they would fall to the same process.
    """
    reordered = []
    for process in range(process_count):
        reordered += pages[process::process_count]
    return reordered


def write_in_one_process(app, env):
    app.parallel = 1


def setup(app):
    app.connect("env-before-read-docs", read_in_parallel)
    app.connect("env-updated", write_in_one_process)
    return {"parallel_read_safe": True}
