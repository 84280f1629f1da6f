// MAP-Elites on the robot, one trial at a time.

import { memoised } from "../../../widgets/js/caching.js";
import { fixed } from "../../../widgets/js/markup.js";
import { average, clamp, range } from "../../../widgets/js/maths.js";
import { normalSamples, uniformGenerator } from "../random.js";
import { CANDIDATES, eliteIndices, filledEliteIndices, totalErrors, truthOf } from "../search.js";
import {
  bellCurve,
  DIAL_RANGE,
  dialPanel,
  drawColouredCurve,
  drawElites,
  drawMissedOptima,
  missedOptimaKey,
  newSeed,
  nicheKey,
  peakDensity,
} from "./parts.js";

const EVOLUTION_STEPS = 200; // The player runs from 0 to this.
const RANDOM_SEARCHES = 50; // Random search is shown as the mean of this many runs.
const EVOLUTION_AXIS = [-3, 22];
const MUTATION_BELL_HEIGHT = 5; // This is in units of efficiency.

/** The index of the candidate that is nearest to `x`. */
function candidateAt(x) {
  const last = CANDIDATES.length - 1;
  return clamp(Math.round(x / CANDIDATES[1]), 0, last);
}

/** The trials at the candidates with these indices. */
function trialsAt(truth, indices) {
  const pick = (values) => indices.map((i) => values[i]);
  const { x, objective, niche, nicheCount } = truth;
  return { x: pick(x), objective: pick(objective), niche: pick(niche), nicheCount };
}

/** A whole run. Each step picks an elite at random as the parent, and tries a mutation of it. */
const evolutionRun = memoised((truth, start, mutation, seed) => {
  const uniform = uniformGenerator(2 * seed);
  const [normals] = normalSamples(2 * seed + 1, 1, EVOLUTION_STEPS);
  const indices = start.map(candidateAt);
  const parents = [];
  for (const normal of normals) {
    const elites = filledEliteIndices(trialsAt(truth, indices));
    const parent = elites[Math.floor(uniform() * elites.length)];
    parents.push(parent);
    indices.push(candidateAt(CANDIDATES[indices[parent]] + mutation * normal));
  }
  const errors = totalErrors(truth, trialsAt(truth, indices)).slice(start.length);
  return { indices, parents, errors };
});

/** The mean total error of random search from the same start, after each step. */
const meanRandomErrors = memoised((truth, start) => {
  const uniform = uniformGenerator(0);
  const runs = range(RANDOM_SEARCHES).map(() => {
    const random = range(EVOLUTION_STEPS).map(() => Math.floor(uniform() * CANDIDATES.length));
    const trials = trialsAt(truth, [...start.map(candidateAt), ...random]);
    return totalErrors(truth, trials).slice(start.length);
  });
  return range(EVOLUTION_STEPS + 1).map((step) => average(runs.map((errors) => errors[step])));
});

/** The distribution of the parent's mutations along the foot of the panel, and the one drawn. */
function drawMutation(view, panel, { trials, parent }, mutation) {
  const [foot] = EVOLUTION_AXIS;
  const { values, heights } = bellCurve(trials.x[parent], mutation, DIAL_RANGE);
  const scale = MUTATION_BELL_HEIGHT / peakDensity(mutation);
  const outline = heights.map((height) => foot + scale * height);
  panel.area(values, foot, outline, "band accent");
  panel.line([trials.x[parent], trials.x[parent]], [foot, trials.objective[parent]], "boundary");
  panel.vertical(trials.x.at(-1), "accent dashed");
  view.key("band accent", "mutations of the parent");
  view.key("accent dashed", "its child");
}

function describeMutation({ trials, parent, isKept }, names) {
  const parentName = names[trials.niche[parent]];
  const childName = names[trials.niche.at(-1)];
  const outcome = isKept ? "and becomes its elite" : "but does not beat its elite";
  return `A child of the ${parentName} elite lands in ${childName}, ${outcome}.`;
}

export const mapElites = {
  compute(state) {
    const { tried, mutation, seed, step } = state;
    const truth = truthOf(state);
    const { indices, parents, errors } = evolutionRun(truth, tried, mutation, seed);
    const trials = trialsAt(truth, indices.slice(0, tried.length + step));
    return {
      truth,
      trials,
      parent: parents[step - 1] ?? null,
      isKept: eliteIndices(trials).includes(trials.x.length - 1),
      errors: errors.slice(0, step + 1),
      random: meanRandomErrors(truth, tried),
    };
  },

  buttons: { "Run it again": newSeed },

  draw(view, { mutation, step, names }, values) {
    const { truth, trials, errors, random } = values;
    const top = dialPanel(view, "Efficiency", { y: EVOLUTION_AXIS, height: 160, xlabel: "dial x" });
    drawColouredCurve(top, truth.x, truth.objective, truth.niche);
    top.dots(trials.x, trials.objective, "dot", 2.2);
    drawMissedOptima(top, truth, trials);
    drawElites(top, trials);
    view.key("dot", "trial");
    view.key("star grey", "elite");
    missedOptimaKey(view);
    if (step > 0) drawMutation(view, top, values, mutation);

    const bottom = view.panel({
      x: [0, EVOLUTION_STEPS],
      y: [0, Math.max(1.05 * errors[0], 1)],
      height: 100,
      title: "Total error",
      xlabel: "iteration",
    });
    bottom.line(range(random.length), random, "grey dashed");
    bottom.line(range(errors.length), errors);
    bottom.mark(step, errors[step]);
    view.key("line", "MAP-Elites");
    view.key("grey dashed", "random search, on average");
    nicheKey(view, names);

    const standing = `The total error is ${fixed(errors[step])}.`;
    if (step === 0) return `The starting trials fill the first niches. ${standing}`;
    return `${describeMutation(values, names)} ${standing}`;
  },
};
