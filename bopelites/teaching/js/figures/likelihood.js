// Figures of the marginal likelihood: as a chain of predictions, and as two costs.

import { memoised } from "../../../widgets/js/caching.js";
import { fixed } from "../../../widgets/js/markup.js";
import { clamp, linspace, range, sum, unzip } from "../../../widgets/js/maths.js";
import { conditionGP, fitGP } from "../gp.js";
import {
  bellCurve,
  DIAL_POINTS,
  dialPanel,
  drawBar,
  drawCredibleInterval,
  intervalKey,
  peakDensity,
  sliderSettings,
} from "./parts.js";

const LIKELIHOOD_AXIS = [-25, 35];
const LOG_DENSITY_AXIS = [-10, 4];
const FORECAST_WIDTH = 0.9; // The peak of a forecast's density reaches this far along the dial.
const THINNEST_FORECAST = 0.2; // A density with a smaller sd could not be seen.

/** The forecast of result `i` from those before it, and the log density of what was observed. */
function forecastOf(i, xs, ys, settings) {
  const gp = conditionGP(xs.slice(0, i), ys.slice(0, i), settings);
  const { mean: [mean], std: [std] } = gp.predict([xs[i]]);
  const standardisedError = (ys[i] - mean) / std;
  const logDensity = -(standardisedError ** 2) / 2 - Math.log(std * Math.sqrt(2 * Math.PI));
  return { mean, std, logDensity };
}

/** A forecast's density, on its side at `x`. It points towards the middle of the dial. */
function drawForecast(panel, x, { mean, std }) {
  const shownStd = Math.max(std, THINNEST_FORECAST);
  const { values, heights } = bellCurve(mean, shownStd, LIKELIHOOD_AXIS);
  const direction = x < panel.x[1] / 2 ? 1 : -1;
  const scale = (direction * FORECAST_WIDTH) / peakDensity(shownStd);
  const profile = heights.map((height) => x + scale * height);
  panel.polygon([x, ...profile, x], [values[0], ...values, values.at(-1)], "fill pale accent");
}

function drawLogDensities(view, forecasts, count) {
  const panel = view.panel({
    x: [0.4, count + 0.6],
    y: LOG_DENSITY_AXIS,
    xticks: range(count).map((i) => i + 1),
    height: 120,
    title: "Log density of each result",
    xlabel: "trial",
  });
  panel.horizontal(0, "thin");
  const [floor] = LOG_DENSITY_AXIS;
  forecasts.forEach(({ logDensity }, i) => {
    const isLatest = i === forecasts.length - 1;
    drawBar(panel, i + 1, [0, Math.max(logDensity, floor)], isLatest ? "fill accent" : "fill grey");
    if (logDensity < floor) panel.text(i + 1, floor + 1.5, "↓");
  });
}

/** A very large number is shorter with an exponent. */
function logDensityText(value) {
  return Math.abs(value) < 1e5 ? fixed(value) : value.toExponential(1).replace("-", "−");
}

export const sequence = {
  limits: ({ points }) => ({ step: points.length }),

  compute(state) {
    const [xs, ys] = unzip(state.points);
    const settings = sliderSettings(state);
    const forecasts = range(state.step).map((i) => forecastOf(i, xs, ys, settings));
    const earlier = state.points.slice(0, state.step - 1);
    return {
      x: DIAL_POINTS,
      ...conditionGP(...unzip(earlier), settings).predict(DIAL_POINTS),
      earlier,
      forecasts,
      total: sum(forecasts.map((forecast) => forecast.logDensity)),
    };
  },

  draw(view, { points, step }, { x, mean, std, earlier, forecasts, total }) {
    const [trialX, result] = points[step - 1];
    const forecast = forecasts.at(-1);
    const title = `Efficiency, before trial ${step}`;
    const top = dialPanel(view, title, { y: LIKELIHOOD_AXIS, height: 180, xlabel: "dial x" });
    drawCredibleInterval(top, x, { mean, std });
    top.line(x, mean);
    drawForecast(top, trialX, forecast);
    top.marks(...unzip(earlier));
    top.mark(trialX, result, "dot edged accent", 4.5);
    drawLogDensities(view, forecasts, points.length);

    view.key("dot", "earlier trial");
    intervalKey(view);
    view.key("fill pale accent", "forecast");
    view.key("dot edged accent", "result");
    return `The forecast is ${fixed(forecast.mean)} ± ${fixed(forecast.std)}, ` +
      `and the result of ${fixed(result)} has a log density of ` +
      `${logDensityText(forecast.logDensity)}. The sum so far is ${logDensityText(total)}.`;
  },
};

// These two are the ranges of the figure's sliders.
const LENGTH_SCALE_SLIDER = [0.1, 2];
const SD_SLIDER = [2, 50];
const PLOTTED_LENGTH_SCALES = linspace(...LENGTH_SCALE_SLIDER, 191);

// Each curve names the term of the likelihood that it shows, and its style.
const MISFIT_CURVE = { term: "misfit", colour: "purple", dashes: "dashed" };
const PENALTY_CURVE = { term: "penalty", colour: "grey", dashes: "broken" };
const TOTAL_CURVE = { term: "logLikelihood", colour: "", dashes: "" };

const FAR_BEYOND_AXES = 10_000; // A much larger value would be beyond what SVG can draw.

const bestFit = memoised((points) => fitGP(...unzip(points)));
const sliderSdOf = (gp) => clamp(Math.sqrt(gp.variance), ...SD_SLIDER);

function likelihoodTerms(gp) {
  return {
    misfit: gp.misfit,
    penalty: gp.complexityPenalty,
    logLikelihood: gp.logMarginalLikelihood,
  };
}

/** One term as a curve over the length-scales, with a dot at the present `lengthScale`. */
function drawLikelihoodTerm(panel, { term, colour, dashes }, lengthScale, { now, along }) {
  const curve = along.map((terms) => clamp(terms[term], -FAR_BEYOND_AXES, FAR_BEYOND_AXES));
  panel.line(PLOTTED_LENGTH_SCALES, curve, `${colour} ${dashes}`);
  panel.mark(lengthScale, now[term], `dot ${colour}`, 4.5);
  panel.vertical(lengthScale, "cursor");
}

/** The two terms in one panel, beside the log marginal likelihood in another. */
function drawLikelihoodPanels(view, lengthScale, values) {
  const { best } = values;
  const shared = { x: [0, 2], height: view.narrow ? 130 : 170, xlabel: "length-scale ℓ" };
  const [terms, total] = view.row([
    { ...shared, y: [-5, 50], title: "Two costs" },
    {
      ...shared,
      y: [best - 15, best + 2],
      title: view.narrow ? "log p(y)" : "Log marginal likelihood",
    },
  ]);
  drawLikelihoodTerm(terms, MISFIT_CURVE, lengthScale, values);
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
  view.key("purple dashed", "misfit");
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
    const top = dialPanel(view, "Efficiency", {
      y: LIKELIHOOD_AXIS,
      height: 130,
      xlabel: "dial x",
    });
    drawCredibleInterval(top, x, { mean, std });
    top.line(x, mean);
    top.marks(...unzip(points));
    drawLikelihoodPanels(view, lengthScale, values);
    return `The misfit is ${logDensityText(now.misfit)} ` +
      `and the complexity penalty is ${fixed(now.penalty)}. ` +
      `The log marginal likelihood is ${logDensityText(now.logLikelihood)}, ` +
      `and the best possible is ${fixed(best)}.`;
  },
};
