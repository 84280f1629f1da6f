"""The core is complete in itself."""

import json
import re
import runpy
import shutil
import subprocess
import sys
from functools import partial
from pathlib import Path

import numpy as np
import pytest

from bopelites import core

FOLDER = Path(core.__file__).parent

# It refuses every import but those of the standard library, NumPy and the copy.
ELSEWHERE = """
import json, sys

class OnlyNumPy:
    def find_spec(self, name, path, target=None):
        if name.split(".")[0] not in {*sys.stdlib_module_names, "numpy", "mine"}:
            raise ModuleNotFoundError(name)

sys.meta_path.insert(0, OnlyNumPy())
import mine
assert not mine.numerics.HAS_SCIPY
print(json.dumps({name: x.tolist() for name, x in mine.run_experiment(3, 13).x.items()}))
"""


def test_a_copy_under_another_name_chooses_the_same_points_with_numpy_alone(tmp_path):
    shutil.copytree(FOLDER, tmp_path / "mine")
    printed = subprocess.check_output(
        [sys.executable, "-W", "error", "-c", ELSEWHERE], cwd=tmp_path
    )
    np.testing.assert_equal(core.run_experiment(3, 13).x, json.loads(printed))


def test_as_a_program_it_prints_a_table_of_the_experiment(monkeypatch, capsys):
    two_problems = partial(core.run_experiment, 2)
    monkeypatch.setattr(core.experiment, "run_experiment", two_problems)
    runpy.run_module("bopelites.core", run_name="__main__")
    _, header, *rows = [line.split() for line in capsys.readouterr().out.splitlines()]
    errors = two_problems().total_error
    assert [row[0] for row in rows] == ["BOP-Elites", "Sequential", "Independent"]
    for name, *means in rows:
        expected = errors[name][:, np.array(header, int)].mean(axis=0)
        assert np.array(means, float) == pytest.approx(expected, abs=0.005)


def test_it_comes_to_about_a_thousand_lines():
    assert sum(path.read_bytes().count(b"\n") for path in FOLDER.glob("*.py")) <= 1050


def test_its_table_of_contents_names_every_file_and_each_imports_only_from_earlier_ones():
    listed = ["arrays", "numerics", *re.findall(r"^``(\w+)`` ", core.__doc__, re.M)]
    assert {path.stem for path in FOLDER.glob("[a-z]*.py")} == set(listed)
    for position, name in enumerate(listed):
        source = (FOLDER / f"{name}.py").read_text(encoding="utf-8")
        assert set(re.findall(r"^from \.(\S*) import", source, re.M)) <= set(listed[:position])
