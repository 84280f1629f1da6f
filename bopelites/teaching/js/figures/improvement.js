// Figures of expected improvement, and of ordinary Bayesian optimisation.

import { stepwise } from "../../../widgets/js/caching.js";
import { fixed, percent } from "../../../widgets/js/markup.js";
import { clamp, nearestIndex, normalCdf } from "../../../widgets/js/maths.js";
import { fitGP, thompsonSample } from "../gp.js";
import {
  bestUntriedIndex,
  CANDIDATES,
  evaluate,
  expectedImprovement,
  incumbentsOf,
  randomKnots,
  totalErrors,
  truthOf,
} from "../search.js";
import {
  bellCurve,
  dialPanel,
  drawColouredCurve,
  drawCredibleInterval,
  drawElites,
  drawNextTrial,
  intervalKey,
  NEXT_TRIAL_KIND,
  nicheKey,
  POSTERIOR_RANGE,
  scorePanel,
} from "./parts.js";
import { askForGuess, awaitsGuess, markGuess, QUIZ } from "./quiz.js";

const MAX_OUTCOME = 26;
const OUTCOME_AXIS = [0, MAX_OUTCOME];
const INCUMBENT_BOUNDS = [4, 20];

/** The top of an axis that holds still at `usual` until the curve would outgrow it. */
const axisTopFor = (curve, usual) => Math.max(usual, 1.1 * Math.max(...curve));

function outcomePanel(view, title, axisTop, spec) {
  return view.panel({ x: OUTCOME_AXIS, y: [0, axisTop], title, ...spec });
}

export const improvement = {
  compute({ mean, sd, incumbent }) {
    const upside = bellCurve(mean, sd, [incumbent, MAX_OUTCOME]);
    const improvements = upside.values.map((value) => value - incumbent);
    return {
      upside,
      product: improvements.map((value, i) => value * upside.heights[i]),
      chance: normalCdf((mean - incumbent) / sd),
      gain: expectedImprovement(mean, sd, incumbent),
    };
  },

  buttons: {
    "The safe bet": () => ({ mean: 12.2, sd: 0.2, incumbent: 12 }),
    "The long shot": () => ({ mean: 10, sd: 5, incumbent: 12 }),
  },

  draw(view, { mean, sd, incumbent }, { upside, product, chance, gain }) {
    const density = bellCurve(mean, sd, OUTCOME_AXIS);
    const densityTop = axisTopFor(density.heights, 0.15);
    const top = outcomePanel(view, "Probability density", densityTop, { height: 90 });
    top.area(upside.values, 0, upside.heights, "band");
    top.line(density.values, density.heights);

    const middle = outcomePanel(view, "× Improvement", 15, { height: 60 });
    middle.line([0, incumbent, MAX_OUTCOME], [0, 0, MAX_OUTCOME - incumbent], "thick");
    const move = (x) => ({ incumbent: clamp(x, ...INCUMBENT_BOUNDS) });
    view.handle(middle, { label: "Incumbent", axes: "x", x: incumbent, y: 7.5, move });

    const productTop = axisTopFor(product, 0.35);
    const bottom = outcomePanel(view, "= Improvement × density", productTop, {
      height: 120,
      xlabel: "efficiency of the trial",
    });
    bottom.area(upside.values, 0, product, "fill pale accent");
    bottom.line(upside.values, product, "accent");

    for (const panel of [top, middle, bottom]) panel.vertical(incumbent, "dashed");
    view.key("dashed", "incumbent");
    view.key("band", "probability of improvement");
    view.key("fill pale accent", "expected improvement");
    return `The grey area, the probability of beating ${fixed(incumbent)}, is ${
      percent(chance)
    }. ` +
      `The red area, the expected improvement, is ${fixed(gain, 2)}.`;
  },
};

const UCB_STANDARD_DEVIATIONS = 2; // This is the square root of β.

/** Each rule has a `title`, and gives a `score` to every candidate. */
const ACQUISITION_RULES = {
  "EI": {
    title: "expected improvement",
    score: ({ model, best }) => {
      return model.mean.map((mean, i) => expectedImprovement(mean, model.std[i], best));
    },
  },
  "UCB": {
    title: "upper confidence bound",
    score: ({ model }) =>
      model.mean.map((mean, i) => mean + UCB_STANDARD_DEVIATIONS * model.std[i]),
  },
  "Thompson": {
    title: "one posterior sample",
    score: ({ trials, gp }) => {
      const seed = trials.x.length; // Each iteration has a sample of its own.
      return thompsonSample(seed, CANDIDATES, trials.x, trials.objective, gp);
    },
  },
  "Mean only": { title: "posterior mean", score: ({ model }) => model.mean },
  "Doubt only": { title: "posterior sd", score: ({ model }) => model.std },
};

