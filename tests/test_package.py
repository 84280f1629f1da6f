"""The package's shape. `make lint` checks its layers, with import-linter."""

import ast
import contextlib
import doctest
import importlib
import subprocess
import sys
from pathlib import Path

import pytest

import bopelites as bop

PACKAGE = Path(bop.__file__).parent


def borrowed(source):
    """Private names that a file imports, inherits or overrides, which ruff's SLF001 misses."""
    nodes = list(ast.walk(ast.parse(source)))
    used = {
        n.attr
        for n in nodes
        if isinstance(n, ast.Attribute) and getattr(n.value, "id", "") == "self"
    }
    own = {n.attr for n in nodes if isinstance(n, ast.Attribute) and isinstance(n.ctx, ast.Store)}
    own |= {n.id for n in nodes if isinstance(n, ast.Name) and isinstance(n.ctx, ast.Store)}
    defined = {n.name for n in nodes if isinstance(n, ast.FunctionDef)}
    called = {getattr(n, "attr", getattr(n, "id", "")) for n in nodes}
    imported = {a.name for n in nodes if isinstance(n, ast.ImportFrom) for a in n.names}
    names = (used - own - defined) | (defined - called) | imported
    names -= {"_replace"}  # a named tuple's public method
    return {name for name in names if name.startswith("_") and not name.endswith("_")}


@pytest.mark.parametrize(
    "source",
    ["from .a import _b", "class A(B):\n def f(self): self._b()", "class A(B):\n def _b(self): 0"],
)
def test_a_borrowed_name_is_noticed(source):
    assert borrowed(source) == {"_b"}


def test_no_file_uses_anothers_private_names():
    found = {path: borrowed(path.read_text(encoding="utf-8")) for path in PACKAGE.rglob("*.py")}
    assert not {path: names for path, names in found.items() if names}


def test_few_modules_lie_loose_and_the_tests_mirror_the_folders():
    assert len(list(PACKAGE.glob("*.py"))) <= 6
    for folder in PACKAGE.glob("*/__init__.py"):
        assert list((Path(__file__).parent / folder.parent.name).glob("test_*.py")), folder


def test_the_library_has_no_walrus_operator():
    for path in PACKAGE.rglob("*.py"):
        nodes = ast.walk(ast.parse(path.read_text(encoding="utf-8")))
        assert not any(isinstance(node, ast.NamedExpr) for node in nodes), path


WITH_EXAMPLES = [path for path in sorted(PACKAGE.rglob("*.py")) if b">>>" in path.read_bytes()]


@pytest.mark.parametrize("path", WITH_EXAMPLES, ids=lambda path: path.stem)
def test_the_examples_in_the_docstrings_run(path):
    name = ".".join(path.relative_to(PACKAGE.parent).with_suffix("").parts)
    failed, attempted = doctest.testmod(importlib.import_module(name))
    assert attempted and not failed


USER_SCRIPT = """
import bopelites as bop
space, niches = bop.Box([(0, 1)]), bop.Niches([0.5])
bop.optimize(print, space, niches, budget=1).acquisition([0])
bop.optimize(print, space, niches, budget=1, algorithm=bop.MapElites, sigma=0.2).sigma
bop.BOPElites(space, niches, seed=0, surrogate=bop.GP(), known_features={"feature": sum})
bop.optimize(print, space, niches, budget=1).elitez  # wrong
bop.optimize(print, space, niches, budget=1, algorithm=bop.MapElites).acquisition  # wrong
bop.optimize(print, space, niches, budget=1, seed="0")  # wrong
bop.BOPElites(space, niches, sede=0)  # wrong
bop.RandomSearch(space, niches, noisy="yes")  # wrong
"""


def test_a_type_checker_finds_a_users_mistakes_and_nothing_else():
    api = pytest.importorskip("mypy.api")
    options = ["--config-file=", "--ignore-missing-imports", "--follow-imports=silent"]
    with contextlib.chdir(PACKAGE.parent):
        report, _, _ = api.run([*options, "--cache-dir=.mypy_cache/user", "-c", USER_SCRIPT])
    flagged = {int(line.split(":")[1]) for line in report.splitlines() if ": error:" in line}
    lines = enumerate(USER_SCRIPT.split("\n"), start=1)
    assert flagged == {number for number, line in lines if line.endswith("# wrong")}


def test_importing_loads_no_plotting_and_nothing_optional():
    script = "import sys, bopelites; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", script], text=True).split()
    assert "bopelites.algorithms.paper" in loaded
    assert not {"matplotlib", "ipywidgets", "dask", "ribs", "scipy.stats"} & set(loaded)
