"""What the text of 03-fitting.ipynb claims. See ../conftest.py."""

# After the cell with: coverage = {}
assert 0.65 < coverage[5] < 0.75 and 0.94 < coverage[12] < 0.98 and coverage[20] > 0.99
assert abs(fitted.kernel.length_scale - scales[np.argmax(totals)]) < 0.002
assert np.isclose(max(totals), fitted.log_likelihood())
assert np.isclose(scores.sum(), core.GP(variance=100).fit(x, y).log_likelihood())
