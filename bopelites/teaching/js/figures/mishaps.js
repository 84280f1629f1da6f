// What the models predict after a pending trial and after a failure.

import { memoised, stepwise } from "../../../widgets/js/caching.js";
import { fixed, percent } from "../../../widgets/js/markup.js";
import { clamp, normalCdf } from "../../../widgets/js/maths.js";
import { conditionGP, fitGP, unitMatern } from "../gp.js";
import {
  acquisition,
  bestUntriedIndex,
  CANDIDATES,
  evaluate,
  incumbentsOf,
  nicheOf,
} from "../search.js";
import {
  COARSE_DIAL_POINTS,
  credibleInterval,
  DIAL_RANGE,
  dialPanel,
  drawCredibleInterval,
  drawNextTrial,
  drawNicheLayers,
  drawPosterior,
  intervalKey,
  NEXT_TRIAL_KIND,
  nicheKey,
  POSTERIOR_RANGE,
  scorePanel,
} from "./parts.js";

/**
 * The kriging believer, which fantasises that trials at `fantasyXs` came out as predicted.
 * Returns both posteriors at `points` as `posteriors`, and the fantasised outputs as `fantasies`.
 */
function fantasise(trials, fantasyXs, points) {
  const posteriors = { x: points };
  const fantasies = {};
  for (const output of ["objective", "feature"]) {
    const gp = fitGP(trials.x, trials[output]);
    fantasies[output] = gp.predict(fantasyXs).mean;
    const xs = [...trials.x, ...fantasyXs];
    const ys = [...trials[output], ...fantasies[output]];
    // A fantasy is not evidence, so the hyperparameters are not fitted again.
    const { lengthScale, variance } = gp;
    const believer = conditionGP(xs, ys, { lengthScale, variance });
    posteriors[output] = believer.predict(points);
  }
  return { posteriors, fantasies };
}

const MAX_PENDING = 6; // The state allows no more.

/** The posteriors and EJIE when the pending trials are fantasised, and may become incumbents. */
function ejieWithPending(trials, pendingXs, boundaries) {
  const { posteriors, fantasies } = fantasise(trials, pendingXs, CANDIDATES);
  const guessedNiches = fantasies.feature.map((value) => nicheOf(value, boundaries));
  const incumbents = incumbentsOf({
    objective: [...trials.objective, ...fantasies.objective],
    niche: [...trials.niche, ...guessedNiches],
    nicheCount: trials.nicheCount,
  });
  return { posteriors, fantasies, ...acquisition(posteriors, incumbents, boundaries) };
}

function addPendingHandles(view, panel, pendingXs, fantasies) {
  pendingXs.forEach((x, k) => {
    view.handle(panel, {
      label: `Pending trial ${k + 1}`,
      axes: "x",
      x,
      y: fantasies.objective[k],
      move: (toX) => ({ pending: pendingXs.with(k, toX) }),
    });
  });
}

const beforePending = memoised((knots, boundaries, tried) => {
  const trials = evaluate({ knots, boundaries }, tried);
  return { trials, before: ejieWithPending(trials, [], boundaries) };
});

export const pending = {
  compute(state) {
    const { trials, before } = beforePending(state.knots, state.boundaries, state.tried);
    const after = ejieWithPending(trials, state.pending, state.boundaries);
    const taken = [...state.tried, ...state.pending];
    const next = CANDIDATES[bestUntriedIndex(CANDIDATES, after.ejie, taken)];
    return { trials, before, after, next };
  },

  buttons: {
    "Ask for another"(state) {
      const { next } = pending.compute(state);
      return { pending: [...state.pending, next].slice(0, MAX_PENDING) };
    },
    "Cancel the last": (state) => ({ pending: state.pending.slice(0, -1) }),
  },

  spent: (state) => ({
    "Ask for another": state.pending.length >= MAX_PENDING,
    "Cancel the last": state.pending.length === 0,
  }),

  draw(view, state, { trials, before, after, next }) {
    const top = dialPanel(view, "Efficiency", { y: POSTERIOR_RANGE, height: 200 });
    for (const curve of credibleInterval(before.posteriors.objective)) {
      top.line(CANDIDATES, curve, "boundary");
    }
    drawPosterior(top, "objective", { posteriors: after.posteriors, trials }, state.boundaries);
    addPendingHandles(view, top, state.pending, after.fantasies);

    const scoresToFit = [...before.ejie, ...after.ejie];
    const bottom = scorePanel(view, "EJIE", scoresToFit, { height: 120 });
    drawNicheLayers(bottom, CANDIDATES, after.constrained);
    bottom.line(CANDIDATES, before.ejie, "boundary");
    drawNextTrial([top, bottom], next);

    intervalKey(view);
    view.key("boundary", "with none pending");
    view.key(NEXT_TRIAL_KIND, "next");
    nicheKey(view, state.names);

    const highest = Math.max(...after.ejie);
    return `With ${state.pending.length} pending, ` +
      `the highest EJIE is ${fixed(highest)}, at x = ${fixed(next, 2)}.`;
  },
};

