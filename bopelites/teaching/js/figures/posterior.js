// The figure of a Gaussian process that has seen data.

import { fixed, percent } from "../../../widgets/js/markup.js";
import { argmax, unzip } from "../../../widgets/js/maths.js";
import { conditionGP, posteriorDraws, rbf } from "../gp.js";
import { evaluate } from "../search.js";
import {
  DIAL_POINTS,
  dialPanel,
  drawCredibleInterval,
  intervalKey,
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
    "Try the most uncertain setting"(state) {
      const { x, std, truth } = posterior.compute(state);
      const i = argmax(std);
      return withObservation(state.points, [x[i], truth[i]]);
    },
    "Remove the last": ({ points }) => ({ points: points.slice(0, -1) }),
  },

  spent: ({ points }) => ({ "Remove the last": points.length === 0 }),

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
    panel.marks(...unzip(points));
    addObservationGrips(view, panel, points);

    view.key("thick", "posterior mean");
    if (!showsBumps) intervalKey(view);
    if (show !== "Band") view.key("thin", showsBumps ? "weighted kernels" : "samples");
    if (showsTruth) view.key("truth accent", "truth");

    const count = `Observations: ${points.length}.`;
    if (!showsTruth) return `${count} The largest posterior sd is ${fixed(Math.max(...std))}.`;
    return `${count} The credible interval covers the truth along ${
      percent(coverage)
    } of the dial.`;
  },
};
