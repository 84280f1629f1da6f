// Two inputs: a Gaussian process over a plane, and the search for the highest EJIE on it.

import { memoised } from "../../../widgets/js/caching.js";
import { fixed, percent } from "../../../widgets/js/markup.js";
import {
  argmax,
  average,
  clamp,
  dot,
  range,
  shareOfRange,
  unzip,
} from "../../../widgets/js/maths.js";
import { conditionGP, KERNELS } from "../gp.js";
import { normalSamples, uniformGenerator } from "../random.js";
import { acquisition, filledEliteIndices, incumbentsOf, nicheOf } from "../search.js";
import { newSeed, nicheKey } from "./parts.js";

// The robot with two dials always has these niches.
const GAITS = ["Creep", "Stroll", "Walk", "Trot", "Run"];
const GAIT_BOUNDARIES = [4, 8, 12, 16];

export const TILES_PER_SIDE = 32;
const PLANE_PRIOR_MEAN = 10;

/** The centres of the tiles that cover the unit square, row by row. */
export const TILE_CENTRES = range(TILES_PER_SIDE ** 2).map((k) => {
  const column = k % TILES_PER_SIDE;
  const row = Math.floor(k / TILES_PER_SIDE);
  return [(column + 0.5) / TILES_PER_SIDE, (row + 0.5) / TILES_PER_SIDE];
});

function efficiencyAt([stride, posture]) {
  return 10 + 5 * Math.sin(9 * stride) + 3 * Math.cos(3 * posture);
}

function speedAt([stride, posture]) {
  return 1 + 8 * stride + 11 * posture ** 2;
}

/** The GP with a length-scale for each input, which has seen `output` at the points `tried`. */
function planeGP(tried, output, kernelName, lengthScales) {
  const correlationAt = KERNELS[kernelName];
  function kernel(a, b) {
    const alongStride = (a[0] - b[0]) / lengthScales[0];
    const alongPosture = (a[1] - b[1]) / lengthScales[1];
    return correlationAt(Math.sqrt(alongStride * alongStride + alongPosture * alongPosture));
  }
  return conditionGP(tried, tried.map(output), { kernel, mean: PLANE_PRIOR_MEAN });
}

const WAVE_COUNT = 300;
const PHASE_SEED = 2;
const FREQUENCY_SEED = 3;
const MATERN_DEGREES_OF_FREEDOM = 5;
const PRIOR_DRAW_STD = 4;

/**
 * Random waves whose sum has the named kernel for its covariance. Normal frequencies give the RBF
 * kernel, and Student's t with five degrees of freedom gives Matérn 5/2.
 */
function randomWaves(kernelName, lengthScales, seed) {
  const uniform = uniformGenerator(PHASE_SEED + 2 * seed);
  const samples = normalSamples(
    FREQUENCY_SEED + 2 * seed,
    WAVE_COUNT,
    2 + MATERN_DEGREES_OF_FREEDOM,
  );
  return samples.map(([zx, zy, ...others]) => {
    const chiSquared = dot(others, others);
    const normalToStudent = Math.sqrt(MATERN_DEGREES_OF_FREEDOM / chiSquared);
    const stretch = kernelName === "RBF" ? 1 : normalToStudent;
    return {
      xFrequency: (zx * stretch) / lengthScales[0],
      yFrequency: (zy * stretch) / lengthScales[1],
      phase: 2 * Math.PI * uniform(),
    };
  });
}

/**
 * A draw from the prior at each tile, as a sum of random waves (random Fourier features).
 *
 * Since cos(a + b) = cos a cos b − sin a sin b, a wave needs cosines only along the two edges.
 */
export function planePriorDraw(kernelName, lengthScales, seed = 0) {
  const amplitude = PRIOR_DRAW_STD * Math.sqrt(2 / WAVE_COUNT);
  const centres = range(TILES_PER_SIDE).map((k) => TILE_CENTRES[k][0]);
  const draw = new Float64Array(TILE_CENTRES.length).fill(PLANE_PRIOR_MEAN);
  for (const { xFrequency, yFrequency, phase } of randomWaves(kernelName, lengthScales, seed)) {
    const cosines = centres.map((x) => amplitude * Math.cos(xFrequency * x + phase));
    const sines = centres.map((x) => amplitude * Math.sin(xFrequency * x + phase));
    centres.forEach((y, row) => {
      const rowCosine = Math.cos(yFrequency * y);
      const rowSine = Math.sin(yFrequency * y);
      for (let column = 0; column < TILES_PER_SIDE; column++) {
        draw[row * TILES_PER_SIDE + column] += cosines[column] * rowCosine -
          sines[column] * rowSine;
      }
    });
  }
  return [...draw];
}

