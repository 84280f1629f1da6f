// Figures that replay runs of the three algorithms. The library supplies the points that each
// one tried, and the models, acquisitions and errors are worked out here from those.

import { memoised } from "../../../widgets/js/caching.js";
import { fixed } from "../../../widgets/js/markup.js";
import { argmax, average, range, sum } from "../../../widgets/js/maths.js";
import { tickText } from "../../../widgets/js/panel.js";
import {
  acquisition,
  ALGORITHMS,
  CANDIDATES,
  eliteIndices,
  evaluate,
  incumbentsOf,
  predictOutputs,
  STARTING_TRIALS,
  totalErrors,
} from "../search.js";
import { closeUpSpec, drawCloseUp } from "./closeup.js";
import {
  dialPanel,
  drawColouredCurve,
  drawElites,
  drawMissedOptima,
  drawNamedNiches,
  drawNextTrial,
  drawNicheLayers,
  drawPosterior,
  intervalKey,
  missedOptimaKey,
  NEXT_TRIAL_KIND,
  NICHE_NAME_MARGIN,
  nicheKey,
  scorePanel,
} from "./parts.js";
import { askForGuess, awaitsGuess, markGuess, QUIZ, sayHidden } from "./quiz.js";

const ALGORITHM_KINDS = ["line", "purple dashed", "grey broken"]; // In the order of ALGORITHMS.
const SMALL_ERROR = 0.01;
const NEGLIGIBLE_GAIN = 0.0005; // An acquisition below this cannot be seen in its panel.

/** The truth, and each run's total error at every iteration. */
function scoreRuns(knots, boundaries, runs) {
  const truth = evaluate({ knots, boundaries }, CANDIDATES);
  const errors = runs.map((run) => {
    const trials = evaluate({ knots, boundaries }, run);
    return totalErrors(truth, trials).slice(STARTING_TRIALS);
  });
  return { truth, errors };
}

const memoisedScoreRuns = memoised(scoreRuns);
const scoredRuns = ({ knots, boundaries, runs }) => memoisedScoreRuns(knots, boundaries, runs);

/** The points that a run has tried after `step` iterations. */
const triedAfter = (run, step) => run.slice(0, STARTING_TRIALS + step);

/** The iteration at which a run's archive is perfect, or else its last. */
function finalStep(errors) {
  if (errors.includes(0)) return errors.indexOf(0);
  return errors.length - 1;
}

function errorText(error) {
  if (error === 0) return "0";
  if (error < SMALL_ERROR) return `under ${SMALL_ERROR}`;
  return fixed(error, 2);
}

/** The niche whose turn it is at an iteration, or null for BOP-Elites, which takes no turns. */
function targetNicheAt(algorithmName, step, nicheCount) {
  if (algorithmName === "BOP-Elites") return null;
  return step % nicheCount;
}

/** Whether the models see trial `i`. Independent keeps each niche's trials from the others. */
function isSeen(algorithmName, targetNiche, i, nicheCount) {
  if (algorithmName !== "Independent") return true;
  if (i < STARTING_TRIALS) return true;
  return targetNicheAt(algorithmName, i - STARTING_TRIALS, nicheCount) === targetNiche;
}

/** The constrained EIs that the acquisition counts: the target niche's, or all if there is none. */
function countedTerms(constrained, targetNiche) {
  if (targetNiche === null) return constrained;
  const keepTarget = (value, c) => (c === targetNiche ? value : 0);
  return constrained.map((row) => row.map(keepTarget));
}

function drawModelAndTruth(panel, output, values, boundaries, showsTruth) {
  const { truth, unseen } = values;
  if (showsTruth) panel.line(CANDIDATES, truth[output], "truth");
  drawPosterior(panel, output, values, boundaries);
  const unseenPoints = unseen.x.map((x, i) => [x, unseen[output][i]]);
  panel.signs(unseenPoints, "cross", "outline slim", 3);
}

function algorithmKey(view, hasUnseenTrials) {
  intervalKey(view);
  view.key("truth", "truth");
  view.key("dot", "trial");
  view.key("star grey", hasUnseenTrials ? "elite, as far as it knows" : "elite");
  if (hasUnseenTrials) view.signKey("cross", "outline slim", "another niche's trial, not seen");
}

