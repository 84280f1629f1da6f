// Pieces that several figures draw.

import { textWidth } from "../../../widgets/js/markup.js";
import { clamp, linspace, normalPdf, range } from "../../../widgets/js/maths.js";
import { TEXT_CENTRE_TO_BASELINE } from "../../../widgets/js/panel.js";
import { eliteIndices, incumbentsOf, nicheOf } from "../search.js";

export const DIAL_RANGE = [0, 10];
export const DIAL_POINTS = linspace(...DIAL_RANGE, 301);
export const COARSE_DIAL_POINTS = linspace(...DIAL_RANGE, 251);
export const OUTPUT_RANGE = [-5, 25]; // Nearly every problem's curves stay within this range.
export const POSTERIOR_RANGE = [-12, 32]; // This one leaves room for a credible interval too.
export const NICHE_NAME_MARGIN = 68; // The niches' names need this many pixels beside a panel.
export const NEXT_TRIAL_KIND = "accent dashed";
export const FULL_CIRCLE = linspace(0, 2 * Math.PI, 100); // The angles at which to draw an ellipse.

export const newSeed = ({ seed }) => ({ seed: seed + 1 });

/** A GP's settings, from the state of a figure's two sliders. */
export function sliderSettings({ length_scale, sd }) {
  return { lengthScale: length_scale, variance: sd ** 2 };
}

/** The two ends of interval `k` between some edges. */
export const intervalAt = (edges, k) => [edges[k], edges[k + 1]];

/** Adds each niche's colour and name to the key. */
export function nicheKey(view, names) {
  names.forEach((name, c) => view.key(`fill c${c}`, name));
}

/** A panel along the dial. */
export function dialPanel(view, title, spec = {}) {
  const defaults = { x: DIAL_RANGE, y: OUTPUT_RANGE, height: 140 };
  // In a compact view, only the lowest panel, which has the label, numbers the dial.
  const isLowest = Boolean(spec.xlabel);
  const compact = view.compact ? { xlabel: undefined, xticks: isLowest ? undefined : [] } : {};
  return view.panel({ ...defaults, title, ...spec, ...compact });
}

const SCORE_HEADROOM = 1.15;
const SMALLEST_SCORE_SHOWN = 0.01; // An axis that zoomed in further would show only jitter.

/** A panel along the dial, from 0 to a little above the highest of `scores`. */
export function scorePanel(view, title, scores, spec = {}) {
  const highest = Math.max(...scores, SMALLEST_SCORE_SHOWN);
  const y = [0, SCORE_HEADROOM * highest];
  return dialPanel(view, title, { y, height: 90, xlabel: "dial x", ...spec });
}

/** A panel for a bar chart, in which the bar of niche c stands at x = c. */
export function nicheBarPanel(view, names, spec) {
  const x = [-0.5, names.length - 0.5];
  const xticks = names.map((name, c) => [c, name]);
  return view.panel({ x, xticks, ...spec });
}

const BAR_HALF_WIDTH = 0.3;

export function drawBar(panel, x, yRange, kind) {
  panel.box([x - BAR_HALF_WIDTH, x + BAR_HALF_WIDTH], yRange, kind);
}

/** A curve with, at each x, the colour of the niche that is given there. */
export function drawColouredCurve(panel, xs, ys, niche) {
  let start = 0;
  for (let end = 1; end <= xs.length; end++) {
    if (niche[end] === niche[start]) continue;
    // Each piece takes in the first point of the next, so that the pieces join.
    const pieceXs = xs.slice(start, end + 1);
    const pieceYs = ys.slice(start, end + 1);
    panel.line(pieceXs, pieceYs, `thick c${niche[start]}`);
    start = end;
  }
}

/** The curves that lie two standard deviations below the mean and two above it. */
export function credibleInterval({ mean, std }) {
  const lows = mean.map((value, i) => value - 2 * std[i]);
  const highs = mean.map((value, i) => value + 2 * std[i]);
  return [lows, highs];
}

export function intervalKey(view) {
  view.key("band", "95% credible interval");
}

export function drawCredibleInterval(panel, xs, prediction) {
  const [lows, highs] = credibleInterval(prediction);
  panel.area(xs, lows, highs, "band");
}

const DOT_IN_STAR_RADIUS = 2.2;

/** A star around each niche's best trial. The trial keeps its dot. */
export function drawElites(panel, trials) {
  eliteIndices(trials).forEach((i, c) => {
    if (i === null) return;
    panel.mark(trials.x[i], trials.objective[i], `star c${c}`);
    panel.mark(trials.x[i], trials.objective[i], "dot black", DOT_IN_STAR_RADIUS);
  });
}

/** A diamond on each niche's true optimum. */
export function drawOptima(panel, truth) {
  eliteIndices(truth).forEach((i, c) => {
    if (i !== null) panel.mark(truth.x[i], truth.objective[i], `diamond c${c}`);
  });
}

