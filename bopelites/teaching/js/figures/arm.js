// The arm with four joints: one pose, a map of poses, and a map whose boundaries move.
//
// The arm lies on a table, which is the unit square. Angles are measured in whole turns.

import { fixed, inkOn } from "../../../widgets/js/markup.js";
import { average, linspace, range, shareOfRange, sum, unzip } from "../../../widgets/js/maths.js";
import { atlasAxes, bestByCell, cellOf, cellsFilled, drawAtlas } from "./atlas.js";
import { intervalAt, moveBoundary } from "./parts.js";

const FULL_TURN = 2 * Math.PI;
const SHOULDER = [0.5, 0.5];
const ARM_REACH = 0.5;
const LINK_LENGTH = ARM_REACH / 4;
const TENTHS = range(9).map((k) => (k + 1) / 10);
const TEN_BY_TEN = { across: TENTHS, up: TENTHS };
const MAIN_SPAN = 1.22; // Of two columns, the main panel takes this many.
const EVENNESS_COLOUR_RANGE = [0.6, 1];

/** Where each joint lies, from the shoulder to the hand. */
function jointPositions(angles) {
  const joints = [SHOULDER];
  let heading = 0;
  for (const angle of angles) {
    heading += angle;
    const [x, y] = joints.at(-1);
    const across = LINK_LENGTH * Math.cos(FULL_TURN * heading);
    const up = LINK_LENGTH * Math.sin(FULL_TURN * heading);
    joints.push([x + across, y + up]);
  }
  return joints;
}

/** A pose's joints, its cell of the `grid`, and its objective: 1 minus the sd of its angles. */
function evaluatePose(angles, grid) {
  const mean = average(angles);
  const variance = average(angles.map((angle) => (angle - mean) ** 2));
  const objective = 1 - Math.sqrt(variance);
  const joints = jointPositions(angles);
  const hand = joints.at(-1);
  return { angles, mean, joints, hand, objective, cell: cellOf(hand, grid) };
}

function tableSpec(title, height) {
  const labels = { title, xlabel: "hand x", ylabel: "hand y" };
  return { x: [0, 1], y: [0, 1], height, square: true, ...labels };
}

/** The circle that the arm can reach, the grid of niches, and the shoulder. */
function drawTable(panel, { across, up }) {
  const angles = linspace(0, FULL_TURN, 90);
  const xs = angles.map((angle) => SHOULDER[0] + ARM_REACH * Math.cos(angle));
  const ys = angles.map((angle) => SHOULDER[1] + ARM_REACH * Math.sin(angle));
  panel.line(xs, ys, "boundary");
  for (const boundary of across) panel.vertical(boundary, "hair");
  for (const boundary of up) panel.horizontal(boundary, "hair");
  panel.mark(...SHOULDER, "dot", 6);
}

/** The ranges of the hand's x and y that a cell covers on the table. */
function cellRanges([column, row], { across, up }) {
  return [intervalAt([0, ...across, 1], column), intervalAt([0, ...up, 1], row)];
}

function drawPose(panel, { cell, joints }, grid) {
  const [xs, ys] = unzip(joints);
  panel.box(...cellRanges(cell, grid), "fill pale accent");
  panel.line(xs, ys, "thick");
  panel.marks(xs, ys);
}

function describePose({ objective, hand, cell }, { up }) {
  const [x, y] = hand;
  const [column, row] = cell;
  const niche = (up.length + 1) * column + row;
  return `Evenness ${fixed(objective, 3)}. ` +
    `The hand is at (${fixed(x, 2)}, ${fixed(y, 2)}), in niche ${niche}.`;
}

/** A handle on the end of link `k`, which turns the link to point at the pointer. */
function addLinkHandle(view, panel, { angles, joints }, k) {
  const [fromX, fromY] = joints[k];
  const [x, y] = joints[k + 1];
  function move(toX, toY) {
    const heading = Math.atan2(toY - fromY, toX - fromX) / FULL_TURN;
    const angle = heading - sum(angles.slice(0, k));
    const wrapped = angle - Math.floor(angle);
    return { angles: angles.with(k, wrapped) };
  }
  const isHand = k === angles.length - 1;
  const kind = isHand ? "accent" : "";
  view.handle(panel, { label: `End of link ${k + 1}`, x, y, move, kind });
}

