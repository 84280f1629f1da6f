// Figures of a Gaussian process's prior: two correlated heights, and then many.

import { fixed } from "../../../widgets/js/markup.js";
import { clamp, linspace, nearestIndex, normalPdf, unzip } from "../../../widgets/js/maths.js";
import { priorDraws, rbf } from "../gp.js";
import { normalSamples } from "../random.js";
import {
  DIAL_POINTS,
  DIAL_RANGE,
  dialPanel,
  FULL_CIRCLE,
  intervalKey,
  newSeed,
  sliderSettings,
} from "./parts.js";

const PAIR_AXIS = [-3.5, 3.5];
const PAIR_COUNT = 300;
const PAIRS_AS_LINES = 40;
const MAX_CORRELATION = 0.99; // At 1, the second height would have no density to draw.
const MAX_FIRST_HEIGHT = 3;
const TILT_HANDLE_X = 2;
const PROFILE_SCALE = 0.55; // This fits the second height's density beside its post.
const PROFILE_SHRINK_STD = 0.4; // A narrower density is shrunk, or its peak would leave the panel.

function pairPanels(view) {
  const narrowHeight = view.compact ? 125 : 200; // Compact panels share a phone's width.
  const cloudSpec = {
    x: PAIR_AXIS,
    y: PAIR_AXIS,
    height: view.narrow ? narrowHeight : 260,
    square: true,
    title: "Pairs as dots",
    xlabel: "first value, f₁",
    ylabel: "second value, f₂",
  };
  const postsSpec = {
    x: [-0.15, 1.6],
    y: PAIR_AXIS,
    height: view.narrow ? Math.min(narrowHeight, 160) : 260,
    title: "Forty as lines",
    xticks: [[0, "f₁"], [1, "f₂"]],
  };
  return view.beside(cloudSpec, postsSpec);
}

/** The pairs as points, over the contours at one and two standard deviations. */
function drawCloud(view, panel, rho, { draws, spread }) {
  for (const radius of [1, 2]) {
    const xs = FULL_CIRCLE.map((t) => radius * Math.cos(t));
    const ys = FULL_CIRCLE.map((t) => radius * (rho * Math.cos(t) + spread * Math.sin(t)));
    panel.polygon(xs, ys, "band");
  }
  panel.dots(...unzip(draws), "dot pale", 1.8);
  view.handle(panel, {
    label: "Tilt of the cloud",
    axes: "y",
    x: TILT_HANDLE_X,
    y: TILT_HANDLE_X * rho,
    move: (_, y) => ({
      correlation: clamp(y / TILT_HANDLE_X, -MAX_CORRELATION, MAX_CORRELATION),
    }),
  });
}

/** The pairs as lines between posts at 0 and 1, and the second height's density by its post. */
function drawPosts(panel, { draws, mean, std }) {
  for (const draw of draws.slice(0, PAIRS_AS_LINES)) panel.line([0, 1], draw, "hair");
  const [low, high] = PAIR_AXIS;
  const heights = linspace(low, high, 300);
  const scale = PROFILE_SCALE * Math.min(std / PROFILE_SHRINK_STD, 1);
  const profile = heights.map((height) => 1 + scale * normalPdf(height, mean, std));
  panel.polygon([1, ...profile, 1], [low, ...heights, high], "fill pale accent");
}

/** A handle in each panel that moves the measured first height. */
function addFirstHeightHandles(view, cloud, posts, first) {
  const moveTo = (value) => ({ first: clamp(value, -MAX_FIRST_HEIGHT, MAX_FIRST_HEIGHT) });
  view.handle(cloud, {
    label: "First value",
    axes: "x",
    kind: "accent",
    x: first,
    y: -3.2,
    move: (x) => moveTo(x),
  });
  view.handle(posts, {
    label: "First end",
    axes: "y",
    kind: "accent",
    x: 0,
    y: first,
    move: (_, y) => moveTo(y),
  });
}

export const pair = {
  compute({ correlation: rho, first, measured }) {
    const spread = Math.sqrt(1 - rho ** 2); // This is the second height's sd, given the first.
    const draws = normalSamples(0, PAIR_COUNT, 2).map(([z1, z2]) => {
      const firstHeight = measured ? first : z1;
      return [firstHeight, rho * firstHeight + spread * z2];
    });
    const mean = measured ? rho * first : 0;
    const std = measured ? spread : 1;
    return { draws, spread, mean, std };
  },

  draw(view, { correlation: rho, first, measured }, values) {
    const { mean, std } = values;
    const interval = [mean - 2 * std, mean + 2 * std];
    const [cloud, posts] = pairPanels(view);
    drawCloud(view, cloud, rho, values);
    drawPosts(posts, values);
    posts.line([1, 1], interval, "thick accent");
    view.key("thick accent", "95% credible interval for f₂");

    const prediction = `f₂ has mean ${fixed(mean, 2)} and sd ${fixed(std, 2)}.`;
    if (!measured) return `Before any observation, ${prediction}`;

    const conditionalMeans = PAIR_AXIS.map((x) => rho * x);
    cloud.line(PAIR_AXIS, conditionalMeans, "boundary");
    cloud.line([first, first], interval, "thick accent");
    addFirstHeightHandles(view, cloud, posts, first);
    return `Given f₁ = ${fixed(first, 2)}, ${prediction}`;
  },
};

