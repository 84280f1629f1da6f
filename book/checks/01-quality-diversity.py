"""What the text of 01-quality-diversity.ipynb claims. See ../conftest.py."""

# After the cell with: live("map-elites", robot)
import bopelites as bop

robot = bop.PaperProblem(6)  # the toolkit's, which holds the truth at every candidate
best = np.flatnonzero(robot.objective == robot.optima[robot.niche])
at_an_edge = robot.niche[best - 1] != robot.niche[best + 1]
assert robot.niche[best][~at_an_edge].tolist() == [0]  # only Creep's is on a peak
assert round(robot.total_error([])) == 68
assert np.isclose(regret.sum(), robot.total_error(x))
