"""What a release promises, and the script that writes it down.

Run it with that release's package first on the path, to make the folder of a new format version:
``PYTHONPATH=path/to/release:tests python tests/released/pins.py v3``
"""

import functools
import inspect
import json
import sys
import warnings
from pathlib import Path

import numpy as np
import pandas as pd
from helpers import DEPTHS, MIXED, QUARTERS, SQUARE, bowl, drive, tuning

import bopelites as bop

TABLE = pd.DataFrame(
    [
        (rate, depth, loss)
        for rate in (1e-3, 0.1)
        for depth in range(1, 12)
        for loss in ("l1", "l2")
    ],
    columns=["rate", "depth", "loss"],
)
POINTS = np.random.default_rng(0).random((40, 2)).round(3)
NAMED = TABLE.assign(name=[f"{i:03}" for i in range(len(TABLE))])
MIXTURE = bop.Space(
    {
        "sand": bop.Real(0, 1, step=0.05),
        "clay": bop.Real(0, 1, step=0.05),
        "grain": bop.Ordinal(["fine", "medium", "coarse"]),
        "days": bop.Integer(0, 30, step=5),
    },
    constraints=[bop.Linear({"sand": 1, "clay": 1}, low=1, high=1)],
)
FINISHES = bop.Niches({"finish": ["matt", "gloss"], "density": [1.5]})
TRIANGLE = bop.Box([(0, 1), (0, 1)], constraints=[lambda x: x[1] < x[0]])


def mortar(x):
    finish = "gloss" if x["grain"] == "fine" else "matt"
    return x["days"] * x["clay"], {"finish": finish, "density": 1 + x["sand"]}


def optimism(mean, std, probability, incumbent):
    return probability * np.maximum(mean + std - incumbent, 0)


OFF_THE_API_PAGE = {"checked", "evidence", "problem", "start_from"}  # of an optimiser
ON_THE_API_PAGE = {  # of the other classes, and their subclasses
    bop.core.Archive: {"elites", "incumbents"},
    bop.core.GP: {"fit", "predict", "covariance", "log_likelihood"},
    bop.core.Models: {"predict_features"},
    bop.core.Niches: {"locate"},
    bop.core.PaperProblem: {"total_error", "total_errors"},
    bop.core.Problem: {"evaluate"},
    bop.GP: {"fit", "predict", "log_likelihood", "noise"},
    bop.Niches: {"grid", "index", "label"},
    bop.Pool: {"candidates"},
    bop.PaperProblem: {"total_error", "total_errors"},
    bop.experiment.ExperimentResult: {"problem"},
    bop.workshop.Workshop: {"check", "solved", "unless_solved"},
}
KNOWN = {"known_features": {"feature": lambda x: x[0]}}
# The class, space, niches, function, options, and what `load` has to be given again.
STUDIES = {
    "box": (bop.BOPElites, SQUARE, QUARTERS, bowl, {"minimize": True, "f_min": 9}, {}),
    "mixed": (bop.BOPElites, MIXED, DEPTHS, tuning, {"noisy": True}, {}),
    "table-pool": (bop.BOPElites, bop.Pool(TABLE), DEPTHS, tuning, {}, {}),
    "array-pool": (bop.MapElites, bop.Pool(POINTS), QUARTERS, bowl, {"sigma": 0.3}, {}),
    "known-features": (bop.BOPElites, SQUARE, QUARTERS, bowl, {}, KNOWN),
    "surrogate": (
        bop.Independent,
        SQUARE,
        QUARTERS,
        bowl,
        {"plain": True},
        {"surrogate": bop.GP()},
    ),
    "mixture": (bop.BOPElites, MIXTURE, FINISHES, mortar, {}, {}),
    "named-pool": (bop.Sequential, bop.Pool(NAMED, id="name"), DEPTHS, tuning, {}, {}),
    "predicate": (bop.RandomSearch, TRIANGLE, QUARTERS, bowl, {}, {}),
    "acquisition": (bop.BOPElites, SQUARE, QUARTERS, bowl, {}, {"acquisition": optimism}),
}


