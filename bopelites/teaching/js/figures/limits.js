// A limit on an outcome: coil springs that must not be stressed too far.

import { memoised } from "../../../widgets/js/caching.js";
import { fixed, percent } from "../../../widgets/js/markup.js";
import { argmax, average, linspace, normalCdf, sum } from "../../../widgets/js/maths.js";
import { conditionGP, matern } from "../gp.js";
import { expectedImprovement, nicheOf, nicheProbabilities } from "../search.js";
import { TILE_CENTRES, TILES_PER_SIDE } from "./plane.js";

// The chapter has the same spring, in millimetres, newtons, grams and megapascals.
const WIRE_RANGE = [2.5, 5];
const COIL_RANGE = [15, 40];
const ACTIVE_TURNS = 6;
const SHEAR_MODULUS = 79300;
const STEEL_DENSITY = 0.00785;
const SPRING_LOAD = 200;

const STIFFNESS_BOUNDARIES = [6, 12, 24, 48];
const SPRING_NICHE_NAMES = ["under 6", "6–12", "12–24", "24–48", "over 48"];
const EMPTY_NICHE_MASS = 160; // This is more than any of the springs weighs.
const STRESS_RANGE = [100, 1200];
const SPRING_LENGTH_SCALE = 0.8;
const MAX_SPRING_TRIALS = 30; // The state allows no more.

/** The diameters of the wire and of the coil, at a point of the unit square. */
function diametersAt([across, up]) {
  const along = (share, [low, high]) => low + share * (high - low);
  return [along(across, WIRE_RANGE), along(up, COIL_RANGE)];
}

function springAt(point) {
  const [wire, coil] = diametersAt(point);
  const index = coil / wire;
  const wahlFactor = (4 * index - 1) / (4 * index - 4) + 0.615 / index;
  const length = Math.PI * coil * (ACTIVE_TURNS + 2);
  return {
    mass: (STEEL_DENSITY * length * Math.PI * wire ** 2) / 4,
    stiffness: (SHEAR_MODULUS * wire ** 4) / (8 * coil ** 3 * ACTIVE_TURNS),
    stress: (wahlFactor * 8 * SPRING_LOAD * coil) / (Math.PI * wire ** 3),
  };
}

function springPosterior(tried, values) {
  const kernel = (a, b) => matern(Math.hypot(a[0] - b[0], a[1] - b[1]) / SPRING_LENGTH_SCALE);
  const mean = average(values);
  const variance = average(values.map((value) => (value - mean) ** 2)) || 1;
  return conditionGP(tried, values, { kernel, mean, variance }).predict(TILE_CENTRES);
}

/** The results and the models, which the limit has no part in. Two outputs are modelled as logs. */
const springModels = memoised((tried) => {
  const results = tried.map(springAt);
  const mass = springPosterior(tried, results.map((each) => each.mass));
  const stiffness = springPosterior(tried, results.map((each) => Math.log(each.stiffness)));
  const stress = springPosterior(tried, results.map((each) => Math.log(each.stress)));
  const boundaries = STIFFNESS_BOUNDARIES.map(Math.log);
  const chances = stiffness.mean.map((mean, i) => {
    return nicheProbabilities(mean, stiffness.std[i], boundaries);
  });
  return { results, mass, stress, chances };
});

/** For each niche, the index of its lightest feasible spring, or null. */
function lightestFeasible(results, feasible) {
  const elites = SPRING_NICHE_NAMES.map(() => null);
  results.forEach(({ mass, stiffness }, i) => {
    const c = nicheOf(stiffness, STIFFNESS_BOUNDARIES);
    const isLighter = elites[c] === null || mass < results[elites[c]].mass;
    if (feasible[i] && isLighter) elites[c] = i;
  });
  return elites;
}

const springKind = (isFeasible) => (isFeasible ? "dot edged paper" : "dot edged accent");

function drawStressAxis(view, { limit }, { results, feasible }) {
  const spec = { x: STRESS_RANGE, y: [0, 1], yticks: [], height: 30 };
  const panel = view.panel({ ...spec, title: "Each trial's stress, and the limit (MPa)" });
  panel.box([limit, STRESS_RANGE[1]], panel.y, "band accent");
  results.forEach(({ stress }, i) => panel.mark(stress, 0.25, springKind(feasible[i]), 3.5));
  panel.vertical(limit, "accent");
  const move = (x) => ({ limit: 10 * Math.round(x / 10) });
  view.handle(panel, { label: "Limit", axes: "x", kind: "accent", x: limit, y: 0.75, move });
}

