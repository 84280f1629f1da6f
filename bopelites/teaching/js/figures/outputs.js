// Outputs that misbehave: a long tail with its warp, and a jump with its cut.

import { memoised } from "../../../widgets/js/caching.js";
import { fixed, percent } from "../../../widgets/js/markup.js";
import { argmax, average, clamp, linspace, sum } from "../../../widgets/js/maths.js";
import { conditionGP, matern } from "../gp.js";
import { nicheOf, nicheProbabilities } from "../search.js";
import {
  COARSE_DIAL_POINTS,
  DIAL_RANGE,
  dialPanel,
  drawCredibleInterval,
  drawNicheLayers,
  intervalKey,
  nicheKey,
} from "./parts.js";

const CANDIDATE_LENGTH_SCALES = [0.5, 1, 2, 4, 8, 16];

/**
 * The Matérn GP whose length-scale is the likeliest of the candidates. Its prior mean is the mean
 * of `ys`. `distance(a, b, lengthScale)` says how many length-scales apart two points are.
 */
function likeliestMaternGP(xs, ys, distance) {
  const mean = average(ys);
  const gps = CANDIDATE_LENGTH_SCALES.map((lengthScale) => {
    const kernel = (a, b) => matern(distance(a, b, lengthScale));
    return conditionGP(xs, ys, { kernel, lengthScale, mean });
  });
  const scores = gps.map((gp) => gp.logMarginalLikelihood);
  return gps[argmax(scores)];
}

const BAR_HEIGHT_AXIS = [1, 10];
const BAR_HEIGHTS = linspace(...BAR_HEIGHT_AXIS, 181);
const BAR_HEIGHT_SPACING = 0.05;
const DEFLECTION_BOUNDARIES = [0.004, 0.01, 0.03, 0.15];
const STIFFNESS_NAMES = ["Rigid", "Stiff", "Firm", "Springy", "Floppy"];
const BEND_AXIS = [0, 5];
const BENDS = linspace(...BEND_AXIS, 51);

/** The deflection of the chapter's welded beam, when its bar is one inch wide. */
const deflection = (height) => 2.1952 / height ** 3;

/** The warp leaves values well below `width` alone, and is logarithmic well above it. */
const asinhWarp = (y, width) => width * Math.asinh(y / width);

/** A GP of the warped deflections. Each unit of `bend` makes the warp ten times narrower. */
function fitWarped(tried, bend) {
  const width = 10 ** (1 - bend);
  const ys = tried.map(deflection);
  const warped = ys.map((y) => asinhWarp(y, width));
  const distance = (a, b, lengthScale) => Math.abs(a - b) / lengthScale;
  const gp = likeliestMaternGP(tried, warped, distance);

  // The Jacobian turns the likelihood of the warped values into that of the measured ones.
  // Without it, a warp would look better merely for squeezing the values together.
  const logJacobian = -sum(ys.map((y) => Math.log(Math.hypot(1, y / width))));
  const logLikelihood = gp.logMarginalLikelihood + logJacobian;
  return { width, warped, gp, logLikelihood };
}

const fitsAlongBends = memoised((tried) => BENDS.map((bend) => fitWarped(tried, bend)));

const DEFLECTION_TICKS = [0, 0.001, 0.01, 0.1, 1, 2];
const MIN_TICK_GAP_SHARE = 0.11; // As a share of the highest value, this keeps labels apart.

/** As many ticks as have room on the warped scale, each labelled with its unwarped value. */
function warpedTicks(width, highest) {
  const ticks = [];
  let lastPosition = -Infinity;
  for (const value of DEFLECTION_TICKS) {
    const position = asinhWarp(value, width);
    if (position - lastPosition < MIN_TICK_GAP_SHARE * highest) continue;
    ticks.push([position, `${value}`]);
    lastPosition = position;
  }
  return ticks;
}

