"""The book's runnable cells and its tasks, each with the book's answer and some slips."""

import json
import re
from pathlib import Path
from typing import NamedTuple

BOOK = Path(__file__).parents[1] / "book"
FROM_SCRATCH = (BOOK / "from_scratch.py").read_text(encoding="utf-8")


class Cell(NamedTuple):
    id: str
    source: str
    printed: str


class Task(NamedTuple):
    page: str
    cell: Cell
    answer: str  # the function alone

    def filled_in(self, function):
        """The task's cell, with `function` in place of its stub."""
        stub = re.search(r"^def .*raise NotImplementedError", self.cell.source, re.M | re.S)[0]
        return self.cell.source.replace(stub, function)


def runnable_cells(cells):
    for cell in cells:
        if "run-python" in cell["metadata"].get("tags", []):
            printed = "".join("".join(output["text"]) for output in cell["outputs"])
            yield Cell(cell["id"], "".join(cell["source"]), printed)


def answer_to(name, cells):
    """The last function of that name on the page, which stands in the cell after the stub."""
    text = "\n".join("".join(cell["source"]) for cell in cells)
    return re.findall(rf"^def {name}\(.*\n(?:(?: .*)?\n)*", text, re.M)[-1].rstrip()


CELLS = {}
TASKS = {}
for path in sorted(BOOK.glob("*.ipynb")):
    cells = json.loads(path.read_text(encoding="utf-8"))["cells"]
    for cell in runnable_cells(cells):
        CELLS.setdefault(path.stem, []).append(cell)
        if "raise NotImplementedError" in cell.source:
            name = re.search(r"workshop.check\((\w+)\)", cell.source)[1]
            TASKS[name] = Task(path.stem, cell, answer_to(name, cells))

# For each task of the other chapters: some words of its answer, a slip in them, and the advice.
SLIPS = {
    "qd_score": [
        ("best.sum()", "best.mean()", "averaging"),
        ("best.sum()", "objective.sum()", "not every trial"),
        ("len(niches), f_min", "len(niches), 0.0", "need not be 0"),
        ("locate(feature)", "locate(feature - 1e-9)", "niche above"),
        ("best.sum()", "best[np.unique(niches.locate(feature))].sum()", "An empty niche"),
        (
            "np.maximum.at(best, niches.locate(feature), objective)",
            "pass",
            "of -2, the score should be 7.5",
        ),
        ("len(niches), f_min", "5, f_min", "five niches"),
    ],
    "condition": [
        ("np.sqrt(1 - rho**2)", "(1 - rho**2)", "take its square root"),
        ("(observed - means[0])", "observed", "Subtract the first"),
        ("means[1] + ", "", "own mean"),
        (" * rho * ", " * ", "multiply by rho"),
        (", stds[1] * np", ", stds[0] * np", "not the first's"),
        (" * rho * ", " * abs(rho) * ", "The mean should be"),
    ],
    "log_evidence": [
        ("np.linalg.solve(K, y)", "K @ y", "Solve with K"),
        ("np.linalg.slogdet(K)[1]", "np.linalg.det(K)", "logarithm of the determinant"),
        ("[1] / 2", "[0] / 2", "is a sign"),
        ("[1] / 2", "[1]", "determinant needs its factor"),
        ("len(y) / 2", "1 / 2", "factor of n"),
    ],
    "probability_of_improvement": [
        ("mean - incumbent", "incumbent - mean", "wrong sign"),
        ("/ std", "/ std**2", "not by the variance"),
        ("core.normal_cdf", "", "That is z"),
    ],
    "expected_joint_improvement": [
        (".sum(axis=1)", ".max(axis=1)", "taking the best one"),
        (".sum(axis=1)", "", "constrained EIs"),
        ("axis=1", "axis=0", "along axis 1"),
        ("probability * ", "", "Weight each"),
        ("None], incumbents)", "None], incumbents.max())", "own incumbent"),
        ("[:, None]", "", "raises ValueError"),
    ],
    "next_trial": [
        ("gains.sum", "gains.max", "taking the largest"),
        ("= -1", "*= 1", "tried already"),
        ("= -1", "= 0", "even to one whose EJIE is 0"),
        ("candidates[ejie.argmax()]", "ejie.argmax()", "position"),
        ("[ejie.argmax()]", "[ejie[ejie >= 0].argmax()]", "among the untried"),
        ("ejie[np.isin", "gains[np.isin", "changes an array"),
    ],
    "paired_standard_error": [
        ("np.sqrt(len(a))", "len(a)", "square root of N"),
        ("np.std(a - b, ddof=1)", "np.hypot(a.std(), b.std())", "unrelated"),
        ("a - b", "abs(a - b)", "keep their signs"),
    ],
    "ard_rbf": [
        ("-r2 / 2", "-r2", "2 is missing"),
        ("/ scales) ** 2)", "** 2 / scales))", "before squaring"),
        ("A[:, None] - B", "B[:, None] - A", "transposed"),
    ],
    "cautious_ejie": [
        ("ejie * success**", "(ejie * success) ** ", "only the probability"),
        ("mean / std", "-mean / std", "of a fall"),
        ("**power", "", "to the power"),
    ],
    "log_jacobian": [
        ("1 / np.sqrt", "np.sqrt", "wrong sign"),
        ("np.log(slopes).sum()", "np.log(slopes.sum())", "not of their sum"),
        ("(y - centre)", "y", "from the centre"),
    ],
    "probability_of_feasibility": [
        (".prod", ".min", "taking the least"),
        (" - below_low", "", "below the low limit"),
        ("below_high - below_low", "below_low - below_high", "not the other way"),
    ],
}