def resolve(name):
    if name == "widgets.dashboard().save":
        return type(bop.widgets.dashboard()).save
    return functools.reduce(getattr, name.split("."), bop)


def shown(default):
    return getattr(default, "__name__", repr(default))


def parameters(thing):
    """Each parameter's name, kind and default. Options that a class hands on count as its own."""
    found = []
    for part in (
        [c for c in thing.__mro__ if "__init__" in vars(c)] if inspect.isclass(thing) else [thing]
    ):
        listed = list(
            inspect.signature(part.__init__ if inspect.isclass(part) else part).parameters.values()
        )
        found += [
            [p.name, p.kind.name, None if p.default is p.empty else shown(p.default)]
            for p in listed
            if p.name != "self" and (not found or p.kind == p.KEYWORD_ONLY)
        ]
        if not any(p.kind == p.VAR_KEYWORD for p in listed):
            break
    return found


def promised(cls, member):
    if hasattr(cls, "ask"):
        return not member.startswith("_") and member not in OFF_THE_API_PAGE
    return any(
        issubclass(cls, base) and member in ON_THE_API_PAGE[base] for base in ON_THE_API_PAGE
    )


def interface():
    """The parameters of every public name, or None for a property, and every class's parents."""
    names = [name for name in bop.__all__ if not inspect.ismodule(resolve(name))]
    names += ["experiment.ExperimentResult", "workshop.Workshop", "widgets.dashboard().save"]
    names += [f"problems.{name}" for name in ("arm", "arm_joints", "mishra", "rosenbrock")]
    for module in ("core", "diagnostics", "plots", "widgets"):
        names += [f"{module}.{name}" for name in resolve(module).__all__]
    classes = [name for name in names if inspect.isclass(resolve(name))]
    for name in classes:
        members = inspect.getmembers(
            resolve(name),
            lambda m: inspect.isfunction(m) or inspect.ismethod(m) or isinstance(m, property),
        )
        names += [f"{name}.{member}" for member, _ in members if promised(resolve(name), member)]
    calls = {name: parameters(resolve(name)) if callable(resolve(name)) else None for name in names}
    del calls["Exhausted"]
    pairs = [
        [a, b] for a in classes for b in classes if a != b and issubclass(resolve(a), resolve(b))
    ]
    return {"calls": calls, "subclasses": pairs}


def attributes():
    """The documented attributes of some objects, as the type and the shape of each."""
    fitted = ["length_scale", "variance", "noise", "mean", "kernel"]
    truth = ["x", "objective", "feature", "niche", "knots", "optima"]
    x = [0.0, 0.3, 0.5, 0.9]
    documented = {
        "GP": (bop.GP(length_scale=[0.5]).fit(x, x), fitted),
        "PaperGP": (bop.PaperGP().fit(x, x), [*fitted, "bounds"]),
        "AutoGP": (bop.AutoGP(spans=[1]).fit(x, x), [*fitted, "noisy", "spans"]),
        "Niches": (bop.Niches([1, 2]), ["names", "boundaries", "classes", "shape", "labels"]),
        "PaperProblem": (bop.PaperProblem(), [*truth, "initial", "space", "niches", "f_min"]),
        "ExperimentResult": (
            bop.run_experiment(1, 1, n_jobs=1, progress=False),
            ["total_error", "x", "seed"],
        ),
        "dashboard": (bop.widgets.dashboard(), ["niche", "view"]),
    }
    return {
        f"{owner}.{name}": described(getattr(thing, name))
        for owner, (thing, names) in documented.items()
        for name in names
    }


def described(value):
    shape = list(value.shape) if isinstance(value, np.ndarray) else None
    return [type(value).__name__, shape]


def live_state(name):
    """The names in a live figure's state."""
    source = None
    if name == "experiment":
        source = bop.run_experiment(2, 2, n_jobs=1, progress=False)
    return bop.widgets.live(name, source)._figure["keys"]


