// Seeded random numbers, which let a figure look the same each time that it is drawn.

import { range } from "../../widgets/js/maths.js";

const SEED_MULTIPLIER = 0x632be5ab; // It starts neighbouring seeds far apart.
const COUNTER_INCREMENT = 0x9e3779b9; // This is 2³² divided by the golden ratio.

/** Scrambles a 32-bit integer by the last step of Appleby's MurmurHash3. */
function scramble(bits) {
  bits = Math.imul(bits ^ (bits >>> 16), 0x85ebca6b);
  bits = Math.imul(bits ^ (bits >>> 13), 0xc2b2ae35);
  return (bits ^ (bits >>> 16)) >>> 0;
}

/** A function that gives the same uniform numbers from 0 to 1 for the same seed. */
export function uniformGenerator(seed) {
  let counter = Math.imul(seed + 1, SEED_MULTIPLIER);
  return () => {
    counter = (counter + COUNTER_INCREMENT) | 0;
    // Adding a half keeps the result above zero, so that it has a logarithm.
    return (scramble(counter) + 0.5) / 2 ** 32;
  };
}

/** Standard normal numbers, in `rows` lists of `count`, by the Box–Muller transform. */
export function normalSamples(seed, rows, count) {
  const uniform = uniformGenerator(seed);
  function normal() {
    const radius = Math.sqrt(-2 * Math.log(uniform()));
    const angle = 2 * Math.PI * uniform();
    return radius * Math.cos(angle);
  }
  return range(rows).map(() => range(count).map(normal));
}
