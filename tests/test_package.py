"""The package's shape. `make lint` checks its layers, with import-linter."""

import ast
import contextlib
import doctest
import importlib
import re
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


WITH_EXAMPLES = [path for path in sorted(PACKAGE.rglob("*.py")) if b">>>" in path.read_bytes()]


@pytest.mark.parametrize("path", WITH_EXAMPLES, ids=lambda path: path.stem)
def test_the_examples_in_the_docstrings_run(path):
    name = ".".join(path.relative_to(PACKAGE.parent).with_suffix("").parts)
    name = name.removesuffix(".__init__")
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
bop.core.bop_elites(bop.PaperProblem(), 1).elites(), bop.diagnostics.reach, bop.plots.progress
bop.BOPElits  # wrong
bop.core.bop_elites(bop.PaperProblem(), "1")  # wrong
"""


def test_a_type_checker_finds_a_users_mistakes_and_nothing_else(tmp_path):
    api = pytest.importorskip("mypy.api")
    options = ["--config-file=", "--ignore-missing-imports", "--follow-imports=silent"]
    options += ["--no-site-packages", f"--cache-dir={tmp_path}"]  # our own types are enough
    (tmp_path / "user.py").write_text(USER_SCRIPT)
    with contextlib.chdir(PACKAGE.parent):
        report, _, _ = api.run([*options, str(tmp_path / "user.py")])
    flagged = {int(number) for number in re.findall(r":(\d+): error:", report)}
    lines = enumerate(USER_SCRIPT.split("\n"), start=1)
    assert flagged == {number for number, line in lines if line.endswith("# wrong")}


def loaded_by(code):
    script = f"import sys; {code}; print(*sys.modules)"
    return set(subprocess.check_output([sys.executable, "-c", script], text=True).split())


@pytest.mark.parametrize(
    ("module", "parts"), [("core", {"core"}), ("workshop", {"core", "workshop", "teaching"})]
)
def test_the_core_stands_alone_and_the_workshop_needs_only_the_core(module, parts):
    loaded = loaded_by(f"import bopelites.{module}")
    assert {name.split(".")[1] for name in loaded if name.startswith("bopelites.")} == parts
    assert not {"pandas", "matplotlib", "ipywidgets", "joblib", "sklearn"} & loaded


def test_a_search_loads_no_plotting_and_nothing_optional():
    loaded = loaded_by("from bopelites import BOPElites, optimize")
    assert "bopelites.algorithms.paper" in loaded
    assert not {"matplotlib", "ipywidgets", "dask", "ribs", "scipy.stats", "sklearn"} & loaded


def test_python_finds_the_same_names_as_a_type_checker():
    tree = ast.parse((PACKAGE / "__init__.py").read_text(encoding="utf-8"))
    (branch,) = [node for node in tree.body if isinstance(node, ast.If)]
    typed = {"__package__": "bopelites"}
    exec(compile(ast.Module(branch.body, []), "typed", "exec"), typed)
    typed = {name: value for name, value in typed.items() if not name.startswith("_")}
    assert {name: getattr(bop, name) for name in typed} == typed
    assert set(typed) == {*bop.__all__, *bop._MODULES} <= set(dir(bop))
    with pytest.raises(AttributeError, match="has no attribute 'BOPElits'"):
        _ = bop.BOPElits
