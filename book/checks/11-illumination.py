"""What the text of 11-illumination.ipynb claims. See ../conftest.py."""

# After the cell with: for ax, (name, table) in zip(
assert len(predicted) > 2 * len(measured)

# After the cell with: BEST_KNOWN = 506.30
assert 2 * scores.iloc[0] < scores.iloc[1] < scores.iloc[3]
assert abs(scores.iloc[2] - scores.iloc[3]) < 3 and scores.iloc[3] > 94

# After the cell with: def coverage(table, stated):
anywhere, chosen = covered["random poses"], covered["recommended poses"]
assert anywhere["objective"] > 90 > 75 > chosen["objective"]
assert 93 < coverage(predicted, 0.95)["objective"] < 98
assert all(anywhere[name] < 65 < 75 < chosen[name] for name in table_top)
