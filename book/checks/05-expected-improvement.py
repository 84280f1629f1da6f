"""What the text of 05-expected-improvement.ipynb claims. See ../conftest.py."""

# After the cell with: incumbent_rules = {
assert np.isclose(expected_improvement(10, 5, 12), bop.expected_improvement(10, 5, 12))
assert np.allclose(tried[5:7], [5.6, 10], atol=0.02)
assert robot(tried[:9])[0].max() == robot.objective.max() and 1 < tried[9] < 4.5
assert round(robot.total_error(tried)) == 9
found = (regret < 0.01).mean()
assert found["EI"] > 0.95 and found.idxmax() == "EI"
assert found[["UCB", "Thompson"]].min() > found[["greedy", "uncertainty"]].max()
top = robot.x[robot.objective.argmax()]
at_top = {
    name: np.sum(abs(search(robot, rules[name], 12) - top) < 0.3)
    for name in found.index
}
assert min(at_top["UCB"], at_top["Thompson"]) > at_top["EI"] + 2

results, speeds = robot(nine)
mean, std = bop.PaperGP().fit(nine, results).predict(robot.x, return_std=True)
incumbents = np.zeros(5)
np.maximum.at(incumbents, niches.index(speeds), results)
over = [bop.expected_improvement(mean, std, value) for value in incumbents]
true_gain = np.maximum(robot.objective - incumbents[robot.niche], 0)
assert over[0].max() < 1 and incumbents[1] == 0 and true_gain[over[1].argmax()] < 0.1
at = np.abs(robot.x - 7.3).argmin()
assert round(over[robot.niche[at]][at]) == 4 and true_gain[at] == 0

ordinary, repaired = (error.mean(axis=0) for error in errors.values())
assert 11.5 < ordinary[20] < ordinary[15] < 13
assert abs(repaired[10] - 2.6) < 0.1 and repaired[20] < 0.05
