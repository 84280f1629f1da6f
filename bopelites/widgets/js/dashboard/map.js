// The views that are maps of the niches: Map, Next and Reach.

import { usableAnswer } from "./answers.js";
import { filledCells, gridOf, likeliestNiches, nicheLabel, rankingsAt } from "./archive.js";
import { byInput, byObjective, byUncertainty, PLAIN_COLOURING } from "./colourings.js";
import { drawCells, drawStatuses, frameCell, STATUS_SIGNS } from "./grid.js";
import { columnRows, describeNiche, drawRecipes, sectionRow } from "./recipe.js";
import { chanceText, counted, countText, numberText } from "./words.js";

const EMPTY_STATUSES = ["likely", "possible", "unlikely"];
const TARGET_RADIUS = 9; // in pixels

/** The grid, each filled niche's ranking and the filled cells, after `step` evaluations. */
function archiveAt(state, step) {
  const grid = gridOf(state);
  const rankings = rankingsAt(state.study, step);
  return { grid, rankings, cells: filledCells(grid, rankings) };
}

/** The niche that a cell stands for: that of its best elite, or else its likeliest. */
function nicheOfCell({ grid, cells }, cell, reach) {
  if (cells.has(cell)) return cells.get(cell).niche;
  return reach ? likeliestNiches(grid, reach).get(cell) : grid.firstNiche(cell);
}

/**
 * Lets the reader point at a niche, and select it. Returns the niche to describe: the one that is
 * pointed at, or else the selected one, or else `fallback`.
 */
function addNichePointer(view, panel, state, archive, { reach, fallback }) {
  const { grid } = archive;
  const nicheAt = (x, y) => nicheOfCell(archive, grid.cellAt(x, y), reach);
  const shown = state.pointed ?? state.niche ?? fallback;
  const cellOf = (niche) => (Number.isInteger(niche) ? grid.cellOf(niche) : undefined);
  const shownCell = cellOf(shown);
  const selectedCell = cellOf(state.niche);

  view.holdsHeight = state.pointed !== null;
  const sheet = view.overlay(panel);
  if (shownCell !== undefined) frameCell(sheet, grid, shownCell, "");
  if (selectedCell !== undefined) frameCell(sheet, grid, selectedCell, "thick accent");

  const [x, y] = grid.centre(shownCell ?? 0);
  view.surface([panel], {
    label: "Niche",
    axes: grid.up === undefined ? "x" : "xy",
    x,
    y,
    step: 1,
    spoken: shown === undefined ? "none" : nicheLabel(state.study, shown),
    hover: (x, y) => ({ pointed: nicheAt(x, y) }),
    leave: () => ({ pointed: null }),
    move: (x, y) => ({ niche: nicheAt(x, y), pointed: null }),
    remove: () => ({ niche: null }),
  });
  return shown;
}

function freeFeatureNames(study, grid) {
  return grid.free.map((j) => study.features[j].name).join(" and ");
}

/** Filled cells are plain. One that holds several niches says how many of them are filled. */
function filledColouring({ nichesPerCell }) {
  if (nichesPerCell === 1) return PLAIN_COLOURING;
  return { ...PLAIN_COLOURING, text: (_row, filled) => `${filled}/${nichesPerCell}` };
}

function chosenColouring(state, grid) {
  const { study, colour } = state;
  if (colour === "status") return filledColouring(grid);
  if (colour === "uncertainty") {
    const column = usableAnswer(state, "uncertainty");
    return column ? byUncertainty(column) : PLAIN_COLOURING;
  }
  const input = study.inputs.find((_input, k) => colour === inputColour(k));
  return input ? byInput(input) : byObjective(study);
}

/** The value of the state's `colour` that stands for the input at a position. */
export const inputColour = (position) => `input ${position}`;

/** What the colours mean. It holds at every step, so that the map stays put during a replay. */
function colourSentence({ study, colour }) {
  if (colour === "status") {
    return "Signs show the outlook for the empty niches, as judged from the whole run.";
  }
  if (colour === "uncertainty") {
    const caveat = study.noisy ? "" : " Without noise it is close to zero at any evaluated point.";
    return `Brighter means more uncertain, as judged from the whole run.${caveat}`;
  }
  if (colour === "objective") return "Brighter is better.";
  return "The colour is the value that this input has in the elite.";
}

function mapGuide(state, grid) {
  const { study } = state;
  const sentences = [];
  if (grid.free.length) {
    sentences.push(
      `Each cell shows the best result over all values of ${freeFeatureNames(study, grid)}.`,
    );
  } else {
    sentences.push("Each cell is a niche, and shows its elite: the best result found there.");
  }
  sentences.push(colourSentence(state));
  if (study.estimates) {
    sentences.push("Results are noisy, so every step is ranked by the models' latest estimates.");
  } else if (study.noisy && study.order.length) {
    sentences.push("There are too many results to model, so they are ranked by their readings.");
  }
  sentences.push("Point at a cell for its recipe, and click or tap to keep it.");
  return sentences.join(" ");
}