def contents(opt):
    """All that a study holds, as its user sees it, apart from the ids that it is given."""
    history = opt.history.drop(columns="trial_id", errors="ignore")
    return {
        "history": json.loads(history.to_json(orient="values", double_precision=15)),
        "pending": json.loads(
            pd.DataFrame(opt.pending).to_json(orient="values", double_precision=15)
        ),
        "options": [opt.seed, opt.n_initial, opt.f_min, opt.minimize, opt.noisy],
    }


def experiment():
    result = bop.run_experiment(8, 6, seed=0, n_jobs=1, progress=False)
    return {name: errors.round(9).tolist() for name, errors in result.total_error.items()}


def half_filled_sheet():
    """A study that was told a sheet of six suggestions, of which three had results."""
    opt = bop.BOPElites(SQUARE, QUARTERS, seed=1)
    sheet = pd.DataFrame(opt.ask(6), columns=SQUARE.names)
    opt.tell(sheet.assign(objective=sheet["x0"][:3], feature=sheet["x1"][:3]))
    return opt


def sheets_with_gaps():
    """A named objective, a blank cell, an unmeasured one, and a planned trial with a note."""
    opt = bop.BOPElites(SQUARE, QUARTERS, seed=1, objective="cost", minimize=True)
    sheet = pd.DataFrame(opt.ask(6), columns=SQUARE.names)
    sheet = sheet.assign(cost=sheet["x0"], feature=sheet["x1"].drop([1, 3]), lot=list("ABCDEF"))
    with warnings.catch_warnings(action="ignore"):
        opt.tell(sheet[:2], info="lot")
    opt.tell(sheet[2:4], missing="unmeasured")
    opt.start_from(
        pd.DataFrame({"x0": [0.5], "x1": [0.5], "cost": None, "feature": None, "lot": "G"})
    )
    opt.record.count_crash(opt.record.pending[0])
    return opt


def revised_study():
    """A choice has been retired, an input added and the niches changed."""
    opt = drive(bop.BOPElites(MIXED, DEPTHS, seed=1), tuning, 12)
    opt.ask(2)
    inputs = MIXED.inputs | {"loss": bop.Categorical(["l1", "l2"]), "decay": bop.Real(0, 1)}
    with warnings.catch_warnings(action="ignore"):
        return opt.revised(
            space=bop.Space(inputs), niches=bop.Niches({"size": [6]}), fill={"decay": 0}
        )


def write(path, entries):
    lines = ",\n".join(f"{json.dumps(key)}: {json.dumps(value)}" for key, value in entries.items())
    path.write_text("{\n" + lines + "\n}\n", encoding="utf-8")


if __name__ == "__main__":
    from bopelites.teaching.figures import FIGURES

    folder, held = Path(__file__).parent / sys.argv[1], {}
    folder.mkdir(exist_ok=True)
    for name, (algorithm, space, niches, fn, options, again) in STUDIES.items():
        opt = drive(algorithm(space, niches, seed=1, **options, **again), fn, 12)
        opt.tell(opt.ask(), None, None, reason="the oven broke", info={"lot": "007"})
        opt.cancel(opt.ask())
        mistyped = opt.ask(2)[1]
        opt.tell(mistyped, 1000, fn(mistyped)[1])
        opt.withdraw(-1)
        opt.save(folder / f"{name}.json")
        held[name] = contents(opt)
    special = {}
    for make in (half_filled_sheet, sheets_with_gaps, revised_study):
        name = make.__name__.replace("_", "-")
        opt = make()
        opt.save(folder / f"{name}.json")
        special[name] = contents(opt)
    write(folder / "special-contents.json", special)
    write(folder / "attributes.json", attributes())
    write(folder / "figures.json", {name: live_state(name) for name in FIGURES})
    write(folder / "contents.json", held)
    write(folder / "calls.json", interface()["calls"])
    write(folder / "facts.json", {"subclasses": interface()["subclasses"]} | experiment())
