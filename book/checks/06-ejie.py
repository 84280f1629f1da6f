"""What the text of 06-ejie.ipynb claims. See ../conftest.py."""

# After the cell with: live("doubt",
import bopelites as bop

niches = bop.Niches([4, 8, 12, 16])
problems = [bop.PaperProblem(i) for i in range(len(problems))]
assert np.allclose(probability, bop.niche_probability(g_mean, g_std, niches))
assert np.allclose(ejie, bop.ejie(f_mean, f_std, probability, incumbents))
assert np.isclose(gain.mean(), ejie[best], rtol=0.01)
gap = np.abs(robot.x - 3.5).argmin()
assert probability[gap].argmax() == 0 and probability[gap, 1] < probability[gap, 0] / 2
assert round(constrained[gap, 1] / constrained[gap, 0]) == 4

assert np.allclose(advantage[2:4], 2.1, atol=0.1) and np.allclose(
    std_error[2:4], 0.5, atol=0.07
)
assert np.all(np.abs(advantage[6:12]) < 2 * std_error[6:12]) and advantage[13] > 0
assert 0.25 < advantage[2] / (plug_in_errors[:, 2] - plug_in_errors[:, 3]).mean() < 0.33
solved = np.array(
    [(errors == 0).sum(axis=0) for errors in (plug_in_errors, ejie_errors)]
)
assert np.allclose(solved[:, 13], [165, 109], atol=3) and solved[:, 20].min() >= 298

promised = [np.mean([scores(p, p.initial, d).max() for p in problems]) for d in (0, 1)]
delivered = [(e[:, 0] - e[:, 1]).mean() for e in (plug_in_errors, ejie_errors)]
assert np.allclose([promised, delivered], [[13.3, 10.8], [7.4, 8.5]], atol=0.1)
assert np.allclose([runs[0][99][5], runs[1][99][5]], [2.5, 8.2], atol=0.06)
assert (
    plug_in_errors[99, 0] == plug_in_errors[99, 1]
    and round(-np.diff(ejie_errors[99])[0]) == 16
)


def regret_of_empty_niches(problem, x):
    is_empty = ~np.isin(range(5), niches.index(problem(x)[1]))
    return np.nansum(problem.optima[is_empty].clip(0))


def true_gain(problem, x, sd_factor):  # of the trial that a rule would make next
    chosen = problem.x[scores(problem, x, sd_factor).argmax()]
    return problem.total_error(x) - problem.total_error([*x, chosen])


def wrong_share(problem, x):  # of the dial, where the predicted niche is wrong
    predicted = bop.PaperGP().fit(x, problem(x)[1]).predict(problem.x)
    return np.mean(niches.index(predicted) != problem.niche)


def over_runs(measure, sd_factor, iteration, *options):
    pairs = zip(problems, runs[sd_factor])
    return np.array([measure(p, x[: 5 + iteration], *options) for p, x in pairs])


for i in (2, 3):
    empty = [
        over_runs(regret_of_empty_niches, sd_factor, i).mean() for sd_factor in (0, 1)
    ]
    assert empty[0] - empty[1] > advantage[i]
assert 0.22 < over_runs(wrong_share, 1, 6).mean() < 0.28
better = over_runs(true_gain, 1, 6, 1) - over_runs(true_gain, 1, 6, 0)
assert better.mean() > 2 * better.std() / np.sqrt(len(problems))
for sd_factor in (0, 1):  # either rule gains more from the run that is behind
    gains = [over_runs(true_gain, run, 3, sd_factor).mean() for run in (0, 1)]
    assert gains[0] > gains[1] + 1


def on_predicted_edge(
    problem, x, count
):  # is the next trial beside a predicted boundary?
    gp = bop.PaperGP().fit(x[:count], problem(x[:count])[1])
    return (
        np.ptp(niches.index(gp.predict(x[count] + np.array([-1, 0, 1]) * 10 / 999))) > 0
    )


for count in (6, 14):
    bold, wary = (
        np.mean(
            [on_predicted_edge(p, x, count) for p, x in zip(problems, runs[sd_factor])]
        )
        for sd_factor in (0, 1)
    )
    assert bold > 0.5 and bold > 1.5 * wary


def targets_an_empty_niche(
    problem, x
):  # does most of the first trial's EJIE come from one?
    f, g = (bop.PaperGP().fit(x[:5], y).predict(x[5:6], True) for y in problem(x[:5]))
    chance = bop.niche_probability(*g, niches)
    chance[:, niches.index(problem(x[:5])[1])] = 0
    return bop.ejie(*f, chance, np.zeros(5))[0] > scores(problem, x[:5], 1).max() / 2


assert (
    np.mean([targets_an_empty_niche(p, x) for p, x in zip(problems, runs[1])]) > 2 / 3
)


# After the cell with: twenty = [
def terms(mean, std, probability, incumbents):
    return probability * core.expected_improvement(
        mean[:, None], std[:, None], incumbents
    )


changes = {
    "largest": lambda *given: terms(*given).max(axis=1),
    "unweighted": lambda mean, std, _, best: terms(mean, std, 1, best).sum(axis=1),
    "highest": lambda mean, std, p, best: terms(mean, std, p, best.max()).sum(axis=1),
}
left = {
    name: np.mean([race(rule, each)["errors"][0, -1] for each in twenty])
    for name, rule in changes.items()
}
assert (
    left["largest"] < books + 1
    and min(left["unweighted"], left["highest"]) > books + 10
), left
