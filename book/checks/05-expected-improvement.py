"""What the text of 05-expected-improvement.ipynb claims. See ../conftest.py."""

# After the cell with: incumbent_rules = {
import bopelites as bop

robot = bop.PaperProblem(6)  # the toolkit's, which holds the truth at every candidate
niches = robot.niches
problems = [bop.PaperProblem(i) for i in range(len(problems))]
assert np.isclose(expected_improvement(10, 5, 12), bop.expected_improvement(10, 5, 12))
assert np.allclose(tried[5:7], [5.6, 10], atol=0.02)
assert robot(tried[:9])[0].max() == robot.objective.max() and 1 < tried[9] < 4.5
assert round(robot.total_error(tried)) == 9
found = (regret < 0.01).mean()
by_factor = {factor: found[f"UCB, √β = {factor}"] for factor in (1, 2, 3, 5, 10)}
assert found["EI"] == 1 and min(by_factor[3], by_factor[5]) > 0.98
assert by_factor[1] < 0.75 and 0.87 < by_factor[2] < 0.92 and by_factor[10] < 0.95
assert found[["greedy", "uncertainty"]].max() < 0.75


def on_the_wrong_hill(name):  # the share of that rule's misses
    is_far = []
    for i in np.flatnonzero(regret[name] >= 0.01):
        problem = problems[i]
        x = search(problem, rules[name], 12)
        best, top = x[problem(x)[0].argmax()], problem.x[problem.objective.argmax()]
        is_far.append(abs(best - top) > 0.7)
    return np.mean(is_far)


assert on_the_wrong_hill("UCB, √β = 2") > 0.9 and on_the_wrong_hill("Thompson") > 0.6
assert on_the_wrong_hill("UCB, √β = 10") < 0.25
top = robot.x[robot.objective.argmax()]
at_top = {
    name: np.sum(abs(search(robot, rules[name], 12) - top) < 0.3)
    for name in found.index
}
assert min(at_top["UCB, √β = 2"], at_top["Thompson"]) > at_top["EI"] + 2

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
