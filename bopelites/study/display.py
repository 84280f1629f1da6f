"""How a study shows itself in a notebook."""

import html

import pandas as pd

from .tables.columns import Columns

MAX_ROWS = 12
# The classes keep MathJax from reading a label's dollar signs as a formula.
NO_MATHS_CLASSES = ["tex2jax_ignore", "mathjax_ignore"]
# A row stays on one line. JupyterLab styles each cell, so the rule cannot be inherited.
ONE_LINE_CELL = '<td style="white-space: nowrap">'
SCROLLING = "overflow-x: auto"  # so that a table which is too wide loses no column


def summary_html(summary: str, elites: pd.DataFrame, columns: Columns) -> str:
    """A line of `summary`, above a compact table of the elites."""
    table = ""
    if len(elites):
        shown = _compact(elites, columns)
        table = shown.to_html(max_rows=MAX_ROWS, index=False, float_format=_number, border=0)
        table = table.replace("<td>", ONE_LINE_CELL)
    classes = " ".join(NO_MATHS_CLASSES)
    return (
        f'<div class="{classes}"><p>{html.escape(summary)}</p>'
        f'<div style="{SCROLLING}">{table}</div></div>'
    )


def _compact(elites: pd.DataFrame, columns: Columns) -> pd.DataFrame:
    """The niche and the results come first, and each estimate shares a cell with its deviation."""
    shown = elites[["niche"]].copy()
    # A label that spells out several intervals is long, and the features' values say as much.
    niches = columns.niches
    if len(niches.names) == 1 or len(niches.labels) == len(niches.names):
        shown["label"] = elites["label"]

    stds = [f"{header}_std" for header in columns.outputs]
    for header, std in zip(columns.outputs, stds):
        shown[header] = elites[header]
        if std in elites:
            pairs = zip(elites[header], elites[std])
            shown[header] = [f"{_number(mean)} ± {_deviation(spread)}" for mean, spread in pairs]

    rest = elites.drop(columns=["niche", "label", *columns.outputs, *stds], errors="ignore")
    return shown.join(rest)


def _number(value: float) -> str:
    return f"{value:.4g}"


def _deviation(value: float) -> str:
    """Two digits, without the exponent that they would need from 100 on."""
    return _number(float(f"{value:.2g}"))
