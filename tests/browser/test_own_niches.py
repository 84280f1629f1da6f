"""The walking robot's figures, when a reader has given it other niches."""

import numpy as np
import pytest

import bopelites as bop
from bopelites.teaching.figures import FIGURES

pytestmark = pytest.mark.browser
GAITS = ["Creep", "Stroll", "Walk", "Trot"]  # and Run, which is also on a button
LABELS = ["<b>&", "Amble", "Jog", "Canter", "Lope", "Dash", "Bolt"]
WITHOUT_NAMES = {"posterior", "noise", "failure"}  # they draw no niches
ROBOTS = [
    name
    for name, state in FIGURES.items()
    if name != "experiment" and "_names" in state(bop.PaperProblem(6))
]


def robot(labels):
    boundaries = np.linspace(1, 19, len(labels) + 1)[1:-1]
    return bop.PaperProblem(6, niches=bop.Niches({"speed": boundaries}, labels={"speed": labels}))


@pytest.mark.parametrize("count", [2, 7])
@pytest.mark.parametrize("name", ROBOTS)
def test_a_figure_shows_the_problems_own_niches_whatever_is_pressed(name, count, mount):
    problem = robot(LABELS[:count])
    figure = mount(name, problem)
    for button in [None, *figure.root.locator(".buttons button").all()]:
        if button:
            button.click()
        text = figure.root.text_content()
        assert figure.state["boundaries"] == list(problem.niches.boundaries[0])
        assert not any(word in text for word in [*GAITS, "undefined", "NaN"])
        assert "NaN" not in figure.root.locator(".picture").inner_html()
        assert name in WITHOUT_NAMES or all(label in text for label in LABELS[:count])


def test_the_button_with_a_niches_label_chooses_its_elite(mount):
    figure = mount("wrong-elite", robot(LABELS[:5]))
    figure.root.locator(".controls").get_by_text("Jog", exact=True).click()
    assert figure.state["elite"] == "Walk"
    assert "over the Jog elite" in figure.status.inner_text()


def test_a_name_too_long_for_the_margin_goes_in_the_key(mount):
    figure = mount("catalogue", robot(["Slower than a snail", "Fast"]))
    picture, key = (figure.root.locator(part).text_content() for part in (".picture", ".key"))
    assert "Fast" in picture and "Fast" not in key
    assert "Slower than a snail" in key and "Slower" not in picture
