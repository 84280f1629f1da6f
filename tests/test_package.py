"""The package's shape. `make lint` checks its layers, with import-linter."""

import ast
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


def test_importing_loads_no_plotting_and_nothing_optional():
    script = "import sys, bopelites; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", script], text=True).split()
    assert "bopelites.algorithms.paper" in loaded
    assert not {"matplotlib", "ipywidgets", "dask", "ribs"} & set(loaded)