function drawWarpedModel(view, tried, { width, model, cuts, truth, seen }) {
  const highest = truth[0]; // The lowest bar deflects the most.
  const panel = view.panel({
    x: BAR_HEIGHT_AXIS,
    y: [-0.25 * highest, 1.1 * highest],
    height: 190,
    title: "Deflection, on the warped scale",
    yticks: warpedTicks(width, highest),
  });
  drawCredibleInterval(panel, BAR_HEIGHTS, model);
  for (const boundary of cuts) panel.horizontal(boundary, "boundary");
  panel.line(BAR_HEIGHTS, truth, "truth accent");
  panel.line(BAR_HEIGHTS, model.mean);
  tried.forEach((x, i) => {
    const move = (toX) => ({ tried: tried.with(i, toX) });
    view.handle(panel, { label: `Trial ${i + 1}`, axes: "x", x, y: seen[i], move });
  });
}

/** The niche probabilities as layers, above a strip in the colour of the true niche. */
function drawStiffnessProbabilities(view, { chance, niche }) {
  const panel = view.panel({
    x: BAR_HEIGHT_AXIS,
    y: [-0.25, 1],
    height: 110,
    title: "Niche probabilities",
    xlabel: "height of the bar (inches)",
    yticks: [0, 0.5, 1],
  });
  drawNicheLayers(panel, BAR_HEIGHTS, chance);
  const halfSpacing = BAR_HEIGHT_SPACING / 2;
  const strip = [-0.22, -0.08];
  BAR_HEIGHTS.forEach((x, i) => {
    panel.box([x - halfSpacing, x + halfSpacing], strip, `fill cell c${niche[i]}`);
  });
}

function drawBendLikelihoods(view, bend, values) {
  const { logLikelihood, withJacobian, withoutJacobian } = values;
  const panel = view.panel({
    x: BEND_AXIS,
    y: [Math.min(...withJacobian) - 3, Math.max(...withJacobian) + 15],
    height: 90,
    title: "Log likelihood",
    xlabel: "strength of the warp",
  });
  panel.line(BENDS, withoutJacobian, "grey broken");
  panel.line(BENDS, withJacobian);
  panel.mark(bend, logLikelihood, "dot accent", 5);
}

export const warp = {
  compute({ tried, bend }) {
    const { width, warped, gp, logLikelihood } = fitWarped(tried, bend);
    const applyWarp = (y) => asinhWarp(y, width);
    const model = gp.predict(BAR_HEIGHTS);
    const warpedBoundaries = DEFLECTION_BOUNDARIES.map(applyWarp);
    const chance = model.mean.map((mean, i) => {
      return nicheProbabilities(mean, model.std[i], warpedBoundaries);
    });
    const deflections = BAR_HEIGHTS.map(deflection);
    const niche = deflections.map((value) => nicheOf(value, DEFLECTION_BOUNDARIES));
    const trueNicheProbabilities = niche.map((c, i) => chance[i][c]);
    const fits = fitsAlongBends(tried);
    return {
      x: BAR_HEIGHTS,
      width,
      scale: gp.lengthScale,
      logLikelihood,
      model,
      cuts: warpedBoundaries,
      chance,
      niche,
      truth: deflections.map(applyWarp),
      seen: warped,
      right: average(trueNicheProbabilities),
      withJacobian: fits.map((fit) => fit.logLikelihood),
      withoutJacobian: fits.map((fit) => fit.gp.logMarginalLikelihood),
    };
  },

  buttons: {
    "No warp": () => ({ bend: 0 }),
    "The likeliest"({ tried }) {
      const scores = fitsAlongBends(tried).map((fit) => fit.logLikelihood);
      return { bend: BENDS[argmax(scores)] };
    },
  },

  draw(view, { tried, bend }, values) {
    drawWarpedModel(view, tried, values);
    drawStiffnessProbabilities(view, values);
    drawBendLikelihoods(view, bend, values);

    intervalKey(view);
    view.key("truth accent", "truth");
    view.key("boundary", "boundaries");
    nicheKey(view, STIFFNESS_NAMES);
    view.key("grey broken", "without the Jacobian");

    const { logLikelihood, right: meanProbability } = values;
    const width = Number(values.width.toPrecision(2));
    return `The width w is ${width}, and the log likelihood ${fixed(logLikelihood)}. ` +
      `On average the model gives the true niche a probability of ${percent(meanProbability)}.`;
  },
};

