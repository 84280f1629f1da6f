"""The Python side of the live figures. What they draw is tested in a browser."""

import html
import json
import re
from pathlib import Path

import ipywidgets
import numpy as np
import pytest

import bopelites as bop
from bopelites.plots import niche_colours
from bopelites.teaching.figures import FIGURES
from bopelites.teaching.live import SITE, SOURCES
from bopelites.widgets import live

MANUAL = Path(__file__).parents[2] / "book" / "reference" / "live-figures.md"


@pytest.fixture(scope="module")
def result():
    return bop.run_experiment(2, 3, n_jobs=1, progress=False)


@pytest.mark.parametrize("name", FIGURES)
def test_a_figure_is_a_widget_whose_state_the_manual_lists(name, result):
    figure = live(name, result if name == "experiment" else None)
    assert isinstance(figure, ipywidgets.DOMWidget) and len(repr(figure)) > 40
    state = json.loads(json.dumps(figure.get_state(), allow_nan=False))
    row = re.search(rf"^\| `{name}` \|.*\|(.*)\|$", MANUAL.read_text(encoding="utf-8"), re.M)[1]
    keys = set(state["_figure"]["keys"])
    assert keys <= state.keys()
    assert keys - {"knots", "boundaries", "_names", "_options"} == set(re.findall(r"`(\w+)`", row))


def test_state_can_be_set_observed_and_linked_and_is_not_shared():
    one, other, seen = live("improvement", mean=7), live("improvement"), []
    one.observe(lambda change: seen.append(change.new), "sd")
    slider = ipywidgets.FloatSlider(2.0)
    ipywidgets.link((slider, "value"), (one, "sd"))
    one.set_state({"sd": 0.5})  # as the browser does
    assert (one.mean, slider.value, seen) == (7, 0.5, [2, 0.5])
    assert (other.mean, other.sd) == (10, 3)


def test_the_cores_problem_gives_the_same_figure_as_the_toolkits():
    ours = bop.core.PaperProblem(3, seed=2, niches=bop.core.Niches([5, 9]))
    theirs = bop.PaperProblem(3, seed=2, niches=bop.Niches([5, 9]))
    for key in ("knots", "boundaries", "tried"):
        assert getattr(live("stack", ours), key) == getattr(live("stack", theirs), key)


def test_arrays_become_plain_lists_and_are_copied():
    tried = np.array([1, 2, 3])
    figure = live("stack", bop.PaperProblem(3), tried=tried, pretend=[1, None, 2, None, 3])
    tried[0] = 9
    assert figure.tried == [1, 2, 3] and figure.pretend == [1, None, 2, None, 3]
    assert figure.knots == bop.PaperProblem(3).knots.tolist()
    assert live("posterior", points=[]).points == []


@pytest.mark.parametrize(
    ("name", "key", "value", "cause"),
    [
        ("pair", "correlation", 1, "from -0.99 to 0.99"),
        ("pair", "correlation", np.nan, "finite"),
        ("pair", "correlation", [0.5], "one number"),
        ("pair", "correlation", "high", "numbers"),
        ("pair", "measured", "yes", "one of"),
        ("kernel", "heights", 2.5, "whole"),
        ("chances", "boundaries", [4, 8, 8, 16], "rise"),
        ("chances", "boundaries", [4, 8], r"shape \(4\)"),
        ("posterior", "points", [1, 2], r"shape \(0 to 20, 2\)"),
        ("posterior", "show", "<b>", "one of"),
        ("sweep", "tried", [], "2 to 45"),
        ("mixture", "names", "Soft", "list of strings"),
        ("mixture", "names", [1, 2], "list of strings"),
        ("aerofoils", "across", [0.6, 0.4], "rise"),
        ("stack", "pretend", [np.inf] * 5, "from 0 to 20"),
    ],
)
def test_bad_state_is_named_and_changes_nothing(name, key, value, cause):
    figure = live(name)
    before = getattr(figure, key)
    for attempt in (lambda: live(name, **{key: value}), lambda: setattr(figure, key, value)):
        with pytest.raises(ValueError, match=f"{key} must.*{cause}"):
            attempt()
    assert getattr(figure, key) == before


def test_bad_arguments_are_explained(result):
    with pytest.raises(ValueError, match="name must be one of.*'pair'"):
        live("pear")
    with pytest.raises(ValueError, match="no .'rho'.*'correlation'"):
        live("pair", rho=0.5)
    with pytest.raises(ValueError, match="ExperimentResult"):
        live("experiment")
    with pytest.raises(ValueError, match="PaperProblem"):
        live("race", result)
    for count in (1, 8):
        with pytest.raises(ValueError, match=f"2 to 7 niches, and the problem has {count}"):
            live("catalogue", bop.PaperProblem(0, niches=bop.Niches.grid([(0, 20)], count)))


@pytest.mark.parametrize(
    ("niches", "names"),
    [
        (bop.Niches([3, 7, 11, 15]), ["Creep", "Stroll", "Walk", "Trot", "Run"]),
        (bop.Niches([6, 12]), ["niche 0", "niche 1", "niche 2"]),
        (bop.Niches({"speed": [10]}, labels={"speed": ["Slow", "Fast"]}), ["Slow", "Fast"]),
    ],
)
def test_a_robots_figure_takes_its_niches_from_the_problem(niches, names):
    problem = bop.PaperProblem(6, niches=niches)
    figure = live("wrong-elite", problem)
    assert figure.get_state()["_names"] == names
    assert figure.get_state()["_figure"]["controls"][0]["words"] == names
    assert figure.boundaries == list(niches.boundaries[0])
    assert live("stack", problem).pretend == [None] * len(names)


def test_an_elite_is_chosen_by_its_gait_whatever_its_label():
    niches = bop.Niches({"speed": [4, 8, 12, 16]}, labels={"speed": list("abcde")})
    assert live("wrong-elite", bop.PaperProblem(6, niches=niches), elite="Walk").elite == "Walk"


def test_for_the_site_it_is_html_that_holds_the_same_state(monkeypatch):
    widget = live("wrong-elite", elite="Trot")
    monkeypatch.setenv("BOPELITES_STATIC", "1")
    page = live("wrong-elite", elite="Trot")
    state = json.loads(html.unescape(re.search('data-state="([^"]*)"', page.html)[1]))
    assert state == json.loads(json.dumps(widget.get_state(list(state))))
    assert repr(page) == repr(widget)


def test_the_module_holds_every_file_and_declares_no_name_twice():
    module = SITE.module()
    for suffix, joined in [("js", SITE.script()), ("css", SITE.style())]:
        for path in SOURCES.parents[1].rglob(f"*.{suffix}"):
            assert path.read_text(encoding="utf-8").splitlines()[0] in joined
    assert re.findall(r"^(?:import|export) \w*", module, re.M) == ["export default"]
    names = re.findall(r"^(?:const|function|class) (\w+)", module, re.M)
    assert len(names) == len(set(names))


def test_a_niche_has_the_same_colour_as_in_the_plots():
    colours = re.findall(r"--c\d: (#\w+)", SITE.style())
    assert colours == [colour.lower() for colour in niche_colours(7)]


def test_numpys_values_become_the_plain_types_that_the_browser_expects():
    assert live("pair", measured=np.True_).measured is True
    assert type(live("kernel", heights=np.float64(3)).heights) is int
