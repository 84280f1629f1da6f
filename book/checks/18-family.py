"""What the text of 18-family.ipynb claims. See ../conftest.py."""

# After the cell with: arrivals = pd.DataFrame(
assert arrivals.loc["one niche"].max() <= 2 and arrivals[0.1]["100 niches"] == 10
assert arrivals[0.4]["100 niches"] < 5
stuck, free = (sorted(map(distance_left, archives[name][0.1]))[5] for name in sides)
assert abs(stuck - (GOAL[1] - WALL_HEIGHT)) < 0.01 and free < 0.1

# After the cell with: def on_the_arm(seed):
assert arm_scores.mean().is_monotonic_increasing and arm_scores.mean().iloc[-1] > 23

# After the cell with: "The lead of BOP-Elites over SPHEN
for scores in races.values():
    ours, sphen, random = (score[:, -1].mean() for score in scores.values())
    assert sphen - random > 5 * (ours - sphen)
is_clear = {title: lead.mean() > 2 * lead.sem() for title, lead in leads.items()}
assert races["9 niches"]["SPHEN"][:, -1].mean() > 99
assert is_clear["9 niches"][30] and 5.5 < leads["9 niches"][30].mean() < 8
assert is_clear["36 niches"][50] and not is_clear["9, with noise"][[30, 50]].any()
assert leads["9, with a limit"][30].mean() > leads["9 niches"][30].mean()

# After the cell with: ax.stairs(
assert np.count_nonzero(np.diff(thresholds(arriving, 1))) == 3
assert np.isclose(thresholds(arriving, 0.2)[1], 1.6) and arriving[1] == 7
assert (np.diff(thresholds(arriving, 0.2)) > 0).all()