/** The springs of each stiffness at which two niches meet. */
function drawStiffnessBoundaries(panel) {
  const wires = linspace(...WIRE_RANGE, 20);
  for (const stiffness of STIFFNESS_BOUNDARIES) {
    const cube = (wire) => (SHEAR_MODULUS * wire ** 4) / (8 * stiffness * ACTIVE_TURNS);
    const coils = wires.map((wire) => Math.cbrt(cube(wire)));
    // Black shows on the bright tiles and white on the dark. Reversing keeps their dots apart.
    panel.line(wires, coils, "boundary black");
    panel.line(wires.toReversed(), coils.toReversed(), "boundary white");
  }
}

function drawSprings(panel, tried, { feasible, elites }) {
  elites.forEach((i, c) => {
    if (i !== null) panel.mark(...diametersAt(tried[i]), `star c${c}`);
  });
  tried.forEach((point, i) => {
    if (!elites.includes(i)) panel.mark(...diametersAt(point), springKind(feasible[i]), 3.5);
  });
}

export const limit = {
  compute({ tried, limit }) {
    const { results, mass, stress, chances } = springModels(tried);
    const feasible = results.map((each) => each.stress <= limit);
    const elites = lightestFeasible(results, feasible);
    const incumbents = elites.map((i) => (i === null ? EMPTY_NICHE_MASS : results[i].mass));

    const feasibility = stress.mean.map((mean, i) => {
      return normalCdf((Math.log(limit) - mean) / stress.std[i]);
    });
    // Less mass is better, so the improvement is that of its negative.
    const ejie = chances.map((byNiche, i) => {
      const gain = (c) => expectedImprovement(-mass.mean[i], mass.std[i], -incumbents[c]);
      return feasibility[i] * sum(byNiche.map((chance, c) => chance * gain(c)));
    });
    const best = argmax(ejie);
    const x = TILE_CENTRES;
    return { x, results, feasible, elites, incumbents, feasibility, ejie, best };
  },

  buttons: {
    "Make the next trial"(state) {
      const { best } = limit.compute(state);
      return { tried: [...state.tried, TILE_CENTRES[best]].slice(0, MAX_SPRING_TRIALS) };
    },
  },

  spent: ({ tried }) => ({ "Make the next trial": tried.length >= MAX_SPRING_TRIALS }),

  draw(view, state, values) {
    const { elites, incumbents, feasibility, ejie, best } = values;
    drawStressAxis(view, state, values);
    // A phone has no room for a label beside the maps.
    const labels = view.narrow
      ? { xlabel: "wire →  coil ↑ (mm)", left: 24, right: 6 }
      : { xlabel: "wire (mm)", ylabel: "coil (mm)" };
    const spec = { x: WIRE_RANGE, y: COIL_RANGE, xticks: [3, 4, 5], height: 250, square: true };
    const titles = ["P(feasible)", "P(feasible) × EJIE"];
    const panels = view.row(titles.map((title) => ({ ...spec, ...labels, title })));
    panels[0].heatMap(feasibility, TILES_PER_SIDE);
    panels[1].heatMap(ejie.map((value) => value / (ejie[best] || 1)), TILES_PER_SIDE);
    for (const panel of panels) {
      drawStiffnessBoundaries(panel);
      drawSprings(panel, state.tried, values);
    }
    const [wire, coil] = diametersAt(TILE_CENTRES[best]);
    panels[1].mark(wire, coil, "ring black", 7);

    view.colourScale("colour", ["0", "highest"]);
    view.key("dot edged paper", "feasible");
    view.key("dot edged accent", "infeasible");
    view.key("ring", "next");
    const heading = SPRING_NICHE_NAMES.map((text, c) => ({ text, swatch: `c${c}` }));
    const masses = elites.map((i, c) => (i === null ? "–" : `${fixed(incumbents[c], 0)} g`));
    view.table(heading, [masses]);
    return `With a limit of ${fixed(state.limit, 0)} MPa, the next trial is expected to save ` +
      `${fixed(ejie[best])} g. Its probability of feasibility is ${percent(feasibility[best])}.`;
  },
};
