// Arrays and the normal distribution.

export const range = (count) => Array.from({ length: count }, (_, i) => i);
export const sum = (values) => values.reduce((a, b) => a + b, 0);
export const average = (values) => sum(values) / values.length;
export const clamp = (value, low, high) => Math.min(Math.max(value, low), high);

/** How far `value` is along a range, from 0 at its low end to 1 at its high end. */
export const shareOfRange = (value, [low, high]) => (value - low) / (high - low);

/** `count` evenly spaced numbers. The last is exactly `high`, whatever the rounding. */
export function linspace(low, high, count) {
  const spacing = (high - low) / (count - 1);
  const values = range(count - 1).map((i) => low + i * spacing);
  return [...values, high];
}

/** The index of the highest value. The first one wins a tie. */
export function argmax(values) {
  let best = 0;
  for (let i = 1; i < values.length; i++) {
    if (values[i] > values[best]) best = i;
  }
  return best;
}

/** The index of the value that is nearest to `target`. */
export function nearestIndex(values, target) {
  const closeness = values.map((value) => -Math.abs(value - target));
  return argmax(closeness);
}

/** Splits a list of [x, y] points into a list of xs and a list of ys. */
export function unzip(points) {
  const xs = points.map((point) => point[0]);
  const ys = points.map((point) => point[1]);
  return [xs, ys];
}

/** The sum of products over the length of `a`, which may be shorter than `b`. */
export function dot(a, b) {
  let total = 0;
  for (let i = 0; i < a.length; i++) {
    total += a[i] * b[i];
  }
  return total;
}

/** The density of a normal distribution. By default it is the standard one, φ(z). */
export function normalPdf(value, mean = 0, std = 1) {
  const z = (value - mean) / std;
  return Math.exp(-(z * z) / 2) / (std * Math.sqrt(2 * Math.PI));
}

const TAIL_START = -3; // Below this z, the series loses digits by cancelling against 1/2.
const TAIL_END = -39; // Below this z, the probability is too small for a number to hold.
const CERTAIN = 8.5; // Above this z, the probability rounds to 1.
const NEGLIGIBLE_TERM = 1e-17; // A smaller term is lost to rounding when it is added to 1/2.

/** Φ(z), the cumulative distribution function of the standard normal distribution. */
export function normalCdf(z) {
  if (z > CERTAIN) return 1;
  if (z > 0) return 1 - normalCdf(-z);
  if (z < TAIL_END) return 0;
  if (z < TAIL_START) return cdfByContinuedFraction(z);
  return cdfByPowerSeries(z);
}

/** Laplace's continued fraction, Φ(−t) = φ(t) / (t + 1 / (t + 2 / (t + …))). */
function cdfByContinuedFraction(z) {
  const depth = Math.ceil(10 + 450 / (z * z)); // Fewer levels give full precision further out.
  let fraction = -z;
  for (let k = depth; k > 0; k--) {
    fraction = -z + k / fraction;
  }
  return normalPdf(z) / fraction;
}

/** Φ(z) = 1/2 + φ(z) (z + z³/3 + z⁵/15 + …). */
function cdfByPowerSeries(z) {
  let term = z;
  let total = z;
  for (let k = 3; Math.abs(term) > NEGLIGIBLE_TERM; k += 2) {
    term *= (z * z) / k;
    total += term;
  }
  return 0.5 + normalPdf(z) * total;
}
