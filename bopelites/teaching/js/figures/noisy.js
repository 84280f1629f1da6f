// Noisy readings: what the models make of them, and which one to take next.

import { memoised } from "../../../widgets/js/caching.js";
import { fixed } from "../../../widgets/js/markup.js";
import { argmax, clamp, nearestIndex, sum, unzip } from "../../../widgets/js/maths.js";
import { TEXT_CENTRE_TO_BASELINE } from "../../../widgets/js/panel.js";
import { confirmationProbabilities } from "../confirmation.js";
import { conditionGP, unitMatern } from "../gp.js";
import {
  acquisition,
  evaluate,
  expectedImprovement,
  incumbentsOf,
  nicheOf,
  nicheProbabilities,
  predictOutputs,
} from "../search.js";
import {
  COARSE_DIAL_POINTS,
  dialPanel,
  drawColouredCurve,
  drawCredibleInterval,
  drawNamedNiches,
  drawNextTrial,
  drawNicheLayers,
  intervalKey,
  NEXT_TRIAL_KIND,
  NICHE_NAME_MARGIN,
  scorePanel,
} from "./parts.js";

const NOISY_PRIOR = { kernel: unitMatern, mean: 10, variance: 25 };

function noisyGP(xs, ys, noiseStd) {
  const nugget = noiseStd ** 2 / NOISY_PRIOR.variance;
  return conditionGP(xs, ys, { ...NOISY_PRIOR, nugget });
}

const LUCKY_LABEL_GAP = 17; // This many pixels keep the words clear of the handle.

/** Writes beside the lucky reading, on the side that has more room. */
function nameLuckyReading(panel, [x, y]) {
  const isOnTheRight = x > (panel.x[0] + panel.x[1]) / 2;
  const across = panel.pixelX(clamp(x, ...panel.x));
  const baseline = panel.pixelY(y) + TEXT_CENTRE_TO_BASELINE;
  if (isOnTheRight) panel.pixelText(across - LUCKY_LABEL_GAP, baseline, "lucky", "purple end");
  else panel.pixelText(across + LUCKY_LABEL_GAP, baseline, "lucky", "purple");
}

export const noise = {
  compute(state) {
    const readings = [...state.points, state.lucky];
    const [x, y] = unzip(readings);
    const gp = noisyGP(x, y, state.sd);
    return {
      x,
      y,
      believed: gp.predict(x).mean,
      real: evaluate(state, x).objective,
      line: gp.predict(COARSE_DIAL_POINTS),
      truth: evaluate(state, COARSE_DIAL_POINTS),
    };
  },

  buttons: {
    "No noise": () => ({ sd: 0.02 }),
    "The true noise": () => ({ sd: 2 }),
  },

  draw(view, { lucky }, values) {
    const { x, y, believed: means, real: trueValues, line: prediction, truth } = values;
    const bestReading = argmax(y);
    const bestMean = argmax(means);
    const panel = dialPanel(view, "Efficiency", { y: [-9, 27], height: 270, xlabel: "dial x" });
    drawCredibleInterval(panel, COARSE_DIAL_POINTS, prediction);
    panel.line(COARSE_DIAL_POINTS, truth.objective, "truth");
    panel.line(COARSE_DIAL_POINTS, prediction.mean, "thick");
    x.forEach((setting, i) => {
      panel.line([setting, setting], [y[i], means[i]], "thin");
    });
    panel.marks(x, y, "dot grey", 3);
    panel.vertical(x[bestMean], "dashed accent");
    nameLuckyReading(panel, lucky);
    view.handle(panel, {
      label: "The lucky reading",
      x: lucky[0],
      y: lucky[1],
      kind: "purple",
      move: (toX, toY) => ({ lucky: [toX, toY] }),
    });

    view.key("dot grey", "reading");
    view.key("thick", "mean");
    intervalKey(view);
    view.key("truth", "truth");
    view.key("dashed accent", "the model's choice");
    return `The highest reading is ${fixed(y[bestReading])}, ` +
      `at a setting whose true efficiency is ${fixed(trueValues[bestReading])}. ` +
      `The model's choice has a posterior mean of ${fixed(means[bestMean])}, ` +
      `and a true efficiency of ${fixed(trueValues[bestMean])}.`;
  },
};

/** The trials' true outputs, plus their errors. */
function noisyReadings({ knots, boundaries, tried, errors, sd }) {
  const truth = evaluate({ knots, boundaries }, tried);
  return {
    x: tried,
    objective: truth.objective.map((value, i) => value + sd * errors[i][0]),
    feature: truth.feature.map((value, i) => value + sd * errors[i][1]),
  };
}

/** Each trial's predicted niche, and its worth: its mean times the probability of that niche. */
function judge({ objective, feature }, boundaries) {
  const niche = feature.mean.map((mean) => nicheOf(mean, boundaries));
  const worth = niche.map((c, i) => {
    const probabilities = nicheProbabilities(feature.mean[i], feature.std[i], boundaries);
    return probabilities[c] * objective.mean[i];
  });
  return { niche, worth };
}

