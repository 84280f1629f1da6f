// Figures of a Gaussian process that has seen data: its posterior and its marginal likelihood.

import { memoised } from "../caching.js";
import { conditionGP, fitGP, posteriorDraws, rbf } from "../gp.js";
import { argmax, clamp, linspace, unzip } from "../maths.js";
import { evaluate } from "../search.js";
import {
  DIAL_POINTS,
  dialPanel,
  drawCredibleInterval,
  fixed,
  percent,
  sliderSettings,
} from "./parts.js";

const MAX_OBSERVATIONS = 20; // The state allows no more, so the oldest makes way for a new one.
const POSTERIOR_DRAW_COUNT = 12;

function withObservation(points, point) {
  return { points: [...points, point].slice(-MAX_OBSERVATIONS) };
}

/** The share of the true values that lie within two standard deviations of the mean. */
function coverageOf(truth, { mean, std }) {
  const covered = truth.filter((value, i) => Math.abs(value - mean[i]) <= 2 * std[i]);
  return covered.length / truth.length;
}

/** The weighted kernel on each observation. These bumps add up to the posterior mean. */
function kernelBumps({ weights, lengthScale }, xs) {
  return xs.map((centre, i) => {
    return DIAL_POINTS.map((x) => weights[i] * rbf(x, centre, lengthScale));
  });
}

/** Lets the reader add an observation by a click, and drag or remove each one. */
function addObservationGrips(view, panel, points) {
  const press = (x, y) => withObservation(points, [x, y]);
  view.surface([panel], { label: "Add", press });
  points.forEach(([x, y], i) => {
    view.handle(panel, {
      label: `Observation ${i + 1}`,
      x,
      y,
      move: (toX, toY) => ({ points: points.with(i, [toX, toY]) }),
      remove: () => ({ points: points.toSpliced(i, 1) }),
    });
  });
}

export const posterior = {
  compute(state) {
    const [xs, ys] = unzip(state.points);
    const settings = sliderSettings(state);
    const gp = conditionGP(xs, ys, settings);
    const prediction = gp.predict(DIAL_POINTS);
    const truth = evaluate(state, DIAL_POINTS).objective;
    let draws = [];
    if (state.show === "Draws") {
      draws = posteriorDraws(0, POSTERIOR_DRAW_COUNT, DIAL_POINTS, xs, ys, settings);
    }
    return {
      x: DIAL_POINTS,
      ...prediction,
      truth,
      coverage: coverageOf(truth, prediction),
      bumps: kernelBumps(gp, xs),
      draws,
    };
  },

  buttons: {
    "Try where doubt is greatest"(state) {
      const { x, std, truth } = posterior.compute(state);
      const i = argmax(std);
      return withObservation(state.points, [x[i], truth[i]]);
    },
    "Remove the last": ({ points }) => ({ points: points.slice(0, -1) }),
  },

  draw(view, { points, show, truth: showsTruth }, values) {
    const { x, mean, std, truth, coverage, bumps, draws } = values;
    const showsBumps = show === "Bumps";
    const y = showsBumps ? [-60, 60] : [-28, 36];
    const thinCurves = showsBumps ? bumps : draws;
    const panel = dialPanel(view, "Efficiency", { y, height: 270, xlabel: "dial x" });
    if (!showsBumps) drawCredibleInterval(panel, x, { mean, std });
    panel.horizontal(0, "boundary");
    for (const curve of thinCurves) panel.line(x, curve, "thin");
    if (showsTruth) panel.line(x, truth, "truth accent");
    panel.line(x, mean, "thick");
    addObservationGrips(view, panel, points);

    view.key("thick", "posterior mean");
    if (!showsBumps) view.key("band", "± 2 sd");
    if (show !== "Band") view.key("thin", show.toLowerCase());
    if (showsTruth) view.key("truth accent", "truth");

    const count = `Observations: ${points.length}.`;
    if (!showsTruth) return `${count} The largest sd is ${fixed(Math.max(...std))}.`;
    return `${count} The band holds the truth along ${percent(coverage)} of the dial.`;
  },
};

// These two are the ranges of the figure's sliders.
const LENGTH_SCALE_SLIDER = [0.1, 2];
const SD_SLIDER = [2, 50];
const PLOTTED_LENGTH_SCALES = linspace(...LENGTH_SCALE_SLIDER, 191);