function rootMeanSquareError(predictions, truth) {
  const squaredErrors = predictions.map((value, i) => (value - truth[i]) ** 2);
  return Math.sqrt(average(squaredErrors));
}

function planeSpec(view, title) {
  const height = view.narrow ? 220 : 270;
  const labels = { title, xlabel: "stride", ylabel: "posture" };
  return { x: [0, 1], y: [0, 1], height, square: true, ...labels };
}

function addTrialHandles(view, panel, tried) {
  tried.forEach(([x, y], i) => {
    const move = (toX, toY) => ({ tried: tried.with(i, [toX, toY]) });
    view.handle(panel, { label: `Trial ${i + 1}`, x, y, move });
  });
}

function describeKernelFit({ name, logLikelihood, error }) {
  return `${name}: log likelihood ${fixed(logLikelihood)}, RMSE ${fixed(error, 2)}.`;
}

const STD_COLOURS = { meaning: "sd", colourRange: [0, 4] };
const EFFICIENCY_COLOURS = { meaning: "efficiency", colourRange: [0, 20] };

export const plane = {
  compute({ tried, stride_scale, posture_scale, show }) {
    const lengthScales = [stride_scale, posture_scale];
    const truth = TILE_CENTRES.map(efficiencyAt);
    const models = Object.keys(KERNELS).map((name) => {
      const gp = planeGP(tried, efficiencyAt, name, lengthScales);
      const { mean, std } = gp.predict(TILE_CENTRES);
      const draw = show === "Prior draw" ? planePriorDraw(name, lengthScales) : [];
      const error = rootMeanSquareError(mean, truth);
      return { name, mean, std, draw, error, logLikelihood: gp.logMarginalLikelihood };
    });
    return { x: TILE_CENTRES, truth, models };
  },

  draw(view, { tried, show }, { truth, models }) {
    const specs = models.map(({ name }) => planeSpec(view, name));
    const panels = view.beside(...specs);
    const { meaning, colourRange } = show === "Doubt" ? STD_COLOURS : EFFICIENCY_COLOURS;
    models.forEach(({ mean, std, draw }, k) => {
      const maps = { "Prior draw": draw, "Mean": mean, "Doubt": std, "Truth": truth };
      const shares = maps[show].map((value) => shareOfRange(value, colourRange));
      panels[k].heatMap(shares, TILES_PER_SIDE);
    });
    view.colourScale(meaning, colourRange);
    if (show === "Prior draw") return "One random function from each prior, before any trial.";

    addTrialHandles(view, panels[0], tried);
    panels[1].marks(...unzip(tried), "dot edged paper", 4);
    return models.map(describeKernelFit).join(" ");
  },
};

const POINTS_PER_ROUND = 24;
const MAX_PLANE_TRIALS = 30; // The state allows no more, so the oldest makes way for a new one.
const SEEDS_PER_SEARCH = 100; // Each round has a seed of its own, which no other search shares.
const EFFICIENCY_LENGTH_SCALES = [0.2, 0.6];
const SPEED_LENGTH_SCALES = [0.8, 0.6];
const ROUND_COUNT = 9; // The player runs from round 0 to round 8.
const SMALLEST_EJIE_SHOWN = 0.001; // This saves dividing by zero when no gain is expected.
const OPACITY_LEVELS = 20;
const TILE_OPACITY_POWER = 0.7; // A power below 1 keeps the low hills of EJIE visible.

/**
 * A function that scores points. Its result has the form of trials, so that it has elites: a
 * point's `objective` is its EJIE, and its `niche` is the one that adds most to that.
 */
const ejieScorer = memoised((tried) => {
  const objectiveGP = planeGP(tried, efficiencyAt, "Matérn", EFFICIENCY_LENGTH_SCALES);
  const featureGP = planeGP(tried, speedAt, "Matérn", SPEED_LENGTH_SCALES);
  const incumbents = incumbentsOf({
    objective: tried.map(efficiencyAt),
    niche: tried.map((point) => nicheOf(speedAt(point), GAIT_BOUNDARIES)),
    nicheCount: GAITS.length,
  });
  return (x) => {
    const objective = objectiveGP.predict(x);
    const feature = featureGP.predict(x);
    const terms = acquisition({ x, objective, feature }, incumbents, GAIT_BOUNDARIES);
    const niche = terms.constrained.map(argmax);
    return { x, objective: terms.ejie, niche, nicheCount: GAITS.length };
  };
});

const scoredTiles = memoised((tried) => ejieScorer(tried)(TILE_CENTRES));
const highestEjie = (scored) => Math.max(...scored.objective);

