// Figures of EJIE, the expected joint improvement of elites.

import { memoised } from "../../../widgets/js/caching.js";
import { fixed } from "../../../widgets/js/markup.js";
import { argmax, clamp, nearestIndex } from "../../../widgets/js/maths.js";
import {
  acquisition,
  bestUntriedIndex,
  CANDIDATES,
  evaluate,
  incumbentsOf,
  predictOutputs,
  truthOf,
} from "../search.js";
import {
  addBoundaryHandles,
  bellCurve,
  bellPieces,
  dialPanel,
  drawBar,
  drawNamedNiches,
  drawNextTrial,
  drawNicheLayers,
  drawPosterior,
  intervalKey,
  NEXT_TRIAL_KIND,
  NICHE_NAME_MARGIN,
  nicheBarPanel,
  peakDensity,
  POSTERIOR_RANGE,
  scorePanel,
} from "./parts.js";

// The fit does not depend on the boundaries, so dragging one does not repeat it.
const fittedPosteriors = memoised((knots, tried) => {
  const trials = evaluate({ knots, boundaries: [] }, tried);
  return predictOutputs(trials);
});

/**
 * The posteriors and EJIE, with the changes that a figure lets the reader make.
 *
 * `state.pretend` replaces some of the incumbents, and `state.doubt` multiplies the posterior
 * standard deviation of the feature.
 */
function computeEjie({ knots, tried, boundaries, pretend, doubt }) {
  return ejieTerms(knots, tried, boundaries, pretend, doubt);
}

const ejieTerms = memoised((knots, tried, boundaries, pretend = [], uncertaintyShare = 1) => {
  const trials = evaluate({ knots, boundaries }, tried);
  const fitted = fittedPosteriors(knots, tried);
  const std = fitted.feature.std.map((value) => uncertaintyShare * value);
  const posteriors = { ...fitted, feature: { ...fitted.feature, std } };
  const incumbents = incumbentsOf(trials).map((value, c) => pretend[c] ?? value);
  const terms = acquisition(posteriors, incumbents, boundaries);
  const next = bestUntriedIndex(CANDIDATES, terms.ejie, tried);
  return { trials, posteriors, incumbents, ...terms, next };
});

const SMALLEST_VISIBLE_STD = 0.1; // A thinner density could not be seen.

/** A density on its side, scaled so that its peak fills the panel. */
function drawSideways(panel, { values, heights }, std, kind) {
  const widths = heights.map((height) => height / peakDensity(std));
  const xs = [0, ...widths, 0];
  const ys = [values[0], ...values, values.at(-1)];
  panel.polygon(xs, ys, kind);
}

const densityPanel = (view, panel) => view.sidePanel(panel, { x: [0, 1.05], title: "at cursor" });

/** The objective's density at point `i`, crossed by each niche's incumbent. */
function drawObjectiveDensity(panel, objective, i, incumbents) {
  const std = Math.max(objective.std[i], SMALLEST_VISIBLE_STD);
  const curve = bellCurve(objective.mean[i], std, POSTERIOR_RANGE);
  drawSideways(panel, curve, std, "fill pale");
  incumbents.forEach((value, c) => panel.horizontal(value, `c${c}`));
}

/** The feature's density at point `i`, coloured by niche. */
function drawFeatureDensity(panel, feature, i, boundaries) {
  const std = Math.max(feature.std[i], SMALLEST_VISIBLE_STD);
  const pieces = bellPieces(feature.mean[i], std, POSTERIOR_RANGE, boundaries);
  pieces.forEach((piece, c) => drawSideways(panel, piece, std, `fill c${c}`));
}

/** A table of every term of EJIE at point `i`. */
function tabulateTerms(view, names, { incumbents, chance, gain, constrained, ejie }, i) {
  const heading = ["niche", "incumbent", "P", "EI", "P × EI"];
  const rows = names.map((name, c) => [
    { text: name, swatch: `c${c}` },
    fixed(incumbents[c]),
    fixed(chance[i][c], 2),
    fixed(gain[i][c], 2),
    fixed(constrained[i][c], 2),
  ]);
  const total = ["EJIE", "", "", "", fixed(ejie[i], 2)];
  view.table(heading, [...rows, total]);
}

const predictionText = ({ mean, std }, i) => `${fixed(mean[i])} ± ${fixed(std[i])}`;