/** A hollow diamond around each niche's true optimum that the trials have not found. */
export function drawMissedOptima(panel, truth, trials) {
  const found = incumbentsOf(trials);
  eliteIndices(truth).forEach((i, c) => {
    if (i === null) return;
    const optimum = truth.objective[i];
    if (optimum > found[c]) panel.mark(truth.x[i], optimum, `diamond hollow c${c}`, 13);
  });
}

export function missedOptimaKey(view) {
  view.key("diamond hollow grey", "optimum, not yet found");
}

/** The posterior of one output, coloured by the niche of the predicted feature, with the trials. */
export function drawPosterior(panel, output, { posteriors, trials }, boundaries) {
  const predictedNiche = posteriors.feature.mean.map((value) => nicheOf(value, boundaries));
  drawCredibleInterval(panel, posteriors.x, posteriors[output]);
  drawColouredCurve(panel, posteriors.x, posteriors[output].mean, predictedNiche);
  panel.dots(trials.x, trials[output], "dot", 3.5);
  if (output === "objective") drawElites(panel, trials);
}

const NICHE_NAME_HEIGHT = 12; // A niche that spans fewer pixels has no room for its name.
const NICHE_NAME_WIDTH = 54; // A wider name would reach beyond the figure's frame.

/**
 * The boundaries across a panel of the feature, and each niche's colour and name in the margin.
 * A name that has no room there goes in the key.
 */
export function drawNamedNiches(view, panel, { boundaries, names }) {
  for (const boundary of boundaries) panel.horizontal(boundary, "boundary");
  const edges = [panel.y[0], ...boundaries, panel.y[1]];
  const pixelEdges = edges.map((edge) => panel.pixelY(edge));
  const stripeX = panel.right + 17;
  const nameX = panel.right + 24;
  const stripeInset = 2;
  names.forEach((name, c) => {
    const [bottom, top] = intervalAt(pixelEdges, c);
    panel.pixelLine(stripeX, bottom - stripeInset, stripeX, top + stripeInset, `thick c${c}`);
    const fits = bottom - top >= NICHE_NAME_HEIGHT && textWidth(name, "13px") <= NICHE_NAME_WIDTH;
    if (!fits) {
      view.key(`fill c${c}`, name);
      return;
    }
    const middle = (bottom + top) / 2;
    panel.pixelText(nameX, middle + TEXT_CENTRE_TO_BASELINE, name);
  });
}

/**
 * The boundaries, with number `k` moved towards `target`. It stays at least `gap` from each of its
 * neighbours and within `limits`. If that leaves it no room, it does not move.
 */
export function moveBoundary(boundaries, k, target, { gap, limits }) {
  const isFirst = k === 0;
  const isLast = k === boundaries.length - 1;
  const low = isFirst ? limits[0] : boundaries[k - 1] + gap;
  const high = isLast ? limits[1] : boundaries[k + 1] - gap;
  if (low > high) return boundaries;
  return boundaries.with(k, clamp(target, low, high));
}

const SPEED_BOUNDARY_ROOM = { gap: 1, limits: [0, 20] };

/** Handles that move the boundaries along the panel's axis of speed, which is "x" or "y". */
export function addBoundaryHandles(view, panel, { boundaries, names }, axis = "y") {
  const rightEdge = panel.x[1];
  const nearTop = 0.95 * panel.y[1];
  boundaries.forEach((boundary, k) => {
    function move(x, y) {
      const target = axis === "y" ? y : x;
      return { boundaries: moveBoundary(boundaries, k, target, SPEED_BOUNDARY_ROOM) };
    }
    const [x, y] = axis === "y" ? [rightEdge, boundary] : [boundary, nearTop];
    const label = `Lowest speed of a ${names[k + 1]}`;
    view.handle(panel, { label, axes: axis, x, y, move, step: 0.25 });
  });
}

const BELL_HALF_WIDTH = 5; // Beyond this many standard deviations, the density looks like zero.
const BELL_POINTS = 161;

/** A normal density between `low` and `high`, as points that are dense around its peak. */
export function bellCurve(mean, std, [low, high]) {
  const from = clamp(mean - BELL_HALF_WIDTH * std, low, high);
  const to = clamp(mean + BELL_HALF_WIDTH * std, low, high);
  const values = [low, ...linspace(from, to, BELL_POINTS), high];
  const heights = values.map((value) => normalPdf(value, mean, std));
  return { values, heights };
}

/** A normal density between `low` and `high`, cut into a piece for each niche. */
export function bellPieces(mean, std, [low, high], boundaries) {
  const edges = [low, ...boundaries, high];
  return range(boundaries.length + 1).map((c) => bellCurve(mean, std, intervalAt(edges, c)));
}

export const peakDensity = (std) => normalPdf(0, 0, std);

/** Draws `terms[i][c]` as a layer for each niche c, so that the top of the stack is their sum. */
export function drawNicheLayers(panel, xs, terms) {
  let below = xs.map(() => 0);
  terms[0].forEach((_, c) => {
    const above = below.map((height, i) => height + terms[i][c]);
    panel.area(xs, below, above, `fill c${c}`);
    below = above;
  });
}

export function drawNextTrial(panels, x) {
  for (const panel of panels) panel.vertical(x, NEXT_TRIAL_KIND);
}
