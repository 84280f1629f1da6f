"""What the text of 10-maps.ipynb claims. See ../conftest.py."""

# After the cell with: for count in (30, 100, 200):
assert found.iloc[1].mean() > found.iloc[0].mean() + 4

# After the cell with: across, up = cells.boundaries
assert opt.qd_score > 0.94 * 85.304

# After the cell with: def map_elites(seed):
assert 500 < level[100] < 1300 and level[200] > 2000