// Moving the cursor changes none of this, so it is not computed again.
const noisyAcquisition = memoised((knots, boundaries, tried, errors, sd) => {
  const readings = noisyReadings({ knots, boundaries, tried, errors, sd });
  const makeGP = (xs, ys) => noisyGP(xs, ys, sd);
  const posteriors = predictOutputs(readings, COARSE_DIAL_POINTS, makeGP);
  const atTrials = predictOutputs(readings, tried, makeGP);
  const { niche, worth } = judge(atTrials, boundaries);
  const means = atTrials.objective.mean;
  const nicheCount = boundaries.length + 1;
  const bestWorths = incumbentsOf({ objective: worth, niche, nicheCount });
  const bestMeans = incumbentsOf({ objective: means, niche, nicheCount });
  const { chance, ejie } = acquisition(posteriors, bestMeans, boundaries);

  const { objective, feature } = posteriors;
  const confirmation = feature.mean.map((mean, i) => {
    return confirmationProbabilities(mean, feature.std[i], sd, boundaries);
  });
  const hurdles = confirmation.map((row) => row.map((q, c) => bestWorths[c] / q));
  const terms = hurdles.map((row, i) => {
    return row.map((hurdle, c) => {
      return chance[i][c] * expectedImprovement(objective.mean[i], objective.std[i], hurdle);
    });
  });
  const total = terms.map(sum);
  const elites = niche.map((c, i) => ({ c, x: tried[i], mean: means[i] }))
    .filter(({ c }, i) => worth[i] === bestWorths[c]);
  const next = COARSE_DIAL_POINTS[argmax(total)];
  return {
    readings,
    posteriors,
    elites,
    bestWorths,
    chance,
    confirmation,
    hurdles,
    terms,
    total,
    ejie,
    next,
  };
});

const NEGLIGIBLE_PROBABILITY = 0.005; // It would be shown as 0.00.

/** A table of every term of the acquisition at point `i`. */
function tabulateHurdles(view, names, values, i) {
  const { bestWorths, chance, confirmation, hurdles, terms, total } = values;
  const rows = names.map((name, c) => {
    const isPossible = chance[i][c] >= NEGLIGIBLE_PROBABILITY;
    return [
      { text: name, swatch: `c${c}` },
      fixed(bestWorths[c]),
      fixed(chance[i][c], 2),
      isPossible ? fixed(confirmation[i][c], 2) : "",
      isPossible ? fixed(hurdles[i][c]) : "",
      fixed(terms[i][c], 2),
    ];
  });
  const heading = ["niche", "elite's worth", "p", "q", "hurdle", "p × EI"];
  view.table(heading, [...rows, ["sum", "", "", "", "", fixed(total[i], 2)]]);
}

/** The posterior of one output, coloured by predicted niche, with its readings. */
function drawNoisyPosterior(panel, output, { posteriors, readings }, boundaries) {
  const predictedNiche = posteriors.feature.mean.map((value) => nicheOf(value, boundaries));
  drawCredibleInterval(panel, posteriors.x, posteriors[output]);
  drawColouredCurve(panel, posteriors.x, posteriors[output].mean, predictedNiche);
  panel.marks(readings.x, readings[output], "dot grey", 3);
}

export const hurdle = {
  compute({ knots, boundaries, tried, errors, sd }) {
    return noisyAcquisition(knots, boundaries, tried, errors, sd);
  },

  buttons: {
    "Try the best"(state) {
      const { next } = hurdle.compute(state);
      return { tried: [...state.tried, next].slice(0, state.errors.length), cursor: next };
    },
  },

  spent: ({ tried, errors }) => ({ "Try the best": tried.length >= errors.length }),

  draw(view, state, values) {
    const { cursor, boundaries, names } = state;
    const { elites, bestWorths, terms, total, ejie, next } = values;
    const right = NICHE_NAME_MARGIN;
    const top = dialPanel(view, "Efficiency", { right, height: 110 });
    const middle = dialPanel(view, "Speed", { right, height: 130 });
    const scoresToFit = [...total, ...ejie];
    const bottom = scorePanel(view, "Expected rise in worth", scoresToFit, { right, height: 80 });
    drawNoisyPosterior(top, "objective", values, boundaries);
    for (const { c, x, mean } of elites) top.mark(x, mean, `star c${c}`);
    drawNoisyPosterior(middle, "feature", values, boundaries);
    drawNamedNiches(view, middle, state);
    drawNicheLayers(bottom, COARSE_DIAL_POINTS, terms);
    bottom.line(COARSE_DIAL_POINTS, ejie, "thin");
    drawNextTrial([bottom], next);
    view.cursor([top, middle, bottom], cursor);
    tabulateHurdles(view, names, values, nearestIndex(COARSE_DIAL_POINTS, cursor));

    view.key("dot grey", "reading");
    view.key("star grey", "elite");
    view.key("thin", "EJIE");
    view.key(NEXT_TRIAL_KIND, "next");
    return `The elites are worth ${fixed(sum(bestWorths))} in all. ` +
      `The next trial is x = ${fixed(next, 2)}, ` +
      `where EJIE would choose ${fixed(COARSE_DIAL_POINTS[argmax(ejie)], 2)}.`;
  },
};