// Each curve names the term of the likelihood that it shows, and its style.
const DATA_FIT_CURVE = { term: "dataFit", colour: "purple", dashes: "dashed" };
const PENALTY_CURVE = { term: "penalty", colour: "grey", dashes: "broken" };
const TOTAL_CURVE = { term: "logLikelihood", colour: "", dashes: "" };

const bestFit = memoised((points) => fitGP(...unzip(points)));
const sliderSdOf = (gp) => clamp(Math.sqrt(gp.variance), ...SD_SLIDER);

function likelihoodTerms(gp) {
  return {
    dataFit: gp.dataFit,
    penalty: gp.complexityPenalty,
    logLikelihood: gp.logMarginalLikelihood,
  };
}

/** One term as a curve over the length-scales, with a dot at the present `lengthScale`. */
function drawLikelihoodTerm(panel, { term, colour, dashes }, lengthScale, { now, along }) {
  // This floor is far below the axes, but within what SVG can draw.
  const floor = 10 * panel.y[0] - 1000;
  const curve = along.map((terms) => Math.max(terms[term], floor));
  panel.line(PLOTTED_LENGTH_SCALES, curve, `${colour} ${dashes}`);
  panel.mark(lengthScale, now[term], `dot ${colour}`, 4.5);
  panel.vertical(lengthScale, "cursor");
}

/** The two terms in one panel, beside the log marginal likelihood in another. */
function drawLikelihoodPanels(view, lengthScale, values) {
  const { best } = values;
  const shared = { x: [0, 2], height: view.narrow ? 130 : 170, xlabel: "length-scale ℓ" };
  const [terms, total] = view.row([
    { ...shared, y: [-50, 5], title: "Two terms" },
    { ...shared, y: [best - 15, best + 2], title: "Log likelihood" },
  ]);
  drawLikelihoodTerm(terms, DATA_FIT_CURVE, lengthScale, values);
  drawLikelihoodTerm(terms, PENALTY_CURVE, lengthScale, values);
  drawLikelihoodTerm(total, TOTAL_CURVE, lengthScale, values);
  total.horizontal(best, "boundary");
  view.handle(total, {
    label: "Length-scale on the curve",
    axes: "x",
    x: lengthScale,
    y: best - 13.5,
    move: (x) => ({ length_scale: Math.max(x, LENGTH_SCALE_SLIDER[0]) }),
  });
  view.key("purple dashed", "data fit");
  view.key("grey broken", "complexity penalty");
  view.key("boundary", "best possible");
}

export const likelihood = {
  compute(state) {
    const [xs, ys] = unzip(state.points);
    const settings = sliderSettings(state);
    const gp = conditionGP(xs, ys, settings);
    const along = PLOTTED_LENGTH_SCALES.map((lengthScale) => {
      const alternative = conditionGP(xs, ys, { ...settings, lengthScale });
      return likelihoodTerms(alternative);
    });
    return {
      x: DIAL_POINTS,
      ...gp.predict(DIAL_POINTS),
      now: likelihoodTerms(gp),
      along,
      best: bestFit(state.points).logMarginalLikelihood,
    };
  },

  buttons: {
    "Best sd"({ points, length_scale: lengthScale }) {
      const gp = conditionGP(...unzip(points), { lengthScale });
      return { sd: sliderSdOf(gp) };
    },
    "Best of both"({ points }) {
      const gp = bestFit(points);
      const lengthScale = clamp(gp.lengthScale, ...LENGTH_SCALE_SLIDER);
      return { length_scale: lengthScale, sd: sliderSdOf(gp) };
    },
  },

  draw(view, { points, length_scale: lengthScale }, values) {
    const { x, mean, std, now, best } = values;
    const top = dialPanel(view, "Efficiency", { y: [-25, 35], height: 130, xlabel: "dial x" });
    drawCredibleInterval(top, x, { mean, std });
    top.line(x, mean);
    top.marks(...unzip(points));
    drawLikelihoodPanels(view, lengthScale, values);
    return `Data fit ${fixed(now.dataFit)} and penalty ${fixed(now.penalty)}. ` +
      `With the constant, the log likelihood is ${fixed(now.logLikelihood)}, ` +
      `and the best possible is ${fixed(best)}.`;
  },
};
