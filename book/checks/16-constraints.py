"""What the text of 16-constraints.ipynb claims. See ../conftest.py."""

# After the cell with: masses, stiffnesses, stresses =
assert 0.7 < holds.mean() < 0.75 and (round(unlimited[0]), round(lightest[0])) == (
    17,
    56,
)

# After the cell with: def posterior(values):
assert niches.locate(g_mean)[ejie.argmax()] == 0 and incumbents[0] == -160
assert (
    0.6 < ejie[value.argmax()] / ejie.max() < 0.72
    and 0.88 < feasibility[value.argmax()] < 0.92
)

# After the cell with: def evaluate(x):
assert len(opt.elites) == 5 and opt.elites["stress"].between(480, 500).all()

# After the cell with: def score(run):
assert all(
    scores["constraint"][12:20].sum() > scores[way][12:20].sum()
    for way in list(ways)[1:]
)
assert 91 < scores["constraint"][19] < 99 and scores["feature"][-1] > 96
broken = {
    way: np.mean([history["stress"][10:] > limit for history in histories[way]])
    for way in ("constraint", "feature")
}
assert broken["feature"] > 0.3 and broken["constraint"] < 0.15
assert max(scores["failure"][-1], scores["penalty"][-1]) < scores["constraint"][19]

# After the cell with: def mass_map(elites):
assert np.nanmean(savings[0]) < np.nanmean(savings[1]) / 3
assert np.nanmin(savings[1][0]) > 38 and np.abs(savings[1][3:, 2:]).max() < 3
assert len(predicted) == len(study.elites) + 1
