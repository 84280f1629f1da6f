// The front page's game again, with two dials and a map of niches.

import { memoised } from "../../../widgets/js/caching.js";
import { fixed, inkOn, percent } from "../../../widgets/js/markup.js";
import { argmax, average, clamp, range, shareOfRange } from "../../../widgets/js/maths.js";
import { conditionGP, KERNELS } from "../gp.js";
import {
  bestUntriedIndex,
  ejieFromChances,
  eliteIndices,
  incumbentsOf,
  nicheProbabilities,
  totalErrors,
} from "../search.js";
import { atlasAxes, cellOf } from "./atlas.js";
import { newSeed } from "./parts.js";
import { planePriorDraw, TILE_CENTRES, TILES_PER_SIDE } from "./plane.js";
import { verdict } from "./playground.js";

// A trial is the index of a tile. Both features have the same boundaries, and niche `c` lies in
// column ⌊c / 3⌋ and row c mod 3 of the map.
const MAP_BOUNDARIES = [8, 12];
const MAP_GRID = { across: MAP_BOUNDARIES, up: MAP_BOUNDARIES };
const MAP_SIDE = MAP_BOUNDARIES.length + 1;
const MAP_LETTERS = [..."GDAHEBIFC"]; // On the map they are in reading order.
const ALL_TILES = range(TILE_CENTRES.length);
const GIVEN_TILES = [200, 344, 679, 823];
const MAP_TRIALS = 12;

// Each output is a sample from a GP, which is then given this mean and sd over the square.
const OUTPUT_MEAN = 10;
const OUTPUT_SD = 4;
const OUTPUT_LENGTH_SCALES = { objective: 0.3, speed: 0.6, loudness: 0.6 };
const OUTPUT_PRIOR_VARIANCE = 36; // A GP varies less over one square than over the whole plane.

const EFFICIENCY_RANGE = [0, 20];
const LEAST_CHANCE_SHOWN = 0.005;

function standardised(values) {
  const mean = average(values);
  const sd = Math.sqrt(average(values.map((value) => (value - mean) ** 2)));
  return values.map((value) => OUTPUT_MEAN + (OUTPUT_SD * (value - mean)) / sd);
}

function mapNiche(speed, loudness) {
  const [column, row] = cellOf([speed, loudness], MAP_GRID);
  return MAP_SIDE * column + row;
}

const placeOnMap = (c) => [Math.floor(c / MAP_SIDE), c % MAP_SIDE];

/** What trials at all the tiles would find. */
const mapTruth = memoised((seed) => {
  const scales = Object.values(OUTPUT_LENGTH_SCALES);
  const [objective, speed, loudness] = scales.map((scale, k) => {
    return standardised(planePriorDraw("RBF", [scale, scale], scales.length * seed + k));
  });
  const niche = ALL_TILES.map((i) => mapNiche(speed[i], loudness[i]));
  return { objective, speed, loudness, niche, nicheCount: MAP_LETTERS.length };
});

function trialsAtTiles({ objective, niche, nicheCount }, tiles) {
  const atTiles = (values) => tiles.map((i) => values[i]);
  return { objective: atTiles(objective), niche: atTiles(niche), nicheCount };
}

function tilePosterior(truth, output, tiles) {
  const scale = OUTPUT_LENGTH_SCALES[output];
  const kernel = (a, b) => KERNELS.RBF(Math.hypot(a[0] - b[0], a[1] - b[1]) / scale);
  const prior = { kernel, mean: OUTPUT_MEAN, variance: OUTPUT_PRIOR_VARIANCE };
  const points = tiles.map((i) => TILE_CENTRES[i]);
  const values = tiles.map((i) => truth[output][i]);
  return conditionGP(points, values, prior).predict(TILE_CENTRES);
}

