"""What the text of 02-gaussian-processes.ipynb claims. See ../conftest.py."""

# After the cell with: figure = live("posterior", robot)
import bopelites as bop

library = bop.GP(length_scale=1.0, variance=100.0).fit(x, y)
assert np.allclose(posterior(x, y, robot.x), library.predict(robot.x, True), atol=1e-6)
assert kernel(np.zeros(1), np.array([1, 3]), 1, 1).round(2).tolist() == [[0.61, 0.01]]

invalid = np.array([[1, 0.9, 0], [0.9, 1, 0.9], [0, 0.9, 1]])
signs = np.array([1, -1, 1])
assert np.isclose(signs @ invalid @ signs, -0.6)
