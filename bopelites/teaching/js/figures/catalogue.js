// Figures that show the whole truth about a problem.

import { fixed } from "../../../widgets/js/markup.js";
import { clamp, nearestIndex, sum } from "../../../widgets/js/maths.js";
import { uniformGenerator } from "../random.js";
import {
  CANDIDATES,
  evaluate,
  filledEliteIndices,
  incumbentsOf,
  KNOTS,
  MAX_KNOT_VALUE,
  randomKnots,
  truthOf,
} from "../search.js";
import {
  addBoundaryHandles,
  dialPanel,
  drawBar,
  drawColouredCurve,
  drawElites,
  drawMissedOptima,
  drawNamedNiches,
  drawOptima,
  missedOptimaKey,
  newSeed,
  NICHE_NAME_MARGIN,
  nicheBarPanel,
  nicheKey,
} from "./parts.js";
import { drawRobot } from "./robot.js";

function wholeTruth(state) {
  const truth = truthOf(state);
  const elites = filledEliteIndices(truth);
  function isNextToBoundary(i) {
    const neighbours = [i - 1, i + 1].filter((j) => j in truth.niche);
    return neighbours.some((j) => truth.niche[j] !== truth.niche[i]);
  }
  return {
    truth,
    optima: incumbentsOf(truth),
    reached: elites.length,
    onEdge: elites.filter(isNextToBoundary).length,
  };
}

/** Draws the true objective above the true feature, and returns their two panels. */
function drawTruth(view, truth, state) {
  const right = NICHE_NAME_MARGIN;
  const top = dialPanel(view, "Objective: efficiency", { right, height: 150 });
  const bottom = dialPanel(view, "Feature: speed", { right, height: 180, xlabel: "dial x" });
  drawColouredCurve(top, truth.x, truth.objective, truth.niche);
  drawColouredCurve(bottom, truth.x, truth.feature, truth.niche);
  drawOptima(top, truth);
  drawNamedNiches(view, bottom, state);
  view.key("diamond grey", "optimum of a niche");
  return [top, bottom];
}

export const catalogue = {
  compute: wholeTruth,

  buttons: {
    "Reset the boundaries": (_, start) => ({ boundaries: start.boundaries }),
  },

  draw(view, state, { truth, optima }) {
    const { names, cursor, still } = state;
    const [top, bottom] = drawTruth(view, truth, state);
    view.cursor([top, bottom], cursor);
    addBoundaryHandles(view, bottom, state);

    const i = nearestIndex(CANDIDATES, cursor);
    const x = truth.x[i];
    const efficiency = truth.objective[i];
    const speed = truth.feature[i];
    top.mark(x, efficiency);
    bottom.mark(x, speed);
    drawRobot(view, { speed, efficiency, niche: truth.niche[i] }, still);

    const name = names[truth.niche[i]];
    const optimum = optima[truth.niche[i]];
    return `At x = ${fixed(x)} the speed is ${fixed(speed)}, a ${name}. ` +
      `Its efficiency is ${fixed(efficiency)}, and the best ${name} has ${fixed(optimum)}.`;
  },
};

/** Handles on the knots of one output, which is 0 for the objective and 1 for the feature. */
function addKnotHandles(view, panel, knots, output) {
  const name = ["Efficiency", "Speed"][output];
  const values = knots[output];
  for (const x of KNOTS) {
    const move = (_, y) => {
      const newValues = values.with(x, clamp(y, 0, MAX_KNOT_VALUE));
      return { knots: knots.with(output, newValues) };
    };
    const label = `${name} at knot ${x}`;
    view.handle(panel, { label, axes: "y", kind: "grey small", x, y: values[x], move });
  }
}

export const problem = {
  compute: wholeTruth,

  buttons: {
    "Draw new knots": () => ({ knots: randomKnots() }),
  },

  draw(view, state, { truth, reached, onEdge }) {
    const { knots, names } = state;
    const panels = drawTruth(view, truth, state);
    panels.forEach((panel, output) => addKnotHandles(view, panel, knots, output));
    return `Niches in reach: ${reached} of ${names.length}. Optima next to a boundary: ${onEdge}.`;
  },
};

const CROWDED_TRIALS = 60; // More trials than this are drawn as smaller dots.

function shuffledCandidates(seed) {
  const uniform = uniformGenerator(seed);
  const entries = CANDIDATES.map((x) => ({ x, rank: uniform() }));
  entries.sort((a, b) => a.rank - b.rank);
  return entries.map(({ x }) => x);
}

function drawRegrets(view, names, optima, found) {
  const bars = nicheBarPanel(view, names, {
    y: [0, 23],
    height: 110,
    title: "Regret of each niche: the faint part",
  });
  optima.forEach((optimum, c) => {
    drawBar(bars, c, [0, found[c]], `fill c${c}`);
    drawBar(bars, c, [found[c], optimum], `fill pale c${c}`);
    const regret = optimum - found[c];
    bars.text(c, optimum + 2, fixed(regret), "middle tick");
  });
}

export const luck = {
  compute(state) {
    const tried = shuffledCandidates(state.seed).slice(0, state.trials);
    const trials = evaluate(state, tried);
    const truth = truthOf(state);
    const optima = incumbentsOf(truth);
    const found = incumbentsOf(trials);
    const error = sum(optima) - sum(found);
    return { truth, trials, optima, found, error };
  },

  buttons: { "Try other luck": newSeed },

  draw(view, { names }, { truth, trials, optima, found, error }) {
    const top = dialPanel(view, "Efficiency", { y: [-3, 22], xlabel: "dial x" });
    const radius = trials.x.length > CROWDED_TRIALS ? 1.8 : 3;
    drawColouredCurve(top, truth.x, truth.objective, truth.niche);
    top.dots(trials.x, trials.objective, "dot", radius);
    drawMissedOptima(top, truth, trials);
    drawElites(top, trials);
    drawRegrets(view, names, optima, found);

    view.key("dot", "trial");
    view.key("star grey", "elite");
    missedOptimaKey(view);
    nicheKey(view, names);
    return `The regrets add up to a total error of ${fixed(error)}.`;
  },
};
