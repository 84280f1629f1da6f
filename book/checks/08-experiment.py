"""What the text of 08-experiment.ipynb claims. See ../conftest.py."""

# After the cell with: runs = [x[worst] for x in result.x.values()]
means = np.array([errors.mean(axis=0) for errors in (ours, sequential, independent)])
assert removed >= 0.985
assert solved["BOP-Elites"][18] >= 97 and solved["BOP-Elites"][40] >= 99
assert np.all(np.diff(means[:, 2:19], axis=0) > 0)  # in this order, from 2 to 18
competition, sharing = np.diff(means, axis=0)
assert np.all(competition[1:4] > 3 * sharing[1:4])
assert np.all(sharing[6:] > 2 * competition[6:])
behind = [np.argmax(means[1] <= means[0, i]) - i for i in range(2, 18)]
assert min(behind) >= 1 and max(behind) <= 4
assert np.all(means[1, 18:21] > means[1, 17:20] / 5) and solved["Sequential"][18] > 75
assert ours[:, 0].max() > 4 * ours[:, 0].min()
assert np.corrcoef(ours[:, 10], sequential[:, 10])[0, 1] > 0.5
assert 60 < np.sum(ours[:, 10] < sequential[:, 10]) < 73
assert all(
    advantage(rival, i)[1] > 0 for rival in rivals.values() for i in (2, 5, 10, 13)
)
assert missed[0] < opt.history["x0"].min() and problem.optima[niche] > mean + 3 * std
seen = opt.history["x0"], opt.history["objective"]
scale = bop.PaperGP().fit(*seen).length_scale
assert bop.GP(length_scale=scale, mean=10).fit(*seen).predict(missed) < 5
assert opt.acquisition(missed) < 0.01 and np.sum(ours[worst] > 0) == 18

# After the cell with: def advantage(
from scipy import stats

paired = sequential[:, 5] - ours[:, 5]
theirs = stats.bootstrap([paired], np.mean, method="percentile", rng=1)
assert np.allclose(bootstrap(paired), theirs.confidence_interval, atol=0.15)
