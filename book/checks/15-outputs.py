"""What the text of 15-outputs.ipynb claims. See ../conftest.py."""

# After the cell with: typical, cheapest = by_niche.median(), by_niche.min()
final = {name: np.median(group) for name, group in runs.items()}
assert final.pop("default model") > 90 and max(final.values()) < 60

# After the cell with: table = pd.DataFrame(gains, [f"{width:g}" for width in
assert table["deflection"].max() > 100 and table["a gentle output"].max() < 2

# After the cell with: robot = bop.PaperProblem(6)
default, plain = (each["objective_std"][:700].median() for each in posteriors.values())
assert plain > 10 * default