/** The posteriors and the constrained EIs at one step of a run. */
const algorithmStep = memoised((knots, boundaries, runs, algorithmName, step) => {
  const problem = { knots, boundaries };
  const k = ALGORITHMS.indexOf(algorithmName);
  const { truth, errors } = scoredRuns({ ...problem, runs });
  const { nicheCount } = truth;
  const targetNiche = targetNicheAt(algorithmName, step, nicheCount);

  const tried = triedAfter(runs[k], step);
  const seen = tried.filter((_, i) => isSeen(algorithmName, targetNiche, i, nicheCount));
  const unseen = tried.filter((_, i) => !isSeen(algorithmName, targetNiche, i, nicheCount));
  const trials = evaluate(problem, seen);

  const posteriors = predictOutputs(trials);
  const terms = acquisition(posteriors, incumbentsOf(trials), boundaries);
  const constrained = countedTerms(terms.constrained, targetNiche);
  const isFinished = step >= finalStep(errors[k]);
  return {
    truth,
    trials,
    unseen: evaluate(problem, unseen),
    posteriors,
    turn: targetNiche,
    constrained,
    scores: constrained.map(sum),
    error: errors[k][step],
    last: tried.at(-1),
    next: isFinished ? null : runs[k][tried.length],
  };
});

/** A close-up around the `next` trial, or around the last one if that is null. */
function addTrialCloseUp(view, overview, { truth, trials, last }, next) {
  const title = `True efficiency near the ${next === null ? "last" : "next"} trial`;
  const spec = closeUpSpec(truth, next ?? last);
  const panel = view.panel({ ...spec, title, right: NICHE_NAME_MARGIN });
  drawCloseUp(panel, overview, truth, trials);
  if (next !== null) drawNextTrial([panel], next);
  missedOptimaKey(view);
}

export const algorithm = {
  ...QUIZ,

  limits(state) {
    const k = ALGORITHMS.indexOf(state.algorithm);
    const { errors } = scoredRuns(state);
    return { step: finalStep(errors[k]) };
  },

  compute(state) {
    return algorithmStep(state.knots, state.boundaries, state.runs, state.algorithm, state.step);
  },

  draw(view, state, values) {
    const { boundaries, names, step } = state;
    const { unseen, turn, constrained, scores, error, next } = values;
    const right = NICHE_NAME_MARGIN;
    const top = dialPanel(view, "Efficiency", { y: [-8, 28], right, height: 130 });
    const middle = dialPanel(view, "Speed", { right, height: 130 });
    const isAsking = next !== null && awaitsGuess(state); // The truth would give the answer away.
    drawModelAndTruth(top, "objective", values, boundaries, !isAsking);
    drawModelAndTruth(middle, "feature", values, boundaries, !isAsking);
    drawNamedNiches(view, middle, state);

    const title = turn === null ? "EJIE" : `Constrained EI of ${names[turn]}`;
    algorithmKey(view, unseen.x.length > 0);
    if (isAsking) {
      const question = askForGuess(view, [top, middle], state, { title, right, height: 80 });
      const { height } = closeUpSpec(values.truth, values.last);
      const blank = { title: "True efficiency near the next trial", xticks: [], yticks: [] };
      sayHidden(dialPanel(view, "", { ...blank, height, right }));
      return question;
    }
    const bottom = scorePanel(view, title, scores, { right, height: 80 });
    drawNicheLayers(bottom, CANDIDATES, constrained);
    if (Math.max(...scores) < NEGLIGIBLE_GAIN) {
      bottom.text(average(bottom.x), average(bottom.y), "no gain is expected", "middle grey");
    }
    addTrialCloseUp(view, top, values, next);

    const iterations = step === 1 ? "iteration" : "iterations";
    const progress = `After ${step} ${iterations} the total error is ${errorText(error)}`;
    if (next === null) {
      if (error === 0) return `${progress}: the archive is perfect.`;
      return `${progress}, and the budget is spent.`;
    }

    // A run that the reader supplies may try a point that is not among the candidates.
    const expectedGain = scores[CANDIDATES.indexOf(next)] ?? Math.max(...scores);
    drawNextTrial([top, middle, bottom], next);
    bottom.mark(next, expectedGain, "dot accent");
    view.key(NEXT_TRIAL_KIND, "next trial");
    const verdict = markGuess(view, [top, middle, bottom], state, scores);
    return `${progress}. The next trial is x = ${fixed(next, 2)}, ` +
      `for an expected gain of ${errorText(expectedGain)}.${verdict}`;
  },
};