export function drawMapView(view, state) {
  const { study, step } = state;
  const archive = archiveAt(state, step);
  const { grid, rankings, cells } = archive;
  const reach = state.colour === "status" ? usableAnswer(state, "Reach") : undefined;
  view.lead(mapGuide(state, grid));

  const panel = drawCells(view, study, grid, cells, chosenColouring(state, grid));
  if (reach) {
    const drawn = drawStatuses(panel, grid, cells, reach);
    for (const [status, { sign, kind }] of Object.entries(STATUS_SIGNS)) {
      const meaning = status === "filled" ? "filled later" : status;
      if (drawn.includes(status)) view.signKey(sign, kind, meaning);
    }
  } else if (cells.size < grid.columns * grid.rows) {
    view.key("band vacant", "empty");
  }

  const [best] = cells.values();
  const niche = addNichePointer(view, panel, state, archive, { reach, fallback: best?.niche });
  if (niche === undefined) return "No niche here is filled yet.";
  const ranking = rankings.get(niche);
  if (ranking) drawRecipes(view, study, ranking);
  return describeNiche(state, niche, ranking, reach);
}

function drawProspects(view, study, reach) {
  if (!reach.prospects.length) return;
  const rows = reach.prospects.map((niche) => {
    const outlook = { text: reach.status[niche], detail: chanceText(reach.probability[niche]) };
    return [nicheLabel(study, niche), outlook];
  });
  view.table(["The likeliest empty niches", "Status"], rows);
}

function describeReach({ counts, status }) {
  const empty = status.length - counts.filled;
  if (!empty) return "Every niche is filled.";
  const tally = EMPTY_STATUSES.map((name) => `${countText(counts[name])} ${name}`);
  return `${counted(empty, "empty niche")}: ${tally.join(", ")}.`;
}

export function drawReachView(view, state, reach) {
  const { study } = state;
  const archive = archiveAt(state, study.count);
  const { grid, rankings, cells } = archive;
  const sharing = `A cell covers all values of ${
    freeFeatureNames(study, grid)
  }, and shows the best case. `;
  view.lead(
    "An empty niche may be out of reach, or only not found yet. Its status says how likely the " +
      "models think it is that some untried point lands there. " +
      (grid.free.length ? sharing : "") +
      "“Unlikely” is their opinion, and not a proof.",
  );

  const colouring = { ...filledColouring(grid), explain() {} };
  const panel = drawCells(view, study, grid, cells, colouring);
  drawStatuses(panel, grid, cells, reach);
  view.colourKey(colouring.paint().fill, `filled: ${countText(reach.counts.filled)}`);
  for (const status of EMPTY_STATUSES) {
    const { sign, kind } = STATUS_SIGNS[status];
    view.signKey(sign, kind, `${status}: ${countText(reach.counts[status])}`);
  }
  drawProspects(view, study, reach);

  const niche = addNichePointer(view, panel, state, archive, { reach });
  if (niche === undefined) return describeReach(reach);
  return describeNiche({ study, step: study.count }, niche, rankings.get(niche), reach);
}

/** Marks each point's target niche with the point's number, or with + if it has several. */
function markTargets(panel, grid, niches) {
  const cells = niches.map((niche) => grid.cellOf(niche));
  for (const cell of new Set(cells)) {
    if (cell === undefined) continue;
    const isShared = cells.indexOf(cell) !== cells.lastIndexOf(cell);
    const centre = grid.centre(cell);
    panel.mark(...centre, "dot accent edged", TARGET_RADIUS);
    panel.text(...centre, isShared ? "+" : cells.indexOf(cell) + 1, "tick middle bare white");
  }
}

export function drawNextView(view, state, next) {
  const { study } = state;
  const [objective] = study.outputs;
  const { grid, rankings, cells } = archiveAt(state, study.count);
  view.lead(
    "A point's target is the niche where it is expected to gain most. Its expected gain, in " +
      `units of ${objective.name}, allows for the chance that it misses or falls short.`,
  );
  const colouring = { ...byObjective(study), text: () => "" };
  markTargets(drawCells(view, study, grid, cells, colouring), grid, next.niche);
  view.key("dot accent", next.niche.length > 1 ? "target (+ if shared)" : "target");

  const points = [...next.niche.keys()];
  const target = (niche) => ({ text: nicheLabel(study, niche), kind: "wordy" });
  const toBeat = (value, k) => {
    const detail = rankings.has(next.niche[k]) ? "" : "the floor: it is empty";
    return { text: numberText(value, objective.digits), detail };
  };
  view.table([{ text: "Why", kind: "section" }, ...points.map((k) => `Point ${k + 1}`)], [
    ["target niche", ...next.niche.map(target)],
    ["probability of landing there", ...next.probability.map(chanceText)],
    [`${objective.name} to beat`, ...next.incumbent.map(toBeat)],
    ["expected gain", ...next.expected_gain.map((gain) => numberText(gain))],
    sectionRow("Inputs", points.length),
    ...columnRows(next.inputs, points),
  ]);
  if (!next.pending) return "Nothing is pending. The study would propose this point next.";
  return `${counted(points.length, "point")} pending: asked for, and not yet told.`;
}
