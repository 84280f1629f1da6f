// A Gaussian process, by default on one input with the RBF kernel. It mirrors `GP` and `PaperGP`.

import { memoised } from "../../widgets/js/caching.js";
import { argmax, clamp, dot, linspace, sum } from "../../widgets/js/maths.js";
import { normalSamples } from "./random.js";

const JITTER = 1e-10; // On the diagonal, it lets the factorisation cope with nearly equal points.
const MIN_VARIANCE_SHARE = 1e-30; // Rounding could otherwise make a posterior variance negative.

/** The RBF kernel's correlation between the numbers `a` and `b`. */
export function rbf(a, b, lengthScale) {
  const distance = (a - b) / lengthScale;
  return Math.exp(-(distance * distance) / 2);
}

/** The Matérn 5/2 kernel's correlation at a distance of `r` length-scales. */
export function matern(r) {
  const polynomial = 1 + Math.sqrt(5) * r + (5 * r * r) / 3;
  return polynomial * Math.exp(-Math.sqrt(5) * r);
}

/** The Matérn kernel with a length-scale of 1. */
export const unitMatern = (a, b) => matern(Math.abs(a - b));

/** Each kernel's correlation as a function of the distance in length-scales. */
export const KERNELS = {
  "RBF": (r) => rbf(r, 0, 1),
  "Matérn": matern,
};

/** L⁻¹b, for a lower triangular L whose rows each end at the diagonal. */
function forwardSubstitute(L, b) {
  const solution = b.slice(0, L.length);
  for (let i = 0; i < L.length; i++) {
    const row = L[i];
    let remainder = solution[i];
    for (let j = 0; j < i; j++) remainder -= row[j] * solution[j];
    solution[i] = remainder / row[i];
  }
  return solution;
}

/** L⁻ᵀb, for the same kind of L. */
function backSubstitute(L, b) {
  const solution = [...b];
  for (let i = L.length - 1; i >= 0; i--) {
    solution[i] /= L[i][i];
    for (let j = 0; j < i; j++) {
      solution[j] -= L[i][j] * solution[i];
    }
  }
  return solution;
}

/** L⁻¹k, where k holds the correlations between `x` and each of the points `xs`. */
function whitenedCorrelations(L, kernel, xs, x) {
  const correlations = xs.map((seen) => kernel(x, seen));
  return forwardSubstitute(L, correlations);
}

/** The Cholesky factor of the correlation matrix of `xs`, grown one row at a time. */
function choleskyFactor(kernel, xs, nugget) {
  const L = [];
  for (const x of xs) {
    const row = whitenedCorrelations(L, kernel, xs, x);
    const unexplained = 1 + JITTER + nugget - dot(row, row);
    const diagonal = Math.sqrt(Math.max(unexplained, JITTER));
    L.push([...row, diagonal]);
  }
  return L;
}

/**
 * The GP that has seen the values `ys` at the points `xs`.
 *
 * The settings are
 *   lengthScale  the length-scale of the RBF kernel
 *   kernel       in place of `lengthScale`, a function from two points to their correlation
 *   variance     the prior variance, by default the one of highest marginal likelihood
 *   mean         the prior mean
 *   nugget       the noise variance, as a share of the prior variance
 */
export function conditionGP(xs, ys, settings) {
  const { lengthScale, mean = 0, nugget = 0 } = settings;
  const kernel = settings.kernel ?? ((a, b) => rbf(a, b, lengthScale));
  const L = choleskyFactor(kernel, xs, nugget);
  const residuals = ys.map((y) => y - mean);
  const whitened = forwardSubstitute(L, residuals);
  const squaredNorm = dot(whitened, whitened);

  // With no data, or none that differs from the mean, there is no variance to estimate.
  const likeliestVariance = squaredNorm / xs.length || 1;
  const variance = settings.variance ?? likeliestVariance;

  const misfit = squaredNorm / variance / 2;
  const logPivots = L.map((row) => Math.log(variance * row.at(-1) ** 2));
  const complexityPenalty = sum(logPivots) / 2;
  const normalisation = (xs.length / 2) * Math.log(2 * Math.PI);

  function posteriorStd(v) {
    const varianceShare = Math.max(1 - dot(v, v), MIN_VARIANCE_SHARE);
    return Math.sqrt(variance * varianceShare);
  }

  function predict(points) {
    const vs = points.map((x) => whitenedCorrelations(L, kernel, xs, x));
    return {
      mean: vs.map((v) => mean + dot(v, whitened)),
      std: vs.map(posteriorStd),
    };
  }

  return {
    lengthScale,
    variance,
    misfit,
    complexityPenalty,
    logMarginalLikelihood: -misfit - complexityPenalty - normalisation,
    // The posterior mean is a sum of kernels, one on each of `xs`, with these weights.
    weights: backSubstitute(L, whitened),
    predict,
  };
}

// The length-scale is searched for on the same grids as in `PaperGP`.
const LENGTH_SCALE_BOUNDS = [0.001, 2];
const GRID_SIZES = [24, 7, 7]; // Each grid spans the neighbours of the best point of the last.
const UNCORRELATED_DISTANCE = 6; // Points this many length-scales apart are all but independent.

