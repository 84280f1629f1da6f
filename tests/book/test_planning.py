"""The page on planning a study: its code does what it says, and its rule fits its tables."""

import re
from pathlib import Path
from types import SimpleNamespace

import nbformat
import pytest

HOW_TO = Path(__file__).parents[2] / "book" / "how-to"
TEXT = (HOW_TO / "planning.md").read_text(encoding="utf-8")


@pytest.fixture(scope="module")
def examples():
    """The variables after each block of code, run on the quickstart's springs."""
    cells = nbformat.read(HOW_TO / "quickstart.ipynb", 4).cells
    names = {}
    for cell in [cell for cell in cells if cell.cell_type == "code"][:2]:
        exec(cell.source, names)
    states = []
    for code in re.findall(r"```python\n(.*?)```", TEXT, re.S):
        exec(code, names)
        states.append(SimpleNamespace(**names))
    return states


def test_the_search_goes_on_from_the_pilot_with_new_niches(examples):
    pilot, opt = examples[0].pilot, examples[0].opt
    assert opt.niches.shape == (4, 4) and len(opt.history) == 72
    assert opt.history["mass"][:12].tolist() == pilot.history["mass"].tolist()
    assert opt.history["niche"][:12].nunique() > pilot.history["niche"].nunique()


def test_info_becomes_a_feature_without_an_evaluation(examples):
    history = examples[1].by_height.history
    assert len(history) == 40 and (history["status"] == "ok").all()
    assert history["height"].tolist() == (history["wire"] * history["turns"]).tolist()
    assert len(examples[1].by_height.elites) == 4


def test_the_search_goes_on_with_the_new_feature(examples):
    before, after = examples[2].by_height, examples[2].improved
    assert after.history["status"].tolist() == ["ok"] * 60
    assert after.history["stiffness"].notna().all()
    assert after.elites["mass"].sum() < before.elites["mass"].sum()


def test_the_best_elite_within_a_limit_is_the_best_result_within_it(examples):
    history = examples[3].opt.history
    for limit in (50, 100, 200):
        best = history["mass"][history["load"] >= limit].min()
        assert examples[3].lightest[limit]["mass"].item() == best


def ratios_to_the_rule(heading):
    table = TEXT[TEXT.index(f"| {heading} |") :].split("\n\n")[0]
    niche_counts = [int(count) for count in re.findall(r"(\d+) niches", table)]
    for inputs, cells in re.findall(r"^\| (\d+) inputs(.*)", table, re.M):
        for niches, median in zip(niche_counts, re.findall(r"(\d+) \(", cells), strict=True):
            yield int(median) / (niches + 5 * int(inputs))


def test_the_rule_of_thumb_fits_the_tables():
    gentle = list(ratios_to_the_rule("gentle outputs"))
    assert len(gentle) == 16 and all(abs(ratio - 1) < 1 / 3 for ratio in gentle)
    assert 1 < max(ratios_to_the_rule("wigglier outputs")) < 2