const GAIT_CHANGE = 6.1; // The gait changes at this setting of the dial.
const GAIT_SPEED_JUMP = 9;
const NO_CUT = -1; // A cut below the dial leaves every point on the same side.
const SIDE_LENGTH_SCALE = 0.5;

function gaitSpeed(x) {
  const smooth = 3 + 0.5 * x + 1.5 * Math.sin(x);
  return x > GAIT_CHANGE ? smooth + GAIT_SPEED_JUMP : smooth;
}

/** A GP of the speed, for which the side of the cut, 0 or 1, is a second input. */
function fitWithCut(tried, cut) {
  function distance(a, b, lengthScale) {
    const alongDial = (a - b) / lengthScale;
    const isSameSide = (a > cut) === (b > cut);
    const acrossCut = isSameSide ? 0 : 1 / SIDE_LENGTH_SCALE;
    return Math.hypot(alongDial, acrossCut);
  }
  return likeliestMaternGP(tried, tried.map(gaitSpeed), distance);
}

const likelihoodsAlongCuts = memoised((tried) => {
  return COARSE_DIAL_POINTS.map((cut) => fitWithCut(tried, cut).logMarginalLikelihood);
});

/** The true speed in two pieces, so that no line crosses the jump. */
function drawGaitSpeed(panel) {
  const before = COARSE_DIAL_POINTS.filter((x) => x <= GAIT_CHANGE);
  const after = COARSE_DIAL_POINTS.filter((x) => x > GAIT_CHANGE);
  panel.line(before, before.map(gaitSpeed), "truth accent");
  panel.line(after, after.map(gaitSpeed), "truth accent");
}

export const jump = {
  compute({ tried, cut, split }) {
    const gp = fitWithCut(tried, split ? cut : NO_CUT);
    return {
      x: COARSE_DIAL_POINTS,
      model: gp.predict(COARSE_DIAL_POINTS),
      scale: gp.lengthScale,
      now: gp.logMarginalLikelihood,
      uncut: fitWithCut(tried, NO_CUT).logMarginalLikelihood,
      along: likelihoodsAlongCuts(tried),
    };
  },

  draw(view, { tried, cut, split }, { x, model, scale, now, uncut, along }) {
    const top = dialPanel(view, "Speed", { y: [0, 22], height: 210 });
    drawCredibleInterval(top, x, model);
    drawGaitSpeed(top);
    top.line(x, model.mean);
    top.marks(tried, tried.map(gaitSpeed));

    const bottom = dialPanel(view, "Log likelihood of a cut here", {
      y: [Math.min(...along) - 3, Math.max(...along) + 3],
      height: 100,
      xlabel: "dial x",
    });
    bottom.line(x, along);
    bottom.horizontal(uncut, "boundary");

    const cutKind = split ? "dashed purple" : "hair purple";
    top.vertical(cut, cutKind);
    bottom.vertical(cut, cutKind);
    const move = (toX) => ({ cut: clamp(toX, ...DIAL_RANGE), split: true });
    view.handle(top, { label: "The cut", axes: "x", kind: "purple", x: cut, y: 20.5, move });

    view.key("line", "mean");
    intervalKey(view);
    view.key("truth accent", "truth");
    view.key("boundary", "no cut");
    return `The likeliest length-scale is ${scale}, with a log likelihood of ${fixed(now)}. ` +
      `The sd averages ${fixed(average(model.std), 2)}.`;
  },
};