/** One step of a search whose EJIE is weighted by a power of the probability of success. */
function cautiousStep(state, tried) {
  const points = COARSE_DIAL_POINTS;
  const [lowerEdge, upperEdge] = state.falls;
  const fallsAt = (x) => lowerEdge < x && x < upperEdge;
  const fell = tried.filter(fallsAt);
  const worked = tried.filter((x) => !fallsAt(x));

  // A fit needs two results. The ends of the dial never fail, so they can stand in.
  const trials = evaluate(state, worked.length > 1 ? worked : DIAL_RANGE);
  const { posteriors } = fantasise(trials, fell, points);
  const { ejie } = acquisition(posteriors, incumbentsOf(trials), state.boundaries);

  // A third GP models success as +1 and a fall as −1. Success is its being above zero.
  const signs = tried.map((x) => (fallsAt(x) ? -1 : 1));
  const successGP = conditionGP(tried, signs, { kernel: unitMatern, variance: 1 });
  const model = successGP.predict(points);
  const chance = model.mean.map((mean, i) => normalCdf(mean / model.std[i]));

  const weight = chance.map((probability) => probability ** state.power);
  const scores = ejie.map((value, i) => value * weight[i]);
  const next = points[bestUntriedIndex(points, scores, tried)];
  return { tried, signs, fell, model, chance, weight, ejie, scores, next };
}

function drawSuccessModel(panel, { tried, signs, model }) {
  drawCredibleInterval(panel, COARSE_DIAL_POINTS, model);
  panel.horizontal(0, "boundary");
  panel.line(COARSE_DIAL_POINTS, model.mean);
  tried.forEach((x, i) => {
    const kind = signs[i] > 0 ? "dot" : "dot accent";
    panel.mark(x, signs[i], kind);
  });
}

const MIN_FALLS_WIDTH = 0.1;

/** The interval where the robot falls, with its lower (0) or upper (1) edge moved towards `x`. */
function moveFallEdge([lower, upper], edge, x) {
  const [dialLow, dialHigh] = DIAL_RANGE;
  if (edge === 0) return [clamp(x, dialLow, upper - MIN_FALLS_WIDTH), upper];
  return [lower, clamp(x, lower + MIN_FALLS_WIDTH, dialHigh)];
}

function addFallHandles(view, panel, falls) {
  ["Lower", "Upper"].forEach((name, k) => {
    view.handle(panel, {
      label: `${name} edge of the falls`,
      axes: "x",
      kind: "accent",
      x: falls[k],
      y: -3.7,
      move: (x) => ({ falls: moveFallEdge(falls, k, x) }),
    });
  });
}

export const failure = {
  compute: stepwise(["knots", "boundaries", "falls", "power"], cautiousStep),

  draw(view, { falls }, values) {
    const { tried, fell, chance, weight, ejie, scores, next } = values;
    const points = COARSE_DIAL_POINTS;
    const top = dialPanel(view, "Success is +1, and a fall is −1", { y: [-4.4, 2.4], height: 120 });
    const middle = dialPanel(view, "Probability of success, p", { y: [0, 1.05], height: 80 });
    const bottom = scorePanel(view, "EJIE", ejie);
    const panels = [top, middle, bottom];
    for (const panel of panels) panel.box(falls, panel.y, "band accent");
    drawSuccessModel(top, values);
    middle.area(points, 0, weight, "fill pale");
    middle.line(points, chance);
    bottom.area(points, 0, scores, "fill pale");
    bottom.line(points, ejie);
    drawNextTrial(panels, next);
    addFallHandles(view, top, falls);

    view.key("band accent", "where it falls");
    view.key("fill pale", "with p to the power γ");
    view.key(NEXT_TRIAL_KIND, "next");

    const nextChance = chance[points.indexOf(next)];
    return `${fell.length} of ${tried.length} trials have ended in a fall. ` +
      `The next has a probability of success of ${percent(nextChance)}.`;
  },
};
