"""What the text of 04-problems.ipynb claims. See ../conftest.py."""

# After the cell with: curves = np.array(
assert np.allclose([objective, feature], robot(robot.x))
reached = ~missing
assert np.all(
    (np.diff(reached.astype(int), prepend=0) == 1).sum(axis=1) == 1
)  # one row
assert np.mean(on_edge) > 0.5
assert abs(measured[200]) < 0.05 and measured[300] < -0.1  # at distances of 1 and 1.5
assert abs(curves.mean() - 10) < 0.3
about_zero = np.mean(curves[:, 0] * curves[:, 200]) / np.mean(curves[:, 0] ** 2)
assert 0.7 < about_zero < 0.8
