// The paper's problems, niches, total error and acquisitions. An empty niche is worth 0.
//
// Here and in the figures, `c` is the index of a niche, and `i` is the index of a point.
// Trials hold the arrays `objective` and `niche`, and the `nicheCount`, which includes empty niches.

import { memoised } from "../../widgets/js/caching.js";
import { argmax, dot, linspace, normalCdf, normalPdf, range, sum } from "../../widgets/js/maths.js";
import { conditionGP, fitGP, rbf } from "./gp.js";

export const ALGORITHMS = ["BOP-Elites", "Sequential", "Independent"];
export const CANDIDATES = linspace(0, 10, 1000);
export const STARTING_TRIALS = 5;

// A problem's objective and feature are each the mean of a GP through values at these knots.
export const KNOTS = range(11);
export const MAX_KNOT_VALUE = 20;
const KNOT_LENGTH_SCALE = 1;

/** A new problem, as the objective's values at the knots and the feature's. */
export function randomKnots() {
  const randomValues = () => KNOTS.map(() => MAX_KNOT_VALUE * Math.random());
  return [randomValues(), randomValues()];
}

/** The index of the niche that holds a feature value. A niche includes its lower boundary. */
export function nicheOf(feature, boundaries) {
  return boundaries.filter((boundary) => boundary <= feature).length;
}

/** What trials at the points `x` find: their objectives, features and niches. */
export function evaluate({ knots, boundaries }, x) {
  const toKnots = (point) => KNOTS.map((knot) => rbf(point, knot, KNOT_LENGTH_SCALE));
  const correlations = x.map(toKnots);
  const [objective, feature] = knots.map((values) => {
    const gp = conditionGP(KNOTS, values, { lengthScale: KNOT_LENGTH_SCALE });
    return correlations.map((row) => dot(row, gp.weights));
  });
  const niche = feature.map((value) => nicheOf(value, boundaries));
  return { x, objective, feature, niche, nicheCount: boundaries.length + 1 };
}

const memoisedTruth = memoised((knots, boundaries) => evaluate({ knots, boundaries }, CANDIDATES));

/** What trials at all the candidates would find. */
export const truthOf = ({ knots, boundaries }) => memoisedTruth(knots, boundaries);

/** For each niche, the index of its best trial, or null if the niche is empty. */
export function eliteIndices({ objective, niche, nicheCount }) {
  const best = range(nicheCount).map(() => null);
  niche.forEach((c, i) => {
    const isEmpty = best[c] === null;
    if (isEmpty || objective[i] > objective[best[c]]) best[c] = i;
  });
  return best;
}

/** The indices of the elites, with the empty niches left out. */
export function filledEliteIndices(trials) {
  return eliteIndices(trials).filter((i) => i !== null);
}

/** The value to beat in each niche. It is never less than an empty niche is worth. */
export function incumbentsOf(trials) {
  return eliteIndices(trials).map((i) => {
    if (i === null) return 0;
    return Math.max(trials.objective[i], 0);
  });
}

/** The total error after each number of the trials, from none to all. */
export function totalErrors(truth, trials) {
  const optima = incumbentsOf(truth);
  const found = optima.map(() => 0);
  const regret = (optimum, c) => Math.max(optimum - found[c], 0);
  const totalError = () => sum(optima.map(regret));

  const errors = [totalError()];
  trials.niche.forEach((c, i) => {
    found[c] = Math.max(found[c], trials.objective[i]);
    errors.push(totalError());
  });
  return errors;
}

/** EI = s [z Φ(z) + φ(z)]. */
export function expectedImprovement(mean, std, incumbent) {
  const z = (mean - incumbent) / std;
  return std * (z * normalCdf(z) + normalPdf(z));
}

/** The probability that a normally distributed feature falls in each niche. */
export function nicheProbabilities(mean, std, boundaries) {
  const edges = [-Infinity, ...boundaries, Infinity];
  const z = edges.map((edge) => {
    // With no uncertainty, a mean that lies on a boundary belongs to the niche above it.
    if (edge === mean && std === 0) return -Infinity;
    return (edge - mean) / std;
  });
  // Working with the area beyond each edge, away from the mean, keeps a small probability's digits.
  const tails = z.map((value) => normalCdf(-Math.abs(value)));
  return z.slice(1).map((high, c) => {
    const holdsMean = z[c] <= 0 && high > 0;
    return holdsMean ? 1 - tails[c] - tails[c + 1] : Math.abs(tails[c + 1] - tails[c]);
  });
}

/** The posteriors of both outputs at `points`. By default each GP is fitted as in the paper. */
export function predictOutputs(trials, points = CANDIDATES, makeGP = fitGP) {
  return {
    x: points,
    objective: makeGP(trials.x, trials.objective).predict(points),
    feature: makeGP(trials.x, trials.feature).predict(points),
  };
}

/**
 * EJIE and its parts, given the niches' probabilities and the objective's posterior.
 *
 * At point i, `chance[i][c]` is the probability of niche c, `gain[i][c]` is the EI over that
 * niche's incumbent, and `constrained[i][c]` is their product. `ejie[i]` sums the products.
 */
export function ejieFromChances(chance, objective, incumbents) {
  const gain = chance.map((_, i) => {
    const mean = objective.mean[i];
    const std = objective.std[i];
    return incumbents.map((incumbent) => expectedImprovement(mean, std, incumbent));
  });
  const constrained = chance.map((row, i) => {
    return row.map((probability, c) => probability * gain[i][c]);
  });
  const ejie = constrained.map(sum);
  return { chance, gain, constrained, ejie };
}

/** The same for a problem with one feature, given the posteriors of both outputs. */
export function acquisition({ x, objective, feature }, incumbents, boundaries) {
  const chance = x.map((_, i) => {
    return nicheProbabilities(feature.mean[i], feature.std[i], boundaries);
  });
  return ejieFromChances(chance, objective, incumbents);
}

/** The index of the highest score among the points that have not been tried. */
export function bestUntriedIndex(points, scores, tried) {
  const untriedScores = scores.map((score, i) => {
    return tried.includes(points[i]) ? -Infinity : score;
  });
  return argmax(untriedScores);
}