/** The length-scale below which the likelihood is flat, because no two points are correlated. */
function shortestLengthScale(xs) {
  const differences = xs.flatMap((a) => xs.map((b) => a - b));
  const gaps = differences.filter((difference) => difference > 0);
  const shortest = Math.min(...gaps) / UNCORRELATED_DISTANCE;
  return clamp(shortest, ...LENGTH_SCALE_BOUNDS);
}

/** Where `score` peaks between `low` and `high`, by finer and finer grids and then a parabola. */
function maximiseOnGrids(score, low, high) {
  let grid, scores, best;
  for (const size of GRID_SIZES) {
    grid = linspace(low, high, size);
    scores = grid.map(score);
    best = argmax(scores);
    low = grid[Math.max(best - 1, 0)];
    high = grid[Math.min(best + 1, size - 1)];
  }
  if (best === 0 || best === grid.length - 1) return grid[best];

  // Move to the top of the parabola through the best point and its two neighbours.
  const leftDrop = scores[best] - scores[best - 1];
  const rightDrop = scores[best] - scores[best + 1];
  const halfSpacing = (high - low) / 4;
  const shift = (halfSpacing * (leftDrop - rightDrop)) / (leftDrop + rightDrop);
  return grid[best] + shift;
}

/** The GP whose length-scale and variance have the highest marginal likelihood. */
export function fitGP(xs, ys) {
  const gpAt = (logScale) => conditionGP(xs, ys, { lengthScale: Math.exp(logScale) });
  const score = (logScale) => gpAt(logScale).logMarginalLikelihood;
  const low = Math.log(shortestLengthScale(xs));
  const high = Math.log(LENGTH_SCALE_BOUNDS[1]);
  return gpAt(maximiseOnGrids(score, low, high));
}

// This grid is fine enough and wide enough for length-scales from 0.15 to 3.
const WHITE_NOISE_GRID = linspace(-10, 20, 241);
const BELL_REACH = 6; // This many widths from its centre, a bell is as good as zero.

const whiteNoises = memoised((seed, count) => {
  return normalSamples(seed, count, WHITE_NOISE_GRID.length);
});

/**
 * Draws from the prior, each as its values at `points`, which lie between 0 and 10.
 *
 * A draw is white noise, blurred by a bell of width ℓ/√2, which has the RBF kernel for its
 * covariance. The same noise serves every length-scale, so a curve changes smoothly with it.
 */
export function priorDraws(seed, count, points, { lengthScale, variance }) {
  const bellWidth = lengthScale / Math.SQRT2;
  const noises = whiteNoises(seed, count);
  const draws = noises.map(() => []);
  for (const x of points) {
    const isNear = (centre) => Math.abs(centre - x) < BELL_REACH * bellWidth;
    const first = WHITE_NOISE_GRID.findIndex(isNear);
    const end = WHITE_NOISE_GRID.findLastIndex(isNear) + 1;
    const bell = WHITE_NOISE_GRID.slice(first, end).map((centre) => rbf(x, centre, bellWidth));
    const amplitude = Math.sqrt(variance / dot(bell, bell));
    noises.forEach((noise, k) => draws[k].push(amplitude * dot(bell, noise.slice(first, end))));
  }
  return draws;
}

/** Draws from the posterior: each prior draw, plus the posterior mean of what it gets wrong. */
export function posteriorDraws(seed, count, points, xs, ys, settings) {
  const draws = priorDraws(seed, count, [...xs, ...points], settings);
  const correlations = points.map((x) => xs.map((seen) => rbf(x, seen, settings.lengthScale)));
  return draws.map((draw) => {
    const residuals = ys.map((y, i) => y - draw[i]);
    const { weights } = conditionGP(xs, residuals, settings);
    const atPoints = draw.slice(xs.length);
    return atPoints.map((value, i) => value + dot(correlations[i], weights));
  });
}

const SAMPLE_WAVES = 100;

/**
 * One draw from the posterior of a fitted `gp`, at any length-scale.
 *
 * Its prior draw is a sum of waves with normal frequencies (random Fourier features), which has the
 * RBF kernel for its covariance. That is corrected as in `posteriorDraws`.
 */
export function thompsonSample(seed, points, xs, ys, { lengthScale, variance }) {
  const amplitude = Math.sqrt(variance / SAMPLE_WAVES);
  const waves = normalSamples(seed, SAMPLE_WAVES, 3).map(([frequency, a, b]) => ({
    frequency: frequency / lengthScale,
    height: amplitude * Math.hypot(a, b),
    phase: Math.atan2(a, b),
  }));
  function priorDraw(x) {
    let total = 0;
    for (const { frequency, height, phase } of waves) {
      total += height * Math.cos(frequency * x + phase);
    }
    return total;
  }
  const residuals = ys.map((y, i) => y - priorDraw(xs[i]));
  const corrections = conditionGP(xs, residuals, { lengthScale, variance }).predict(points).mean;
  return points.map((x, i) => priorDraw(x) + corrections[i]);
}