/** One round's points: the parents in turn, each moved by a normal step of a random size. */
function mutate(parents, seed, uniform) {
  const steps = normalSamples(seed, POINTS_PER_ROUND, 2);
  return steps.map((step, i) => {
    const parent = parents[i % parents.length];
    const stepSize = 10 ** (-2 + 1.5 * uniform()); // It is log-uniform from 0.01 to about 0.3.
    return parent.map((value, j) => clamp(value + stepSize * step[j], 0, 1));
  });
}

/**
 * Runs the search from the points `start` to round `state.step`. Returns the `parents`, which are
 * the best point for each niche, the last round's `children`, and the highest EJIE of each round.
 */
function climbEjie(score, start, { step, seed }, uniform) {
  let parents = [];
  let children = start;
  const found = [];
  for (let round = 0; round <= step; round++) {
    if (round > 0) children = mutate(parents, SEEDS_PER_SEARCH * seed + round, uniform);
    const scored = score([...parents, ...children]);
    parents = filledEliteIndices(scored).map((i) => scored.x[i]);
    found.push(highestEjie(scored));
  }
  return { parents, children, found };
}

function drawClimbMap(panel, tried, { map, parents, children }, highest) {
  const paints = map.objective.map((ejie, i) => {
    const level = Math.round(OPACITY_LEVELS * (ejie / highest) ** TILE_OPACITY_POWER);
    return GAITS.length * level + map.niche[i];
  });
  panel.tileGrid(paints, TILES_PER_SIDE, (paint) => ({
    "class": `fill cell c${paint % GAITS.length}`,
    "fill-opacity": Math.floor(paint / GAITS.length) / OPACITY_LEVELS,
  }));
  panel.dots(...unzip(children), "dot", 2);
  panel.marks(...unzip(tried), "dot edged paper", 4);
  parents.x.forEach(([x, y], i) => panel.mark(x, y, `dot edged c${parents.niche[i]}`, 7));
}

function drawClimbProgress(panel, { map, found, random }) {
  const counts = found.map((_, round) => POINTS_PER_ROUND * (round + 1));
  panel.line(counts, random, "grey dashed");
  panel.marks(counts, random, "dot grey");
  panel.line(counts, found, "accent");
  panel.marks(counts, found, "dot accent");
  panel.horizontal(highestEjie(map), "boundary");
}

function describeClimb(step, { map, parents, found }) {
  const count = POINTS_PER_ROUND * (step + 1);
  const share = found[step] / Math.max(highestEjie(map), SMALLEST_EJIE_SHOWN);
  const targetNiche = parents.niche[argmax(parents.objective)];
  return `After ${count} points, the best has ${percent(share)} of the grid's highest EJIE. ` +
    `Its target niche is ${GAITS[targetNiche]}.`;
}

export const climb = {
  compute(state) {
    const score = ejieScorer(state.tried);
    const uniform = uniformGenerator(state.seed);
    const randomPoints = () => range(POINTS_PER_ROUND).map(() => [uniform(), uniform()]);

    // Random search is the baseline, and the real search shares its first round.
    const randomRounds = range(ROUND_COUNT).map(randomPoints);
    const randomBests = randomRounds.map((points) => highestEjie(score(points)));
    const { parents, children, found } = climbEjie(score, randomRounds[0], state, uniform);
    const random = found.map((_, round) => Math.max(...randomBests.slice(0, round + 1)));
    return { map: scoredTiles(state.tried), parents: score(parents), children, found, random };
  },

  buttons: {
    "Start again": (state) => ({ ...newSeed(state), step: 0 }),
    "Evaluate the best"(state) {
      const { parents } = climb.compute(state);
      const best = parents.x[argmax(parents.objective)];
      const tried = [...state.tried, best].slice(-MAX_PLANE_TRIALS);
      return { tried, step: 0 };
    },
  },

  draw(view, { tried, step }, values) {
    const highest = Math.max(highestEjie(values.map), ...values.found, SMALLEST_EJIE_SHOWN);
    const mapSpec = planeSpec(view, `EJIE, from 0 to ${fixed(highest, 2)}`);
    const progressSpec = {
      x: [0, (ROUND_COUNT + 0.4) * POINTS_PER_ROUND],
      y: [0, 1.1 * highest],
      height: view.narrow ? 120 : 270,
      title: "Highest EJIE found",
      xlabel: "points scored",
    };
    const [mapPanel, progressPanel] = view.beside(mapSpec, progressSpec);
    drawClimbMap(mapPanel, tried, values, highest);
    drawClimbProgress(progressPanel, values);

    view.key("dot edged paper", "evaluated");
    view.key("dot", "this round");
    view.key("dot edged grey", "parent");
    view.key("accent", "the search");
    view.key("grey dashed", "random points");
    view.key("boundary", `best of a grid of ${TILE_CENTRES.length}`);
    nicheKey(view, GAITS);
    return describeClimb(step, values);
  },
};
