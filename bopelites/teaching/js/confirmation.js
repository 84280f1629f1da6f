// How sure one noisy reading can make us of a niche. It mirrors `algorithms/confirmation.py`.

import { dot, normalCdf, normalPdf, sum } from "../../widgets/js/maths.js";

// Gauss–Legendre quadrature with three nodes, from 0 to 1.
const NODES = [-1, 0, 1].map((side) => (1 + side * Math.sqrt(3 / 5)) / 2);
const WEIGHTS = [5, 8, 5];
const MAX_DIFFERENCE = 2.8;
const MIN_CONFIRMATION = 1e-9;

/** The probability that a second draw is between two z-scores, given that the first is. */
function secondDrawInside(zLow, zHigh, unexplained) {
  const low = Math.min(zLow, -zHigh);
  const high = Math.min(zHigh, -zLow);
  const a = Math.sqrt(1 - unexplained / 2);
  const b = Math.sqrt(unexplained / 2);
  const largest = (high - low) / 2 / b;
  const differences = NODES.map((node) => node * Math.min(largest, MAX_DIFFERENCE));
  const weights = differences.map((difference, k) => WEIGHTS[k] * normalPdf(difference));
  const insideByMargin = differences.map((difference) => {
    const margin = b * difference;
    return normalCdf((high - margin) / a) - normalCdf((low + margin) / a);
  });
  const hasRoom = 2 * normalCdf(largest) - 1;
  const bothInside = (hasRoom * dot(weights, insideByMargin)) / sum(weights);
  const inside = normalCdf(high) - normalCdf(low);
  return inside > 0 ? bothInside / inside : 0;
}

/** For each niche, the probability that one reading is expected to leave, if the point is in it. */
export function confirmationProbabilities(mean, std, noiseStd, boundaries) {
  const z = [-Infinity, ...boundaries, Infinity].map((edge) => (edge - mean) / std);
  const unexplained = noiseStd ** 2 / (std ** 2 + noiseStd ** 2);
  return z.slice(1).map((high, c) => {
    return Math.max(secondDrawInside(z[c], high, unexplained), MIN_CONFIRMATION);
  });
}