export const arm = {
  compute: ({ angles }) => evaluatePose(angles, TEN_BY_TEN),

  buttons: {
    "An even curl": () => ({ angles: [0.08, 0.08, 0.08, 0.08] }),
    "A zigzag": () => ({ angles: [0.55, 0.8, 0.2, 0.85] }),
  },

  draw(view, { angles }, pose) {
    const armSpec = { ...tableSpec("The arm", view.narrow ? 250 : 290), span: MAIN_SPAN };
    const barsSpec = {
      x: [0.4, 4.6],
      y: [0, 1],
      height: view.narrow ? 110 : 290,
      title: "Inputs (turns)",
      span: 2 - MAIN_SPAN,
      xlabel: "joint",
      xticks: [1, 2, 3, 4],
    };
    const [table, bars] = view.beside(armSpec, barsSpec);
    drawTable(table, TEN_BY_TEN);
    drawPose(table, pose, TEN_BY_TEN);
    angles.forEach((angle, k) => {
      bars.box([k + 0.7, k + 1.3], [0, angle], "fill pale");
      addLinkHandle(view, table, pose, k);
    });
    bars.horizontal(pose.mean, "dashed");

    view.key("fill pale accent", "the hand's niche");
    view.key("boundary", "reach");
    view.key("dashed", "mean");
    return describePose(pose, TEN_BY_TEN);
  },
};

const MINIATURE_ARM_SCALE = 1.6; // A straight arm then spans 0.8 of a cell.

/** One coordinate of a pose's joints, scaled and centred in the cell that starts at `cellStart`. */
function centredInCell(coordinates, cellStart) {
  const middle = (Math.min(...coordinates) + Math.max(...coordinates)) / 2;
  const centre = cellStart + 0.5;
  return coordinates.map((value) => centre + MINIATURE_ARM_SCALE * (value - middle));
}

function drawMiniatureArm(panel, { joints, cell }, ink) {
  const [column, row] = cell;
  const [jointXs, jointYs] = unzip(joints);
  const xs = centredInCell(jointXs, column);
  const ys = centredInCell(jointYs, row);
  panel.line(xs, ys, `slim ${ink}`);
  panel.mark(xs.at(-1), ys.at(-1), `dot ${ink}`, 1.8);
}

const qdScoreOf = (elites) => sum(elites.map((elite) => elite.objective));

export const poses = {
  limits: (state) => ({ count: state.poses.length }),

  compute(state) {
    const results = state.poses.slice(0, state.count).map((angles) => evaluatePose(angles, state));
    const best = bestByCell(results);
    return { best, score: qdScoreOf(Object.values(best)) };
  },

  draw(view, state, { best, score }) {
    const mapSpec = { ...tableSpec("The map", view.narrow ? 250 : 290), ...atlasAxes(state) };
    const poseSpec = { ...tableSpec("Chosen pose", view.narrow ? 180 : 290), ylabel: undefined };
    const [map, table] = view.beside(
      { ...mapSpec, span: MAIN_SPAN },
      { ...poseSpec, span: 2 - MAIN_SPAN },
    );
    const chosen = drawAtlas(view, map, {
      best,
      cursor: state.cursor,
      colourRange: EVENNESS_COLOUR_RANGE,
      decorate: drawMiniatureArm,
    });
    drawTable(table, state);
    view.colourScale("evenness", EVENNESS_COLOUR_RANGE);
    view.key("band", "empty");

    const filled = `${cellsFilled(best)}, for a QD score of ${fixed(score)}.`;
    if (!chosen) return `${filled} The chosen cell is empty.`;
    drawPose(table, chosen, state);
    return `${filled} ${describePose(chosen, state)}`;
  },
};

