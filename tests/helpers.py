"""Small problems that many tests share."""

import io
import warnings

import numpy as np
import openpyxl

import bopelites as bop

SQUARE = bop.Box([(0, 1), (0, 1)])
QUARTERS = bop.Niches([0.25, 0.5, 0.75])
LINE = bop.Space({"a": bop.Real(0, 1)})
MIXED = bop.Space(
    {
        "rate": bop.Real(1e-4, 1, log=True),
        "depth": bop.Integer(1, 12),
        "loss": bop.Categorical(["l1", "l2", None]),
    }
)
DEPTHS = bop.Niches({"size": [4, 8]}, labels={"size": ["small", "medium", "large"]})
ALGORITHMS = [bop.BOPElites, bop.Sequential, bop.Independent, bop.RandomSearch, bop.MapElites]


def bowl(x):
    """The best point of each quarter has x1 = 0.3, and x0 as near 0.6 as the quarter allows."""
    return 2 - (x[0] - 0.6) ** 2 - (x[1] - 0.3) ** 2, [x[0]]


def bowl_error(opt, unit=(1, 1)):
    """The total error of the elites on `bowl`, where an empty niche counts 0."""
    optima = 2 - (np.array([0.25, 0.5, 0.6, 0.75]) - 0.6) ** 2
    return optima.sum() - sum(bowl(x / unit)[0] for x in opt.points(opt.elites))


def tuning(x):
    score = 5 - (np.log10(x["rate"]) + 2) ** 2 / 4 + x["depth"] / 20 + (x["loss"] == "l2")
    return score, {"size": x["depth"]}


def drive(opt, fn, steps):
    for _ in range(steps):
        x = opt.ask()
        opt.tell(x, *fn(x))
    return opt


def run(fn, budget, space=SQUARE, niches=QUARTERS, seed=0, **options):
    return bop.optimize(fn, space, niches, budget=budget, seed=seed, progress=False, **options)


def lab(seed=0):
    return bop.BOPElites(LINE, bop.Niches({"f": [0.5]}), seed=seed)


def told_three(objectives=(1.5, 99, 3.5), asked=True, with_ids=True):
    """A study, and the sheet of three rows that it has been told."""
    opt = lab()
    planner = opt if asked else lab()
    planner.ask(3)
    sheet = planner.sheet()
    sheet = sheet.assign(objective=np.array(objectives, dtype=float), f=sheet["a"])
    if not with_ids:
        sheet = sheet.drop(columns="trial_id")
    opt.tell(sheet)
    return opt, sheet


def said(action, *arguments, **options):
    """The warnings that a call draws, as one text."""
    with warnings.catch_warnings(record=True, action="always") as caught:
        action(*arguments, **options)
    return " ".join(str(each.message) for each in caught)


def files_in(folder):
    """All but the empty lock files, which stay."""
    return [path for path in folder.iterdir() if path.suffix not in (".lock", ".running")]


def workbook(**sheets):
    book, file = openpyxl.Workbook(), io.BytesIO()
    for name, rows in sheets.items():
        page = book.create_sheet(name)
        for row in rows:
            page.append(row)
    book.save(file)
    return file.getvalue()


class Tensor:
    """Stands in for a float32 PyTorch tensor, which gives up its values only once detached."""

    dtype = "torch.float32"

    def __init__(self, values, requires_grad=True):
        self._values, self.requires_grad = np.array(values, np.float32), requires_grad

    def detach(self):
        return Tensor(self._values, requires_grad=False)

    def cpu(self):
        return self

    def size(self):
        return self._values.shape

    def numpy(self, *arguments, **options):
        if self.requires_grad:
            raise RuntimeError("a tensor that requires a gradient must be detached first")
        return self._values

    __array__ = __reduce__ = numpy
