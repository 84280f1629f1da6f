"""What each live figure computes in the browser, against the library."""

import numpy as np
import pytest
from scipy.stats import multivariate_normal, norm

import bopelites as bop

pytestmark = pytest.mark.browser
ALGORITHMS = ["BOP-Elites", "Sequential", "Independent"]
UNEVEN = bop.Niches([1.5, 9, 10, 18.2])
PROBLEMS = pytest.mark.parametrize(
    "problem",
    [
        bop.PaperProblem(6),
        bop.PaperProblem(17),
        bop.PaperProblem(3, seed=1, niches=UNEVEN),
        bop.PaperProblem(6, niches=bop.Niches([6, 12])),
    ],
    ids=["robot", "unreachable", "uneven", "three niches"],
)


def close(theirs, ours, tried=(0,)):
    """Within 1e-6, unless the points `tried` make the kernel's matrix nearly singular.

    The library's own answer then moves by 1e-5 if it is given the same points in another order.
    """
    R = np.exp(-(np.subtract.outer(tried, tried) ** 2) / 2)
    tolerance = 1e-6 if np.linalg.cond(R) < 1e7 else 3e-5
    np.testing.assert_allclose(theirs, ours, rtol=0, atol=tolerance)


def incumbents(problem, x):
    objective, feature = problem(x)
    best = np.zeros(len(problem.niches))
    np.maximum.at(best, problem.niches.index(feature), objective)
    return best


def models(problem, x):
    return [bop.PaperGP().fit(x, y).predict(problem.x, True) for y in problem(x)]


def same_beliefs(values, f, g):
    for output, ours in (("objective", f), ("feature", g)):
        theirs = [values["posteriors"][output][part] for part in ("mean", "std")]
        close(theirs, ours, values["trials"]["x"])


@PROBLEMS
@pytest.mark.parametrize("name", ["catalogue", "problem"])
def test_the_truth(name, problem, mount):
    values = mount(name, problem).values
    for part in ("x", "objective", "feature", "niche"):
        close(values["truth"][part], getattr(problem, part))
    close(values["optima"], np.nan_to_num(problem.optima))
    assert values["reached"] == np.isfinite(problem.optima).sum()


@PROBLEMS
def test_luck(problem, mount):
    figure = mount("luck", problem)
    for count in (1, 30, 1000):
        figure.set(trials=count)
        x = figure.values["trials"]["x"]
        assert len(set(x)) == count
        close(figure.values["error"], problem.total_error(x))


@pytest.mark.parametrize("rho", [0.1, 0.8, 0.99])
def test_pair(rho, mount):
    figure = mount("pair", correlation=rho)
    draws = np.array(figure.values["draws"])
    np.testing.assert_allclose(np.cov(draws.T), [[1, rho], [rho, 1]], atol=0.25)
    figure.set(measured=True, first=-1.2)
    ours = bop.GP().fit([0], [-1.2]).predict([np.sqrt(-2 * np.log(rho))], True)
    close([[figure.values["mean"]], [figure.values["std"]]], ours)


@pytest.mark.parametrize("scale", [0.2, 1, 3])
def test_the_kernel_and_that_its_draws_have_that_covariance(scale, mount):
    figure = mount("kernel", heights=11, length_scale=scale, sd=3)
    values = figure.values
    gp = bop.GP(length_scale=scale, variance=9)
    ours = np.array([gp.fit([x], [9]).predict(values["x"]) for x in values["x"]])
    close(values["matrix"], ours)
    draws = figure.root.evaluate("""async el => {
        const draws = [];
        for (let seed = 0; seed < 500; seed++) {
            await el.live.change({seed});
            draws.push(...el.live.values.draws);
        }
        return draws;
    }""")
    np.testing.assert_allclose(np.transpose(draws) @ draws / len(draws), ours, atol=1.2)


@pytest.mark.parametrize(("scale", "sd"), [(0.15, 1), (1, 10), (3, 15)])
def test_posterior(scale, sd, mount):
    figure = mount("posterior", length_scale=scale, sd=sd, show="Draws")
    values, (x, y) = figure.values, np.transpose(figure.state["points"])
    mean, std = bop.GP(length_scale=scale, variance=sd**2).fit(x, y).predict(values["x"], True)
    close([values["mean"], values["std"]], [mean, std])
    close(np.sum(values["bumps"], axis=0), mean)
    assert 0.4 < np.mean(((values["draws"] - mean) / std) ** 2) < 2
    figure.set(points=[])
    close([figure.values["mean"], figure.values["std"]], [[0] * 301, [sd] * 301])