// Large cells have better elites, so their colours start higher.
const LARGE_CELL_COLOUR_RANGE = [0.8, 1];
const HAND_BOUNDARY_ROOM = { gap: 0.01, limits: [0.01, 0.99] };
const FIFTHS = [0.2, 0.4, 0.6, 0.8];
const WHOLE_TABLE = { window: [[0, 1], [0, 1]], across: FIFTHS, up: FIFTHS };
const AWKWARD_SPOT = {
  window: [[0.7, 0.95], [0.375, 0.625]],
  across: [0.75, 0.8, 0.85, 0.9],
  up: [0.425, 0.475, 0.525, 0.575],
};

function isInWindow({ hand }, window) {
  return window.every(([low, high], j) => low <= hand[j] && hand[j] <= high);
}

function predictedResult([x, y, objective], grid) {
  return { hand: [x, y], objective, cell: cellOf([x, y], grid), predicted: true };
}

function drawRecutResults(panel, state, { measured, best }, colourRange) {
  const shareOf = (elite) => shareOfRange(elite.objective, colourRange);
  const eliteByCell = bestByCell(best);

  panel.box(panel.x, panel.y, "band");
  for (const elite of best) panel.tile(...cellRanges(elite.cell, state), shareOf(elite));
  for (const { hand, cell } of measured) {
    const ink = inkOn(shareOf(eliteByCell[cell]));
    panel.mark(...hand, `dot pale ${ink}`, 2);
  }
  for (const elite of best) {
    const colour = elite.predicted ? "accent" : "white";
    panel.mark(...elite.hand, `star ${colour}`);
  }
}

function describeRecut({ models }, { measuredBest, best }) {
  const score = fixed(qdScoreOf(measuredBest), 2);
  const measured =
    `The results fill ${measuredBest.length} of 25 cells, for a QD score of ${score}.`;
  if (!models) return measured;
  const filled = best.length - measuredBest.length;
  const improved = best.filter((elite) => elite.predicted).length - filled;
  return `${measured} The suggestions would fill ${filled} more and improve ${improved}, ` +
    `for ${fixed(qdScoreOf(best), 2)}.`;
}

/** Draws the boundaries of both features, each with a handle at the edge of the panel. */
function drawMovableBoundaries(view, panel, { across, up }) {
  across.forEach((x, k) => {
    panel.vertical(x, "slim black");
    const label = `Boundary ${k + 1} of hand x`;
    const move = (toX) => ({ across: moveBoundary(across, k, toX, HAND_BOUNDARY_ROOM) });
    view.handle(panel, { label, axes: "x", x, y: panel.y[1], move });
  });
  up.forEach((y, k) => {
    panel.horizontal(y, "slim black");
    const label = `Boundary ${k + 1} of hand y`;
    const move = (_, toY) => ({ up: moveBoundary(up, k, toY, HAND_BOUNDARY_ROOM) });
    view.handle(panel, { label, axes: "y", x: panel.x[1], y, move });
  });
}

export const recut = {
  compute(state) {
    const isShown = (result) => isInWindow(result, state.window);
    const measured = state.poses.map((angles) => evaluatePose(angles, state)).filter(isShown);
    const suggestions = state.models ? state.predicted : [];
    const predicted = suggestions.map((row) => predictedResult(row, state)).filter(isShown);
    const measuredBest = Object.values(bestByCell(measured));
    const best = Object.values(bestByCell([...measured, ...predicted]));
    return { measured, measuredBest, best };
  },

  buttons: {
    "Whole table": () => WHOLE_TABLE,
    "Zoom in": () => AWKWARD_SPOT,
  },

  draw(view, state, values) {
    const [x, y] = state.window;
    const isZoomed = x[1] - x[0] < 1;
    const colourRange = isZoomed ? EVENNESS_COLOUR_RANGE : LARGE_CELL_COLOUR_RANGE;
    // The panel has no title, because the handles stand in its place.
    const spec = tableSpec("", view.narrow ? 250 : 400);
    const panel = view.panel({ ...spec, x, y, right: 18 });
    drawRecutResults(panel, state, values, colourRange);
    drawMovableBoundaries(view, panel, state);

    view.colourScale("evenness", colourRange);
    view.key("dot pale", "evaluated");
    view.key("star white", "elite");
    view.key("band", "empty");
    if (state.models) view.key("star accent", "predicted elite");
    return describeRecut(state, values);
  },
};
