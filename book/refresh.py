"""Run notebooks, and store what a reader sees before running them.

    python book/refresh.py [--redraw] [NOTEBOOK ...]

Text is always stored afresh. A picture or a table can differ a little from one machine
to the next, so it is replaced only if its cell has changed, or with --redraw.
"""

import argparse
import hashlib
import os
from base64 import b64decode
from pathlib import Path

import nbformat
from joblib import Parallel, delayed
from nbclient import NotebookClient

import stills

BOOK = Path(__file__).parent
WORKSHOP_DECORATOR = "@workshop.unless_solved\n"
RUN_AS_SCRIPT = 'if __name__ == "__main__":\n    demonstrate()'
# How JupyterLab and Colab are told that a cell's code is folded.
FOLDED = {"jupyter": {"source_hidden": True}, "cellView": "form"}


def tags_of(cell):
    return cell.metadata.get("tags", [])


def from_scratch(notebook):
    """Any cells that are tagged as parts of from_scratch.py, end to end."""
    parts = [
        cell.source.replace(WORKSHOP_DECORATOR, "")
        for cell in notebook.cells
        if "from-scratch" in tags_of(cell)
    ]
    if not parts:
        return ""
    return "\n\n".join(f"{part}\n" for part in [*parts, RUN_AS_SCRIPT])


def fold_by_tag(cell):
    for key, value in FOLDED.items():
        if "hide-input" in tags_of(cell):
            cell.metadata[key] = value
        else:
            cell.metadata.pop(key, None)


def fingerprint(cell):
    return hashlib.sha256(cell.source.encode()).hexdigest()[:12]


def rich_outputs(cell):
    """The outputs that are figures or tables, and not plain text."""
    kinds = {"text/html", "image/png"}
    outputs = cell.get("outputs", [])
    return [output for output in outputs if kinds & output.get("data", {}).keys()]


def make_still(output, cell):
    """Turn the HTML of a figure or a table into what a notebook stores."""
    if "text/html" not in output.data:
        raise SystemExit(f"Give this figure alt text with widgets.show:\n{cell.source}")
    html, text = output.data["text/html"], output.data["text/plain"]
    output.metadata = {"drawn_from": fingerprint(cell)}
    if not stills.is_figure(html):
        output.data = {"text/plain": text, "text/html": html}
        return
    output.data = {
        "text/plain": text,
        "image/png": stills.as_png(stills.picture_of(html)),
    }
    output.metadata["live"] = stills.is_live(html)


def describe_picture(output):
    """Give a still its figure's alt text, which may change while the still is kept."""
    if "image/png" in output.data:
        alt = output.data["text/plain"].strip("[]")
        output.metadata["image/png"] = {"alt": alt, "width": stills.PAGE_WIDTH}


def store_stills(cell, earlier):
    """Give a cell that has just been run its stills, or keep the `earlier` ones."""
    outputs = rich_outputs(cell)
    sources = [output.metadata.get("drawn_from") for output in earlier]
    if sources != [fingerprint(cell)] * len(outputs):
        for output in outputs:
            make_still(output, cell)
    else:
        for output, kept in zip(outputs, earlier):
            output.data = {**kept.data, "text/plain": output.data["text/plain"]}
            output.metadata = kept.metadata
    for output in outputs:
        describe_picture(output)


def save_readme_picture(cell):
    """A cell with a `readme_picture` in its metadata also supplies that file."""
    if name := cell.metadata.get("readme_picture"):
        png = rich_outputs(cell)[0].data["image/png"]
        (BOOK / "_static" / name).write_bytes(b64decode(png))


def refresh(path, redraw=False):
    notebook = nbformat.read(path, as_version=4)
    earlier = [[] if redraw else rich_outputs(cell) for cell in notebook.cells]
    folder = {"metadata": {"path": path.parent}}
    NotebookClient(
        notebook, resources=folder, record_timing=False, coalesce_streams=True
    ).execute()
    notebook.metadata = {
        "kernelspec": notebook.metadata.kernelspec,
        "language_info": {"name": "python"},
    }
    for cell, outputs in zip(notebook.cells, earlier):
        fold_by_tag(cell)
        store_stills(cell, outputs)
        save_readme_picture(cell)
    nbformat.write(notebook, path)
    if text := from_scratch(notebook):
        (BOOK / "from_scratch.py").write_text(text, encoding="utf-8")
    print("refreshed", path)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("notebooks", nargs="*", type=Path)
    parser.add_argument("--redraw", action="store_true", help="replace every still")
    arguments = parser.parse_args()
    paths = arguments.notebooks or [*BOOK.glob("*.ipynb"), *BOOK.glob("[!.]*/*.ipynb")]

    # The kernels inherit these, and so draw their figures as they do for the site.
    os.environ["BOPELITES_STATIC"] = "1"
    os.environ["MATPLOTLIBRC"] = str(BOOK.resolve() / "matplotlibrc")
    Parallel(n_jobs=2, prefer="threads")(
        delayed(refresh)(path, arguments.redraw) for path in sorted(paths)
    )


if __name__ == "__main__":
    main()