def test_likelihood(mount):
    x = np.linspace(0, 10, 12)
    y = bop.PaperProblem(6)(x)[0]
    figure = mount("likelihood", points=np.c_[x, y], length_scale=0.7, sd=8)
    now, K = figure.values["now"], 64 * np.exp(-((x[:, None] - x) ** 2) / (2 * 0.7**2))
    close(now["logLikelihood"], bop.GP(length_scale=0.7, variance=64).fit(x, y).log_likelihood())
    close(now["logLikelihood"], multivariate_normal(cov=K).logpdf(y))
    close(
        [now["misfit"], now["penalty"]],
        [y @ np.linalg.solve(K, y) / 2, np.linalg.slogdet(K)[1] / 2],
    )
    figure.press("Best sd")
    close(figure.values["now"]["misfit"], 6)
    figure.press("Best of both")
    best = bop.PaperGP().fit(x, y)
    close(
        [figure.state["length_scale"], figure.state["sd"]], [best.length_scale, best.variance**0.5]
    )
    close(figure.values["best"], best.log_likelihood())


def test_sequence(mount):
    x = np.array([3.0, 0.5, 8.0, 3.4, 6.0])
    y = bop.PaperProblem(6)(x)[0]
    K = 64 * np.exp(-((x[:, None] - x) ** 2) / (2 * 0.7**2))
    figure = mount("sequence", points=np.c_[x, y], length_scale=0.7, sd=8)
    for n in range(1, 6):
        figure.set(step=n)
        close(figure.values["total"], multivariate_normal(cov=K[:n, :n]).logpdf(y[:n]))


@PROBLEMS
def test_map_elites_mutates_its_elites_by_the_chosen_sd(problem, mount):
    figure, steps = mount("map-elites", problem, mutation=0.3), []
    for step in range(1, 101):
        figure.set(step=step)
        x, parent = figure.root.evaluate("({live}) => [live.values.trials.x, live.values.parent]")
        objective, feature = problem(x[:-1])
        niche = problem.niches.index(feature)
        assert objective[parent] == objective[niche == niche[parent]].max()
        if 1 < x[parent] < 9:  # nearer to an end of the dial, a mutation may be cut short
            steps.append(x[-1] - x[parent])
    close(figure.values["errors"], problem.total_errors(x)[5:])
    assert np.std(steps) == pytest.approx(0.3, rel=0.3)


def test_thompson_samples_have_the_posteriors_mean_and_sd(mount):
    figure, errors = mount("optimise", rule="Thompson"), []
    for n in range(3, 45):  # the sample's seed is the number of trials
        figure.set(tried=np.resize([1.0, 4.0, 9.5], n).tolist())
        values = figure.values
        mean, std = (np.array(values["model"][part]) for part in ("mean", "std"))
        errors.append(((values["scores"] - mean) / std)[[250, 600, 750]])
    assert abs(np.mean(errors)) < 0.3 and np.std(errors) == pytest.approx(1, abs=0.25)


def test_improvement_and_that_it_is_the_area_drawn(mount):
    figure = mount("improvement")
    for mean, sd in [(12.2, 0.2), (10, 3), (6, 0.1), (6, 1.9), (16, 0.1), (10, 5)]:
        figure.set(mean=mean, sd=sd)
        values = figure.values
        close(values["gain"], bop.expected_improvement(mean, sd, 12))
        close(values["chance"], norm.sf(12, mean, sd))
        area = np.trapezoid(values["product"], values["upside"]["values"])
        assert area == pytest.approx(values["gain"], abs=0.015)  # the axis cuts off the far tail


@PROBLEMS
def test_optimise(problem, mount):
    figure, x = mount("optimise", problem), problem.initial
    for step in range(13):
        figure.set(step=step)
        values, (f, _) = figure.values, models(problem, x)
        gain = bop.expected_improvement(*f, problem(x)[0].max())
        close([values["model"]["mean"], values["model"]["std"], values["scores"]], [*f, gain], x)
        close(values["error"], problem.total_error(x))
        close(gain[problem.x == values["next"]], gain[~np.isin(problem.x, x)].max())
        x = np.append(x, values["next"])