export const sweep = {
  compute: computeEjie,

  draw(view, { cursor, boundaries, names }, values) {
    const { posteriors, incumbents, constrained, ejie } = values;
    const right = view.narrow ? 72 : 130;
    const modelSpec = { y: POSTERIOR_RANGE, right, height: 130 };
    const top = dialPanel(view, "Efficiency", modelSpec);
    const middle = dialPanel(view, "Speed", modelSpec);
    const bottom = scorePanel(view, "EJIE", ejie, { right, height: 70 });
    drawPosterior(top, "objective", values, boundaries);
    drawPosterior(middle, "feature", values, boundaries);
    for (const boundary of boundaries) middle.horizontal(boundary, "boundary");
    drawNicheLayers(bottom, CANDIDATES, constrained);
    view.cursor([top, middle, bottom], cursor);

    const i = nearestIndex(CANDIDATES, cursor);
    drawObjectiveDensity(densityPanel(view, top), posteriors.objective, i, incumbents);
    drawFeatureDensity(densityPanel(view, middle), posteriors.feature, i, boundaries);
    tabulateTerms(view, names, values, i);

    const efficiency = predictionText(posteriors.objective, i);
    const speed = predictionText(posteriors.feature, i);
    return `At x = ${fixed(cursor)}, the efficiency is ${efficiency} ` +
      `and the speed is ${speed}, so EJIE is ${fixed(ejie[i], 2)}.`;
  },
};

/**
 * Draws the posterior of speed above EJIE, and returns the panel of speed. The axis of EJIE
 * reaches at least `minAxisTop`, so that it holds still while the reader makes changes.
 */
function drawSpeedAndEjie(view, state, values, { minAxisTop }) {
  const right = NICHE_NAME_MARGIN;
  const top = dialPanel(view, "Speed", { right, height: 180 });
  drawPosterior(top, "feature", values, state.boundaries);
  drawNamedNiches(view, top, state);

  const scoresToFit = [minAxisTop, ...values.ejie];
  const bottom = scorePanel(view, "EJIE", scoresToFit, { right, height: 120 });
  drawNicheLayers(bottom, CANDIDATES, values.constrained);
  drawNextTrial([top, bottom], CANDIDATES[values.next]);
  intervalKey(view);
  view.key(NEXT_TRIAL_KIND, "highest EJIE");
  return top;
}

/** A bar for each incumbent, with a handle that replaces it by a pretended value. */
function drawIncumbentBars(view, incumbents, { pretend, names }) {
  const bars = nicheBarPanel(view, names, {
    y: [-3, 21],
    right: NICHE_NAME_MARGIN,
    height: 90,
    title: "Each elite's efficiency",
  });
  incumbents.forEach((incumbent, c) => {
    drawBar(bars, c, [0, incumbent], `fill c${c}`);
    const label = `${names[c]} elite`;
    const move = (_, y) => ({ pretend: pretend.with(c, clamp(y, 0, 20)) });
    view.handle(bars, { label, axes: "y", x: c, y: incumbent, move, step: 0.5 });
  });
}

export const stack = {
  compute: computeEjie,

  buttons: {
    "Reset": ({ pretend }, start) => ({
      pretend: pretend.map(() => null),
      boundaries: start.boundaries,
    }),
  },

  draw(view, state, values) {
    const { incumbents, constrained, ejie, next } = values;
    drawIncumbentBars(view, incumbents, state);
    const speedPanel = drawSpeedAndEjie(view, state, values, { minAxisTop: 8 });
    addBoundaryHandles(view, speedPanel, state);

    const terms = constrained[next];
    const c = argmax(terms);
    return `EJIE is highest at x = ${fixed(CANDIDATES[next])}. ` +
      `Of its ${fixed(ejie[next])}, ${fixed(terms[c])} comes from ${state.names[c]}.`;
  },
};

export const doubt = {
  compute(state) {
    const values = computeEjie(state);
    const { next, incumbents } = values;
    const truth = truthOf(state);
    const trueNiche = truth.niche[next];
    const trueGain = Math.max(truth.objective[next] - incumbents[trueNiche], 0);
    return { ...values, truth, trueNiche, trueGain };
  },

  draw(view, state, values) {
    const { truth, ejie, next, trueNiche, trueGain } = values;
    const speedPanel = drawSpeedAndEjie(view, state, values, { minAxisTop: 20 });
    speedPanel.line(CANDIDATES, truth.feature, "truth");
    view.key("truth", "true speed");
    return `The next trial is x = ${fixed(CANDIDATES[next])}, ` +
      `for an expected gain of ${fixed(ejie[next])}. ` +
      `It lands in ${state.names[trueNiche]} and gains ${fixed(trueGain)}.`;
  },
};