const MAX_COVARIANCE = 12 ** 2; // The slider's largest sd is 12.
const SMALLEST_VISIBLE_COVARIANCE = MAX_COVARIANCE / 200;
const CROWDED_HEIGHTS = 25; // With more heights than this, their dots would overlap.
const PRIOR_DRAW_COUNT = 4;

function kernelPanels(view, count) {
  const shared = { height: view.narrow ? 120 : 200, xlabel: "dial x′" };
  const ends = [[0.5, "0"], [count - 0.5, "10"]];
  const kernelSpec = {
    ...shared,
    x: DIAL_RANGE,
    y: [0, 1.04 * MAX_COVARIANCE],
    title: "Kernel",
  };
  const matrixSpec = {
    ...shared,
    x: [0, count],
    y: [count, 0], // The rows run downwards.
    square: true,
    title: view.narrow ? "Matrix K" : "Covariance matrix K",
    xticks: ends,
    yticks: ends,
  };
  return view.row([kernelSpec, matrixSpec]);
}

/** The covariance matrix as shaded cells, with the chosen row outlined. */
function drawMatrix(panel, matrix, chosen) {
  matrix.forEach((row, i) => {
    row.forEach((covariance, j) => {
      if (covariance <= SMALLEST_VISIBLE_COVARIANCE) return;
      panel.box([j, j + 1], [i, i + 1], "fill cell", covariance / MAX_COVARIANCE);
    });
  });
  const count = matrix.length;
  const outlineXs = [0, count, count, 0, 0];
  const outlineYs = [chosen, chosen, chosen + 1, chosen + 1, chosen];
  panel.line(outlineXs, outlineYs, "accent");
}

/** The draws, of which the first stands out, over the prior's credible interval. */
function drawPriorDraws(panel, x, draws, sd) {
  panel.box(DIAL_RANGE, [-2 * sd, 2 * sd], "band");
  draws.forEach((draw, k) => {
    const isFirst = k === 0;
    panel.line(x, draw, isFirst ? "line" : "thin");
    if (x.length > CROWDED_HEIGHTS) return;
    panel.dots(x, draw, isFirst ? "dot" : "dot grey", 2.5);
  });
}

export const kernel = {
  compute(state) {
    const settings = sliderSettings(state);
    const covariance = (a, b) => settings.variance * rbf(a, b, settings.lengthScale);
    const x = linspace(...DIAL_RANGE, state.heights);
    const chosen = nearestIndex(x, state.cursor);
    return {
      x,
      chosen,
      matrix: x.map((a) => x.map((b) => covariance(a, b))),
      curve: DIAL_POINTS.map((b) => covariance(x[chosen], b)),
      draws: priorDraws(state.seed, PRIOR_DRAW_COUNT, x, settings),
    };
  },

  buttons: { "Sample again": newSeed },

  draw(view, { sd }, { x, chosen, matrix, curve, draws }) {
    const [kernelPanel, matrixPanel] = kernelPanels(view, x.length);
    const radius = x.length > CROWDED_HEIGHTS ? 1.5 : 3;
    kernelPanel.line(DIAL_POINTS, curve, "accent");
    kernelPanel.marks(x, matrix[chosen], "dot accent", radius);
    drawMatrix(matrixPanel, matrix, chosen);

    const bottom = dialPanel(view, "Four samples from the prior", {
      y: [-32, 32],
      height: 170,
      xlabel: "dial x",
    });
    const spacing = x[1] - x[0];
    drawPriorDraws(bottom, x, draws, sd);
    bottom.vertical(x[chosen], "accent");
    view.surface([bottom], {
      label: "Cursor",
      x: x[chosen],
      step: spacing,
      move: (cursor) => ({ cursor }),
    });
    intervalKey(view);
    view.key("accent", "one setting, and its row of K");

    const correlation = matrix[0][1] / matrix[0][0];
    return `Neighbouring settings are ${fixed(spacing, 2)} apart, ` +
      `and their values have a correlation of ${fixed(correlation, 2)}.`;
  },
};
