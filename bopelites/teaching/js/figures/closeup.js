// A short stretch of the dial, magnified until single candidates can be told apart.

import { fixed } from "../../../widgets/js/markup.js";
import { average, clamp, nearestIndex, range } from "../../../widgets/js/maths.js";
import { CANDIDATES } from "../search.js";
import { drawElites, drawMissedOptima } from "./parts.js";

const CLOSE_UP_REACH = 12; // The close-up shows this many candidates on each side of its centre.
const CLOSE_UP_MARGIN = 3; // in steps between candidates, so that a star at one end clears the axis
const CLOSE_UP_PADDING = 0.25; // This share of the efficiency's range is added above and below.
const SMALLEST_CLOSE_UP_PADDING = 0.02;

/** The indices of the candidates around `x`. */
function candidatesAround(x) {
  const count = 2 * CLOSE_UP_REACH + 1;
  const first = clamp(nearestIndex(CANDIDATES, x) - CLOSE_UP_REACH, 0, CANDIDATES.length - count);
  return range(count).map((k) => first + k);
}

/** The axes of a close-up of the true objective around `x`. */
export function closeUpSpec(truth, x) {
  const indices = candidatesAround(x);
  const values = indices.map((i) => truth.objective[i]);
  const lowest = Math.min(...values);
  const highest = Math.max(...values);
  const padding = Math.max(CLOSE_UP_PADDING * (highest - lowest), SMALLEST_CLOSE_UP_PADDING);
  const margin = CLOSE_UP_MARGIN * CANDIDATES[1];
  const tickedXs = [2, CLOSE_UP_REACH, indices.length - 3].map((k) => CANDIDATES[indices[k]]);
  return {
    x: [CANDIDATES[indices[0]] - margin, CANDIDATES[indices.at(-1)] + margin],
    y: [lowest - padding, highest + padding],
    xticks: tickedXs.map((tick) => [tick, fixed(tick, 2)]),
    yticks: [lowest, highest].map((tick) => [tick, fixed(tick, 2)]),
    height: 80,
  };
}

/** Draws each candidate in its true niche's colour, and shades that stretch of `overview`. */
export function drawCloseUp(panel, overview, truth, trials) {
  overview.box(panel.x, overview.y, "band purple");
  panel.box(panel.x, panel.y, "fill vacant purple");
  const indices = candidatesAround(average(panel.x));
  range(truth.nicheCount).forEach((c) => {
    const inNiche = indices.filter((i) => truth.niche[i] === c);
    const xs = inNiche.map((i) => truth.x[i]);
    const ys = inNiche.map((i) => truth.objective[i]);
    panel.dots(xs, ys, `dot c${c}`, 2.5);
  });
  panel.marks(trials.x, trials.objective);
  drawMissedOptima(panel, truth, trials);
  drawElites(panel, trials);
}