@PROBLEMS
def test_wrong_elite(problem, mount):
    third = "Walk" if len(problem.niches) == 5 else "niche 2"
    values = mount("wrong-elite", problem, elite=third).values
    f, to_beat = models(problem, problem.initial)[0], incumbents(problem, problem.initial)
    close(values["chosen"], bop.expected_improvement(*f, to_beat[2]))
    close(values["right"], bop.expected_improvement(*f, to_beat[problem.niche]))
    errors = [problem.total_error([*problem.initial, x]) for x in problem.x[::20]]
    close(values["trueGain"][::20], problem.total_error(problem.initial) - np.array(errors))


def test_chances_and_cells(mount):
    for mean, sd in [(11, 3), (0, 0.2), (9, 0.2), (20, 6)]:
        ours = bop.niche_probability([mean], [sd], UNEVEN)[0]
        close(
            mount("chances", mean=mean, sd=sd, boundaries=UNEVEN.boundaries[0]).values["chance"],
            ours,
        )
        ours = bop.niche_probability(
            [[mean, 61]], [[sd, 5]], bop.Niches([[4, 8, 12, 16], [55, 65]])
        )
        theirs = mount("cells", mean=[mean, 61], speed_sd=sd, loudness_sd=5).values["chance"]
        close(theirs, ours.reshape(5, 3))


@PROBLEMS
@pytest.mark.parametrize(
    ("name", "state"),
    [
        ("sweep", {}),
        ("stack", {}),
        ("doubt", {"doubt": 0}),
        ("doubt", {"doubt": 0.4}),
    ],
)
def test_ejie(name, state, problem, mount):
    x = np.r_[problem.initial, 2.0, 9.4]
    figure, (f, (g_mean, g_std)) = mount(name, problem, tried=x, **state), models(problem, x)
    g, to_beat = (g_mean, state.get("doubt", 1) * g_std), incumbents(problem, x)
    if name == "stack":
        figure.set(pretend=[0, 9] + [None] * (len(to_beat) - 2))
        to_beat[:2] = 0, 9
    values = figure.values
    chance = bop.niche_probability(*g, problem.niches)
    same_beliefs(values, f, g)
    close(values["chance"], chance)
    close(values["constrained"], bop.niche_expected_improvement(*f, chance, to_beat))
    close(values["ejie"], bop.ejie(*f, chance, to_beat))
    assert values["next"] == np.where(np.isin(problem.x, x), 0, values["ejie"]).argmax()


@PROBLEMS
@pytest.mark.parametrize("name", ALGORITHMS)
def test_every_step_of_an_algorithm_to_its_end(name, problem, mount):
    figure = mount("algorithm", problem, algorithm=name)
    opt = bop.paper_run(problem, 0, name)
    for step in range(41):
        figure.set(step=step)
        values, error = figure.values, problem.total_error(opt.history["x0"])
        close(values["error"], error)
        close(values["scores"], opt.acquisition(problem.x), values["trials"]["x"])
        same_beliefs(values, *models(problem, values["trials"]["x"]))
        if error == 0 or step == 40:
            break
        x = opt.ask()
        assert values["next"] == x[0]
        opt.tell(x, *problem(x))
    assert values["next"] is None and ("perfect" in figure.status.inner_text()) == (error == 0)


@PROBLEMS
def test_race(problem, mount):
    figure = mount("race", problem, step=100)
    errors = np.array([problem.total_errors(x)[5:] for x in figure.state["runs"]])
    close(figure.values["errors"], errors)
    assert figure.state["step"] == min((errors > 0).sum(axis=1).max(), 40)


def test_experiment(mount):
    result = bop.run_experiment(6, 20, seed=2, n_jobs=1, progress=False)
    figure = mount("experiment", result, rival="Independent", step=7, problem=4)
    errors = np.array(list(result.total_error.values()))
    close(figure.values["pairs"], errors[[2, 0], :, 7].T)
    close(figure.values["errors"], errors[:, 4])
    assert np.array_equal(np.equal(figure.values["errors"], 0), errors[:, 4] == 0)
    close(figure.values["truth"]["objective"], result.problem(4).objective)
