"""What the text of 07-algorithm.ipynb claims. See ../conftest.py."""

# After the cell with: live("race", robot)
niches = gaits
robot = bop.PaperProblem(6, niches=gaits)
assert np.array_equal(opt.history["x0"], by_hand)
to_boundary = np.abs(opt.elites["speed"].to_numpy()[:, None] - [4, 8, 12, 16]).min(
    axis=1
)
assert np.sum(to_boundary < 0.25) == 4

start = bop.paper_run(robot, 0).predict(robot.x)
assert np.mean(np.abs(start["speed"] - robot.feature) > 2 * start["speed_std"]) > 0.5
assert opt.history["niche"][5:11].tolist() == [0, 1, 4, 3, 1, 2]
assert by_hand[11] > 9 and 2 < by_hand[13] < 3
third = bop.paper_run(robot, 2).predict(by_hand[7])
chance = bop.niche_probability(third["speed"], third["speed_std"], niches)[0]
assert chance[3] > 0.5 and 0.05 < chance[4] < 0.25
hopes = [bop.paper_run(robot, i).acquisition(robot.x).max() for i in (8, 9)]
assert np.allclose(hopes, [0.25, 1.6], atol=0.02)


def posterior_samples(x, y, rng):
    gp = bop.PaperGP().fit(x, y)
    at = np.append(x, robot.x)
    K = gp.variance * np.exp(-((at[:, None] - at) ** 2) / (2 * gp.length_scale**2))
    n = len(x)
    weights = np.linalg.solve(K[:n, :n] + 1e-10 * gp.variance * np.eye(n), K[:n, n:])
    covariance = K[n:, n:] - K[n:, :n] @ weights
    options = {"method": "eigh", "check_valid": "ignore"}
    return rng.multivariate_normal(y @ weights, covariance, 3000, **options)


def qd_score(objective, feature):
    best = np.zeros(5)
    np.maximum.at(best, niches.index(feature), objective)
    return best.sum()


rng = np.random.default_rng(0)
so_far = by_hand[:13]
curves = [posterior_samples(so_far, y, rng) for y in robot(so_far)]
imagined = np.array([qd_score(f, g) for f, g in zip(*curves)]) - qd_score(
    *robot(so_far)
)
assert abs(imagined.mean() - 0.8) < 0.12 and np.mean(imagined > 3.28) < 0.1

algorithms = ["BOP-Elites", "Sequential", "Independent"]
runs = [bop.paper_run(robot, 40, name).history["x0"].to_numpy() for name in algorithms]
errors = np.array([robot.total_errors(x)[5:] for x in runs])
assert (errors > 0).sum(axis=1).tolist() == [13, 18, 35]
assert round(errors[0, 8], 1) == 3.3 and errors[:, 9].argmin() == 1
assert np.argmin([np.argmax((x > 2) & (x < 3)) for x in runs]) == 1
at_15 = bop.paper_run(robot, 15, "Sequential")
assert at_15.acquisition(robot.x).max() < 0.01
assert np.flatnonzero(at_15.elites["objective"] < robot.optima).tolist() == [2]
