"""What the text of questions.ipynb claims. See ../conftest.py."""

# After the cell with: suspects = diagnostics.surprises(mistyped)
assert suspects.index[0] == slip and slip in mistyped.elites.index
assert (
    abs(suspects["expected"].iloc[0] / opt.history["lift over drag"][slip] - 1) < 0.25
)
assert diagnostics.cross_validate(mistyped)["r2"].iloc[0] < 0.5

# After the cell with: plots.parallel(opt),
assert opt.elites["middle thickness"].corr(opt.elites["lift over drag"]) < -0.5

# After the cell with: plots.reachability(bolder),
status = reach["status"].to_numpy().reshape(wider.shape)
assert np.mean(status[-1] == "unlikely") > 0.5 and np.sum(status == "possible") > 5
filled = np.argwhere(status == "filled")
for niche in np.argwhere(status == "likely"):
    assert np.abs(filled - niche).max(axis=1).min() == 1
assert diagnostics.reachability(opt)["status"].eq("unlikely").sum() <= 3
thorough = bop.optimize(
    wind_tunnel, shapes, wider, budget=3000, algorithm=bop.MapElites, **options
)
was_reached = reach["niche"].isin(thorough.elites["niche"])
assert not was_reached[reach["status"] == "unlikely"].any()