/** Errors are drawn on a scale that is logarithmic above SMALL_ERROR, and has a place for zero. */
const onErrorScale = (error) => Math.asinh(error / SMALL_ERROR);
const ERROR_AXIS = [-0.4, onErrorScale(110)];
const ERROR_TICKS = [0, 0.1, 1, 10, 100].map((error) => [onErrorScale(error), tickText(error)]);

function errorPanelSpec(errors, height, title) {
  const lastStep = errors[0].length - 1;
  return {
    x: [0, lastStep],
    y: ERROR_AXIS,
    yticks: ERROR_TICKS,
    height,
    title,
    xlabel: "iteration",
  };
}

function drawErrorCurves(view, panel, errors) {
  errors.forEach((curve, k) => {
    const steps = range(curve.length);
    panel.line(steps, curve.map(onErrorScale), ALGORITHM_KINDS[k]);
    view.key(ALGORITHM_KINDS[k], ALGORITHMS[k]);
  });
}

/** A panel for each of the named algorithms, with its trials on the true objective. */
function drawTrialPanels(view, names, { truth, trials }, spec) {
  return names.map((name, k) => {
    const isLast = k === names.length - 1;
    const xlabel = isLast ? "dial x" : undefined;
    const panel = dialPanel(view, `${name}: efficiency`, { ...spec, xlabel });
    drawColouredCurve(panel, truth.x, truth.objective, truth.niche);
    panel.dots(trials[k].x, trials[k].objective, "dot", 2.5);
    drawMissedOptima(panel, truth, trials[k]);
    drawElites(panel, trials[k]);
    return panel;
  });
}

function trialPanelKey(view, state) {
  view.key("dot", "trial");
  view.key("star grey", "elite");
  missedOptimaKey(view);
  nicheKey(view, state.names);
}

function standingText(errors, step) {
  if (errors[step]) return errorText(errors[step]);
  return `perfect after ${finalStep(errors)}`;
}

export const race = {
  limits(state) {
    const finalSteps = scoredRuns(state).errors.map(finalStep);
    return { step: Math.max(...finalSteps) };
  },

  compute(state) {
    const { truth, errors } = scoredRuns(state);
    const trials = state.runs.map((run, k) => {
      const step = Math.min(state.step, finalStep(errors[k]));
      return evaluate(state, triedAfter(run, step));
    });
    return { truth, errors, trials };
  },

  draw(view, state, values) {
    const { step } = state;
    const { errors } = values;
    drawTrialPanels(view, ALGORITHMS, values, { y: [-3, 22], height: 76 });
    const bottom = view.panel(errorPanelSpec(errors, 100, "Total error"));
    const errorsSoFar = errors.map((curve) => curve.slice(0, step + 1));
    drawErrorCurves(view, bottom, errorsSoFar);
    errorsSoFar.forEach((curve) => bottom.mark(curve.length - 1, onErrorScale(curve.at(-1))));
    trialPanelKey(view, state);

    const standings = ALGORITHMS.map((name, k) => `${name} ${standingText(errors[k], step)}`);
    return `Total error: ${standings.join(", ")}.`;
  },
};

const BOP_ELITES_INDEX = ALGORITHMS.indexOf("BOP-Elites");
const CLICK_TOLERANCE_PIXELS = 1.5; // A click is only known to the nearest pixel.

const scoredProblems = memoised((knots, boundaries, runs) => {
  return knots.map((problemKnots, i) => scoreRuns(problemKnots, boundaries, runs[i]));
});

/** The indices of the points nearest to a click. There are several if they lie on one another. */
function pointsUnderClick(panel, points, clickX, clickY) {
  const distances = points.map(([x, y]) => {
    const across = panel.pixelX(x) - panel.pixelX(clickX);
    const down = panel.pixelY(y) - panel.pixelY(clickY);
    return Math.hypot(across, down);
  });
  const reach = Math.min(...distances) + CLICK_TOLERANCE_PIXELS;
  return range(points.length).filter((i) => distances[i] <= reach);
}

