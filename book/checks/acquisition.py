"""What the text of acquisition.ipynb claims. See ../conftest.py."""

# After the cell with: top, bottom = axes = bop.plots.panels(2, height=4.6,
gaps = {width: gap.mean(axis=0) for width, gap in excess.items()}
assert abs(gaps[0][:9]).max() < 1 and 0.7 < gaps[0][10] < 1.5
standard_errors = excess[1].std(axis=0, ddof=1) / np.sqrt(len(problems))
assert np.all(abs(gaps[1]) <= 2 * standard_errors + 0.01)
assert gaps[6].max() > 10