function optimisationStep(state, tried) {
  const trials = evaluate(state, tried);
  const gp = fitGP(tried, trials.objective);
  const model = gp.predict(CANDIDATES);
  const best = Math.max(...trials.objective);
  const scores = ACQUISITION_RULES[state.rule].score({ trials, gp, model, best });
  const next = CANDIDATES[bestUntriedIndex(CANDIDATES, scores, tried)];
  return { tried, trials, model, best, scores, next };
}

const currentOptimisationStep = stepwise(["knots", "boundaries", "rule"], optimisationStep);

export const optimise = {
  ...QUIZ,

  compute(state) {
    const step = currentOptimisationStep(state);
    const truth = truthOf(state);
    const error = totalErrors(truth, step.trials).at(-1);
    return { ...step, truth, error };
  },

  buttons: {
    "New problem": () => ({ knots: randomKnots(), step: 0 }),
  },

  draw(view, state, { trials, model, best, scores, next, truth, error }) {
    const top = dialPanel(view, "Efficiency", { y: POSTERIOR_RANGE, height: 190 });
    drawCredibleInterval(top, CANDIDATES, model);
    if (!awaitsGuess(state)) top.line(CANDIDATES, truth.objective, "truth");
    top.line(CANDIDATES, model.mean);
    top.horizontal(best, "boundary");
    trials.niche.forEach((c, i) => {
      top.mark(trials.x[i], trials.objective[i], `dot edged c${c}`, 4.5);
    });

    view.key("line", "posterior mean");
    intervalKey(view);
    view.key("truth", "truth");
    view.key("boundary", "incumbent");
    nicheKey(view, state.names);

    const title = `Acquisition: ${ACQUISITION_RULES[state.rule].title}`;
    if (awaitsGuess(state)) return askForGuess(view, [top], state, { title, height: 90 });
    const bottom = scorePanel(view, title, scores);
    bottom.area(CANDIDATES, 0, scores, "fill pale");
    if (state.rule === "Thompson") {
      top.line(CANDIDATES, scores, "slim accent");
      view.key("slim accent", "posterior sample");
    }
    drawNextTrial([top, bottom], next);
    view.key(NEXT_TRIAL_KIND, "next trial");
    const verdict = markGuess(view, [top, bottom], state, scores);
    if (verdict) {
      return `The next trial, x = ${fixed(next, 2)}, scores ${fixed(Math.max(...scores), 2)}.` +
        verdict;
    }

    const optimum = Math.max(...truth.objective);
    return `The best so far is ${fixed(best, 2)}, of a possible ${fixed(optimum, 2)}. ` +
      `As an archive, the trials have a total error of ${fixed(error)}.`;
  },
};

export const wrongElite = {
  compute(state) {
    const trials = evaluate(state, state.tried);
    const truth = truthOf(state);
    const model = fitGP(trials.x, trials.objective).predict(CANDIDATES);
    const incumbents = incumbentsOf(trials);
    const chosenNiche = state.options.indexOf(state.elite);
    const eiOver = (c, i) => expectedImprovement(model.mean[i], model.std[i], incumbents[c]);
    const trueGainOver = (c, i) => Math.max(truth.objective[i] - incumbents[c], 0);
    return {
      trials,
      truth,
      model,
      incumbents,
      chosen: CANDIDATES.map((_, i) => eiOver(chosenNiche, i)),
      right: truth.niche.map(eiOver),
      trueGain: truth.niche.map(trueGainOver),
    };
  },

  draw(view, { elite, options, cursor, names }, values) {
    const { trials, truth, model, incumbents } = values;
    const { chosen: chosenEi, right: rightEi, trueGain } = values;
    const c = options.indexOf(elite);
    const top = dialPanel(view, "Efficiency, coloured by true niche", {
      y: POSTERIOR_RANGE,
      height: 160,
    });
    drawCredibleInterval(top, CANDIDATES, model);
    drawColouredCurve(top, CANDIDATES, model.mean, truth.niche);
    top.horizontal(incumbents[c], `dashed c${c}`);
    top.marks(trials.x, trials.objective);
    drawElites(top, trials);

    const bottom = dialPanel(view, "Gain", { y: [0, 20], xlabel: "dial x" });
    bottom.area(CANDIDATES, 0, rightEi, "fill pale");
    bottom.line(CANDIDATES, trueGain, "truth");
    bottom.line(CANDIDATES, chosenEi, `thick c${c}`);
    view.cursor([top, bottom], cursor);

    view.key(`thick c${c}`, `EI over the ${names[c]} elite`);
    view.key("fill pale", "EI over the right elite");
    view.key("truth", "true gain");
    nicheKey(view, names);

    const i = nearestIndex(CANDIDATES, cursor);
    return `x = ${fixed(cursor)} is a ${names[truth.niche[i]]}. ` +
      `EI is ${fixed(chosenEi[i])} over the ${names[c]} elite ` +
      `and ${fixed(rightEi[i])} over the right one. ` +
      `The true gain is ${fixed(trueGain[i])}.`;
  },
};
