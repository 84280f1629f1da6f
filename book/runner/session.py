"""Runs one cell of a page, after the code above it that it needs.

Every run starts with no variables, so a cell's output depends on the page's text alone, and not on
the order in which the reader pressed the buttons.

A cell is a dict with a `name`, a `kind`, its `source` as it stands, and its `original` source. Its
kind is its tag without the "run-": see ``_ext/runnable.py``.
"""

import ast
import json
import linecache
from contextlib import redirect_stderr, redirect_stdout
from typing import NamedTuple

from needs import names_in, needed
from reports import Printout, describe


class Piece(NamedTuple):
    """Some code of the cell at a `position` on the page, and the names that it reads and sets."""

    position: int
    tree: ast.Module | None  # None if the cell is not valid Python
    names: tuple[set[str], set[str]]


def compiled(tree, cell, mode="exec"):
    return compile(tree, cell["name"], mode)


def parsed(cell):
    """Return a cell's syntax tree, and keep its lines where a traceback will look for them."""
    source = cell["source"]
    lines = source.splitlines(keepends=True)
    linecache.cache[cell["name"]] = (len(source), None, lines, cell["name"])
    return ast.parse(source, cell["name"])


def statements_of(tree):
    """Yield a tree's statements, with ``from a import b, c`` taken as two."""
    for statement in tree.body:
        if not isinstance(statement, ast.ImportFrom):
            yield statement
            continue
        for name in statement.names:
            single = ast.ImportFrom(statement.module, [name], statement.level)
            yield ast.copy_location(single, statement)


def pieces_of(cell, position):
    """Return a cell as the pieces that can be run, or left out, each by itself."""
    if cell["kind"] == "setup":
        # A set-up cell may also import the toolkit, so each statement is a piece.
        trees = [ast.Module([statement], []) for statement in statements_of(parsed(cell))]
        return [Piece(position, tree, names_in(compiled(tree, cell))) for tree in trees]
    try:
        tree = parsed(cell)
        return [Piece(position, tree, names_in(compiled(tree, cell)))]
    except SyntaxError:  # The error is reported only if the book's text of this cell is needed.
        return [Piece(position, None, names_in(compiled(cell["original"], cell)))]


def prerequisites(cells):
    """Return the pieces of the earlier `cells` that the last one needs."""
    *above, last = [piece for k, cell in enumerate(cells) for piece in pieces_of(cell, k)]
    reads, _ = last.names
    return [above[k] for k in needed(reads, [piece.names for piece in above])]


def run_as_notebook(cell, variables):
    """Run a cell, and print the value of its last line if that is an expression."""
    tree = parsed(cell)
    if not tree.body or not isinstance(tree.body[-1], ast.Expr):
        exec(compiled(tree, cell), variables)
        return
    last_line = ast.Expression(tree.body.pop().value)
    exec(compiled(tree, cell), variables)
    value = eval(compiled(last_line, cell, "eval"), variables)
    if value is not None:
        print(repr(value))


def figure_state(cell, variables):
    """Return the keywords that a figure's cell gives to `live`, for the page to draw."""
    state = {}

    def live(name, source=None, **changes):
        state.update(changes)

    exec(compiled(parsed(cell), cell), variables | {"live": live})
    return state


def run(cells, figure, send):
    """Run the last of `cells`, and then the cell of its `figure`, if it has one.

    What it prints goes to `send`. The report has the positions of the cells that `finished`, the
    tasks that are `solved`, and the `figure`'s new state or an `error`.
    """
    variables = {"__name__": "__main__"}
    report = {"finished": []}
    printout = Printout(send)
    unseen = Printout(lambda text: None)
    position = len(cells) - 1
    try:
        with redirect_stdout(unseen), redirect_stderr(unseen):
            for position, tree, _ in prerequisites(cells):
                cell = cells[position]
                exec(compiled(tree or parsed(cell), cell), variables)
                report["finished"].append(position)
        position = len(cells) - 1
        with redirect_stdout(printout), redirect_stderr(printout):
            run_as_notebook(cells[position], variables)
            report["finished"].append(position)
            if figure:
                report["figure"] = figure_state(figure, variables)
    except BaseException as error:  # A reader's code may fail in any way, even by `exit()`.
        words = describe(error, {cell["name"] for cell in [*cells, figure] if cell})
        report["error"] = {"position": position, "words": words}
    report["solved"] = list(getattr(variables.get("workshop"), "solved", []))
    return report


def answer(request, send):
    """`run`, from JSON to JSON, which is how the worker calls it."""
    report = run(**json.loads(request), send=send)
    return json.dumps(report, default=lambda array: array.tolist())