/** The models and EJIE after trials at some tiles, and the tile that BOP-Elites would try next. */
const mapPosition = memoised((seed, tiles) => {
  const truth = mapTruth(seed);
  const trials = trialsAtTiles(truth, tiles);
  const incumbents = incumbentsOf(trials);
  const [objective, speed, loudness] = Object.keys(OUTPUT_LENGTH_SCALES).map((output) => {
    return tilePosterior(truth, output, tiles);
  });
  const chances = ALL_TILES.map((i) => {
    const columns = nicheProbabilities(speed.mean[i], speed.std[i], MAP_BOUNDARIES);
    const rows = nicheProbabilities(loudness.mean[i], loudness.std[i], MAP_BOUNDARIES);
    return columns.flatMap((column) => rows.map((row) => column * row));
  });
  const { ejie } = ejieFromChances(chances, objective, incumbents);
  const niche = ALL_TILES.map((i) => mapNiche(speed.mean[i], loudness.mean[i]));
  const next = bestUntriedIndex(ALL_TILES, ejie, tiles);
  return { trials, objective, niche, chances, ejie, next };
});

/** The tiles that BOP-Elites tries, from the same start as the reader. */
const mapRival = memoised((seed) => {
  let tiles = GIVEN_TILES;
  for (let trial = 0; trial < MAP_TRIALS; trial++) {
    tiles = [...tiles, mapPosition(seed, tiles).next];
  }
  return tiles;
});

function tileAt(point) {
  const [column, row] = point.map((share) => {
    return clamp(Math.floor(share * TILES_PER_SIDE), 0, TILES_PER_SIDE - 1);
  });
  return row * TILES_PER_SIDE + column;
}

const tilesTried = memoised((tried) => [...GIVEN_TILES, ...tried.map(tileAt)]);

/** The lines between neighbouring tiles of different niches. */
function drawRegionEdges(panel, niche) {
  const half = 0.5 / TILES_PER_SIDE;
  TILE_CENTRES.forEach(([x, y], i) => {
    const [right, top] = [x + half, y + half];
    if (niche[tileAt([right + half, y])] !== niche[i]) {
      panel.line([right, right], [y - half, top], "white");
    }
    if (niche[tileAt([x, top + half])] !== niche[i]) {
      panel.line([x - half, right], [top, top], "white");
    }
  });
}

/** Puts each niche's letter on its region, at the tile that is nearest to the region's centre. */
function drawRegionLetters(panel, niche) {
  MAP_LETTERS.forEach((letter, c) => {
    const region = ALL_TILES.filter((i) => niche[i] === c);
    if (region.length < TILES_PER_SIDE / 2) return;
    const points = region.map((i) => TILE_CENTRES[i]);
    const [x, y] = [0, 1].map((axis) => average(points.map((point) => point[axis])));
    const nearest = argmax(points.map((point) => -Math.hypot(point[0] - x, point[1] - y)));
    panel.text(...points[nearest], letter);
  });
}

function drawDials(panel, { shares, niche }, { tiles, trials }) {
  panel.heatMap(shares, TILES_PER_SIDE);
  drawRegionEdges(panel, niche);
  drawRegionLetters(panel, niche);
  const elites = eliteIndices(trials);
  tiles.forEach((tile, k) => {
    if (elites.includes(k)) panel.mark(...TILE_CENTRES[tile], "star paper", 7);
    else panel.mark(...TILE_CENTRES[tile], "dot edged paper", 3.5);
  });
}

/** Draws each niche's letter and its elite's efficiency, with the words `note(c)` below them. */
function drawNicheMap(panel, trials, note) {
  panel.box(panel.x, panel.y, "band");
  eliteIndices(trials).forEach((elite, c) => {
    const [column, row] = placeOnMap(c);
    let [words, kind] = [MAP_LETTERS[c], "tick middle bare"];
    if (elite !== null) {
      const share = shareOfRange(trials.objective[elite], EFFICIENCY_RANGE);
      panel.tile([column, column + 1], [row, row + 1], share);
      words += ` ${fixed(trials.objective[elite])}`;
      kind += ` ${inkOn(share)}`;
    }
    panel.text(column + 0.5, row + 0.66, words, kind);
    if (note(c)) panel.text(column + 0.5, row + 0.3, note(c), kind);
  });
  for (const k of range(MAP_SIDE)) {
    panel.vertical(k, "hair");
    panel.horizontal(k, "hair");
  }
}

