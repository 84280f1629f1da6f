"""What the text of 17-results.ipynb claims. See ../conftest.py."""

# After the cell with: plots.cross_validation(opt),
assert scores["r2"].min() > 0.8 and scores["r2"][1:].min() > 0.9
assert 0.8 < scores["coverage"].mean() < 0.97

# After the cell with: plots.cross_validation(shaky),
shaky_scores = diagnostics.cross_validate(shaky)
assert shaky_scores["r2"][:2].max() < 0.75 < shaky_scores["r2"]["moment"]
assert shaky_scores["noise"]["lift"] > shaky_scores["rmse"]["lift"] / 2
retested = [wind_tunnel(shape) for shape in shaky.points(shaky.elites)]
stay = [
    result is not None and cells.index(result[1]) == niche
    for result, niche in zip(retested, shaky.elites["niche"])
]
assert np.mean(stay) < 0.5

# After the cell with: plots.importance(opt),
assert abs(by_hand - effects["moment"]["back camber"]) < 0.06
assert effects["lift"].idxmax() == "middle camber" == effects.iloc[:, 0].idxmax()
assert effects["moment"]["front camber"] < 0.12 < effects["lift"]["front camber"]
assert effects.iloc[3:, 1:].max(axis=None) < 0.06

# After the cell with: plots.gains(opt),
trace = diagnostics.gain_trace(opt)
expected, realised = trace[10:].sum()
assert 0.4 < realised / expected < 1
assert trace["realised_gain"][90:].mean() < trace["realised_gain"][10:40].mean() / 2

# After the cell with: diagnostics.converged(opt)
longer = bop.optimize(
    wind_tunnel, shapes, cells, budget=240, history=opt.history, **options
)
assert 1.03 < longer.qd_score / opt.qd_score < 1.3