/** Each problem as a point, which the reader can press to choose it. */
function drawErrorScatter(view, panel, pairs, chosen) {
  const points = pairs.map((errors) => errors.map(onErrorScale));
  panel.line(ERROR_AXIS, ERROR_AXIS, "boundary");
  for (const point of points) panel.mark(...point, "dot pale", 4);
  panel.mark(...points[chosen], "ring accent", 7);

  // Pressing again goes on to the next of the points that lie on one another.
  function press(x, y) {
    const pile = pointsUnderClick(panel, points, x, y);
    const following = pile.find((i) => i > chosen);
    return { problem: following ?? pile[0] };
  }
  view.surface([panel], { label: "Problems", press });
}

/** Where the optimum lies that the trials fall furthest short of, or else the last trial. */
function largestRegretAt(truth, trials) {
  const found = incumbentsOf(trials);
  const regrets = incumbentsOf(truth).map((optimum, c) => optimum - found[c]);
  const c = argmax(regrets);
  if (regrets[c] <= 0) return trials.x.at(-1);
  return truth.x[eliteIndices(truth)[c]];
}

function addRegretCloseUps(view, names, overviews, { truth, trials }) {
  const specs = names.map((name, k) => {
    const title = view.narrow ? name : `${name}: close-up`;
    return { ...closeUpSpec(truth, largestRegretAt(truth, trials[k])), title };
  });
  view.row(specs).forEach((panel, k) => drawCloseUp(panel, overviews[k], truth, trials[k]));
}

function describeExperiment({ rival, step, problem: chosen }, pairs) {
  const wins = pairs.filter(([theirs, ours]) => ours < theirs);
  const losses = pairs.filter(([theirs, ours]) => ours > theirs);
  const [theirError, ourError] = pairs[chosen].map(errorText);
  return `At iteration ${step}, BOP-Elites is ahead on ${wins.length} problems ` +
    `and behind on ${losses.length}. ` +
    `On problem ${chosen} its error is ${ourError}, and ${rival}'s is ${theirError}.`;
}

export const experiment = {
  limits({ runs }) {
    const trialsPerRun = runs[0][0].length;
    return { step: trialsPerRun - STARTING_TRIALS, problem: runs.length - 1 };
  },

  compute({ knots, boundaries, runs, rival, step, problem: chosen }) {
    const rivalIndex = ALGORITHMS.indexOf(rival);
    const problems = scoredProblems(knots, boundaries, runs);
    const pairs = problems.map(({ errors }) => {
      const theirs = errors[rivalIndex][step];
      const ours = errors[BOP_ELITES_INDEX][step];
      return [theirs, ours];
    });
    const trials = [BOP_ELITES_INDEX, rivalIndex].map((k) => {
      const tried = triedAfter(runs[chosen][k], step);
      return evaluate({ knots: knots[chosen], boundaries }, tried);
    });
    return { ...problems[chosen], pairs, trials };
  },

  draw(view, state, values) {
    const { rival, step, problem: chosen } = state;
    const { errors, pairs } = values;
    const scatterSpec = {
      x: ERROR_AXIS,
      y: ERROR_AXIS,
      xticks: view.compact ? ERROR_TICKS.filter((_, k) => k % 2 === 0) : ERROR_TICKS,
      yticks: ERROR_TICKS,
      height: view.compact ? 290 : 220, // A compact figure is also shortened.
      square: !view.compact,
      title: "Total errors",
      xlabel: rival,
      ylabel: "BOP-Elites",
    };
    const curvesHeight = view.narrow && !view.compact ? 100 : scatterSpec.height;
    const curvesTitle = view.compact ? `Problem ${chosen}` : `Problem ${chosen}: total error`;
    const curvesSpec = errorPanelSpec(errors, curvesHeight, curvesTitle);
    const [scatter, curves] = view.beside(scatterSpec, curvesSpec);

    drawErrorScatter(view, scatter, pairs, chosen);
    drawErrorCurves(view, curves, errors);
    curves.vertical(step, "cursor");
    const overviews = drawTrialPanels(view, ["BOP-Elites", rival], values, { height: 70 });
    addRegretCloseUps(view, ["BOP-Elites", rival], overviews, values);
    trialPanelKey(view, state);
    return describeExperiment(state, pairs);
  },
};