/** A cursor that snaps to the tiles, and spends a trial when it is pressed. */
function addTwoDials(view, panel, { tried, cursor }, { tiles, left }) {
  const [x, y] = TILE_CENTRES[tileAt(cursor)];
  const move = (...point) => ({ cursor: TILE_CENTRES[tileAt(point)] });
  function press(...point) {
    const canTry = left > 0 && !tiles.includes(tileAt(point));
    return { ...move(...point), tried: canTry ? [...tried, move(...point).cursor] : tried };
  }
  panel.mark(x, y, "ring white", 8);
  panel.mark(x, y, "ring black", 6);
  const label = "The two dials. Enter spends a trial";
  view.surface([panel], { label, axes: "xy", x, y, step: 1 / TILES_PER_SIDE, move, press });
}

/** The title and the colours of the square of settings, and the niche of each of its tiles. */
function dialPicture({ hint }, { objective, niche, ejie, next, left, truth }) {
  const coloured = (values) => values.map((value) => shareOfRange(value, EFFICIENCY_RANGE));
  if (left === 0) {
    return { title: "The truth", shares: coloured(truth.objective), niche: truth.niche };
  }
  if (hint) return { title: "EJIE", shares: ejie.map((value) => value / ejie[next]), niche };
  return { title: "Predictions", shares: coloured(objective.mean), niche };
}

export const rematch = {
  layout: () => "asking",

  compute({ seed, tried }) {
    const tiles = tilesTried(tried);
    const left = MAP_TRIALS - tried.length;
    const values = { ...mapPosition(seed, tiles), x: TILE_CENTRES, tiles, left };
    if (left > 0) return values;

    const truth = mapTruth(seed);
    const rival = mapRival(seed);
    const finalError = (each) => totalErrors(truth, trialsAtTiles(truth, each)).at(-1);
    return { ...values, truth, rival, errors: [finalError(tiles), finalError(rival)] };
  },

  buttons: {
    "New problem": (state) => ({ ...newSeed(state), tried: [] }),
  },

  draw(view, state, values) {
    const { trials, objective, chances, left, truth, rival, errors } = values;
    const picture = dialPicture(state, values);
    const size = { height: view.narrow ? 230 : 270, square: true };
    const [dials, map] = view.beside(
      { x: [0, 1], y: [0, 1], title: picture.title, xlabel: "stride", ylabel: "posture", ...size },
      {
        ...atlasAxes(MAP_GRID),
        ...size,
        height: view.narrow ? 160 : 270,
        title: "Your archive",
        xlabel: "speed",
        ylabel: "loudness",
      },
    );
    drawDials(dials, picture, values);
    addTwoDials(view, dials, state, values);
    view.colourScale("efficiency", EFFICIENCY_RANGE);
    if (state.hint && left > 0) view.colourScale("EJIE", ["0", "highest"]);
    view.key("dot edged paper", "trial");
    view.key("star paper", "elite");

    if (left === 0) {
      const optima = incumbentsOf(truth);
      drawNicheMap(map, trials, (c) => (optima[c] ? `of ${fixed(optima[c])}` : "none"));
      for (const i of rival.slice(GIVEN_TILES.length)) {
        dials.mark(...TILE_CENTRES[i], "dot edged accent", 3.5);
      }
      view.key("dot edged accent", "where BOP-Elites looked");
      return verdict(errors);
    }
    const here = tileAt(state.cursor);
    const chance = (c) => chances[here][c];
    drawNicheMap(map, trials, (c) => (chance(c) < LEAST_CHANCE_SHOWN ? "" : percent(chance(c))));
    view.key("ring", "cursor");
    const prediction = `${fixed(objective.mean[here])} ± ${fixed(objective.std[here])}`;
    return `Trials left: ${left}. Efficiency at the cursor: ${prediction}.`;
  },
};
