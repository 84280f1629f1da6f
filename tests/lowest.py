"""Print the requirements of `make lowest-test`: each dependency at its lower bound."""

import tomllib
from pathlib import Path

ROOT = Path(__file__).parents[1]
TOOLS = ["pytest", "pytest-xdist", "hypothesis", "dask[distributed]", "polars", "xlsxwriter"]
OLDEST_SURROGATES = "scikit-learn==1.5.0"  # the tests use it as a reference and as a user's model

if __name__ == "__main__":
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    lowest = [requirement.replace(">=", "==") for requirement in project["dependencies"]]
    print("-e .", *lowest, OLDEST_SURROGATES, *TOOLS, sep="\n")
