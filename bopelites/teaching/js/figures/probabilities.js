// Figures of niche probabilities, for one feature and for two.

import { percent } from "../../../widgets/js/markup.js";
import { argmax } from "../../../widgets/js/maths.js";
import { nicheProbabilities } from "../search.js";
import {
  addBoundaryHandles,
  bellPieces,
  FULL_CIRCLE,
  intervalAt,
  nicheKey,
  peakDensity,
} from "./parts.js";

const SPEED_AXIS = [-4, 24];

const middleOf = (boundaries) => boundaries[Math.floor(boundaries.length / 2)];

export const chances = {
  compute: ({ mean, sd, boundaries }) => ({ chance: nicheProbabilities(mean, sd, boundaries) }),

  buttons: {
    "Go to a boundary": ({ boundaries }) => ({ mean: middleOf(boundaries) }),
  },

  draw(view, state, { chance }) {
    const { mean, sd, boundaries, names } = state;
    // The axis holds still until the peak would outgrow it.
    const axisTop = Math.max(0.2, 1.1 * peakDensity(sd));
    const panel = view.panel({
      x: SPEED_AXIS,
      y: [0, axisTop],
      height: 170,
      title: "Probability density",
      xlabel: "speed of the trial",
      xticks: [0, 4, 8, 12, 16, 20],
    });
    const pieces = bellPieces(mean, sd, SPEED_AXIS, boundaries);
    pieces.forEach(({ values, heights }, c) => {
      panel.area(values, 0, heights, `fill c${c}`);
    });
    for (const boundary of boundaries) panel.vertical(boundary, "boundary");
    addBoundaryHandles(view, panel, state, "x");
    nicheKey(view, names);

    const shares = names.map((name, c) => `${name} ${percent(chance[c])}`);
    return `${shares.join(", ")}.`;
  },
};

const GRID_SPEED_AXIS = [0, 20];
const LOUDNESS_AXIS = [40, 80];
const LOUDNESS_BOUNDARIES = [55, 65];
const LOUDNESS_EDGES = [LOUDNESS_AXIS[0], ...LOUDNESS_BOUNDARIES, LOUDNESS_AXIS[1]];
const LOUDNESS_NAMES = ["Quiet", "Medium", "Loud"];

const HANDLE_CLEARANCE = 20; // in pixels

const midpointAt = (edges, k) => (edges[k] + edges[k + 1]) / 2;

/** The square root keeps a small probability visible. */
const opacityOf = (probability) => Math.sqrt(probability);

/** The height for a niche's label: its middle, unless the handle on the `mean` would cover that. */
function clearOfHandle(panel, x, y, mean) {
  const across = panel.pixelX(x) - panel.pixelX(mean[0]);
  const down = panel.pixelY(y) - panel.pixelY(mean[1]);
  if (Math.abs(across) > 2 * HANDLE_CLEARANCE || Math.abs(down) > HANDLE_CLEARANCE) return y;
  const side = down > 0 ? 1 : -1;
  return panel.pointAt(0, panel.pixelY(mean[1]) + side * HANDLE_CLEARANCE)[1];
}

function drawJointProbabilities(panel, speedEdges, chance, mean) {
  chance.forEach((column, c) => {
    const xRange = intervalAt(speedEdges, c);
    const x = midpointAt(speedEdges, c);
    column.forEach((probability, k) => {
      const yRange = intervalAt(LOUDNESS_EDGES, k);
      const y = midpointAt(LOUDNESS_EDGES, k);
      panel.box(xRange, yRange, `fill c${c}`, opacityOf(probability));
      panel.text(x, clearOfHandle(panel, x, y, mean), percent(probability));
    });
  });
}

function drawSpeedMarginal(panel, speedEdges, probabilities) {
  probabilities.forEach((probability, c) => {
    panel.box(intervalAt(speedEdges, c), [0, 1], `fill c${c}`, opacityOf(probability));
    panel.text(midpointAt(speedEdges, c), 0.5, percent(probability));
  });
}

function drawLoudnessMarginal(panel, probabilities) {
  probabilities.forEach((probability, k) => {
    const y = midpointAt(LOUDNESS_EDGES, k);
    panel.box([0, 1], intervalAt(LOUDNESS_EDGES, k), "fill pale", opacityOf(probability));
    panel.text(0.5, y + 1.5, LOUDNESS_NAMES[k], "middle tick");
    panel.text(0.5, y - 1.5, percent(probability));
  });
}

/** A handle on the predicted features, inside an ellipse two standard deviations away. */
function drawPrediction(view, panel, { mean, speed_sd, loudness_sd }) {
  const [speed, loudness] = mean;
  const xs = FULL_CIRCLE.map((angle) => speed + 2 * speed_sd * Math.cos(angle));
  const ys = FULL_CIRCLE.map((angle) => loudness + 2 * loudness_sd * Math.sin(angle));
  panel.line(xs, ys, "thin");
  view.handle(panel, {
    label: "Predicted speed and loudness",
    x: speed,
    y: loudness,
    move: (x, y) => ({ mean: [x, y] }),
  });
  view.key("thin", "2 sd from the prediction");
}

export const cells = {
  smallestScale: 0.75, // Each cell must hold its label and the handle.

  compute({ mean, speed_sd, loudness_sd, boundaries }) {
    const speed = nicheProbabilities(mean[0], speed_sd, boundaries);
    const loudness = nicheProbabilities(mean[1], loudness_sd, LOUDNESS_BOUNDARIES);
    // The two features are modelled as independent, so their probabilities multiply.
    const chance = speed.map((p) => loudness.map((q) => p * q));
    return { speed, loudness, chance };
  },

  buttons: {
    "Go to a corner": ({ boundaries }) => ({
      mean: [middleOf(boundaries), LOUDNESS_BOUNDARIES[0]],
    }),
  },

  draw(view, state, { speed, loudness, chance }) {
    const { boundaries, names } = state;
    const speedEdges = [GRID_SPEED_AXIS[0], ...boundaries, GRID_SPEED_AXIS[1]];
    const shared = { x: GRID_SPEED_AXIS, right: 58 };
    const grid = view.panel({
      ...shared,
      y: LOUDNESS_AXIS,
      height: 230,
      title: "Niche probabilities",
      ylabel: "loudness",
      xlabel: "speed",
      xticks: boundaries,
      yticks: LOUDNESS_BOUNDARIES,
    });
    const below = view.panel({
      ...shared,
      left: grid.left,
      y: [0, 1],
      height: 40,
      title: "Speed alone",
      xticks: names.map((name, c) => [midpointAt(speedEdges, c), name]),
      yticks: [],
    });
    const side = view.sidePanel(grid, { x: [0, 1], title: "alone" });

    drawJointProbabilities(grid, speedEdges, chance, state.mean);
    drawSpeedMarginal(below, speedEdges, speed);
    drawLoudnessMarginal(side, loudness);
    for (const boundary of boundaries) grid.vertical(boundary, "boundary");
    for (const boundary of LOUDNESS_BOUNDARIES) grid.horizontal(boundary, "boundary");
    drawPrediction(view, grid, state);

    const c = argmax(speed);
    const k = argmax(loudness);
    return `The likeliest niche is ${names[c]} and ${LOUDNESS_NAMES[k]}: ` +
      `${percent(speed[c])} × ${percent(loudness[k])} is about ${percent(chance[c][k])}.`;
  },
};
