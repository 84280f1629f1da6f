// The arm with four joints: one pose, a map of poses, and a map whose boundaries move.
//
// The arm lies on a table, which is the unit square. Angles are measured in whole turns.

import { average, linspace, range, sum, unzip } from "../maths.js";
import { nicheOf } from "../search.js";
import { bestByCell, drawAtlas, inkOn } from "./atlas.js";
import { fixed, intervalAt, moveBoundary, shareOfRange } from "./parts.js";

const FULL_TURN = 2 * Math.PI;
const SHOULDER = [0.5, 0.5];
const ARM_REACH = 0.5;
const LINK_LENGTH = ARM_REACH / 4;
const MAP_SIDE = 10; // The map has this many cells each way.
const MAP_BOUNDARIES = range(MAP_SIDE - 1).map((k) => (k + 1) / MAP_SIDE);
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

/** A pose's joints, its cell of the map, and its objective: 1 minus the sd of its angles. */
function evaluatePose(angles) {
  const mean = average(angles);
  const variance = average(angles.map((angle) => (angle - mean) ** 2));
  const objective = 1 - Math.sqrt(variance);
  const joints = jointPositions(angles);
  const hand = joints.at(-1);
  const cell = hand.map((coordinate) => nicheOf(coordinate, MAP_BOUNDARIES));
  return { angles, mean, joints, hand, objective, cell };
}

function tableSpec(title, height) {
  const xlabel = "hand x across, hand y up";
  return { x: [0, 1], y: [0, 1], height, square: true, title, xlabel };
}

/** The circle that the arm can reach, the grid of niches, and the shoulder. */
function drawTable(panel) {
  const angles = linspace(0, FULL_TURN, 90);
  const xs = angles.map((angle) => SHOULDER[0] + ARM_REACH * Math.cos(angle));
  const ys = angles.map((angle) => SHOULDER[1] + ARM_REACH * Math.sin(angle));
  panel.line(xs, ys, "boundary");
  for (const boundary of MAP_BOUNDARIES) {
    panel.vertical(boundary, "hair");
    panel.horizontal(boundary, "hair");
  }
  panel.mark(...SHOULDER, "dot", 6);
}

function drawPose(panel, { cell, joints }) {
  const [xRange, yRange] = cell.map((k) => [k / MAP_SIDE, (k + 1) / MAP_SIDE]);
  const [xs, ys] = unzip(joints);
  panel.box(xRange, yRange, "fill pale accent");
  panel.line(xs, ys, "thick");
  panel.marks(xs, ys);
}

function describePose({ objective, hand, cell }) {
  const [x, y] = hand;
  const [column, row] = cell;
  const niche = MAP_SIDE * column + row;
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
  compute: ({ angles }) => evaluatePose(angles),

  buttons: {
    "An even curl": () => ({ angles: [0.08, 0.08, 0.08, 0.08] }),
    "A zigzag": () => ({ angles: [0.55, 0.8, 0.2, 0.85] }),
  },

  draw(view, { angles }, pose) {
    const armSpec = tableSpec("The arm, and its niche", view.narrow ? 250 : 290);
    const barsSpec = {
      x: [0.4, 4.6],
      y: [0, 1],
      height: view.narrow ? 110 : 290,
      title: "The four inputs, in turns",
      xlabel: "joint",
      xticks: [1, 2, 3, 4],
    };
    const [table, bars] = view.beside(armSpec, barsSpec);
    drawTable(table);
    drawPose(table, pose);
    angles.forEach((angle, k) => {
      bars.box([k + 0.7, k + 1.3], [0, angle], "fill pale");
      addLinkHandle(view, table, pose, k);
    });
    bars.horizontal(pose.mean, "dashed");

    view.key("fill pale accent", "the hand's niche");
    view.key("boundary", "reach");
    view.key("dashed", "mean");
    return describePose(pose);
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

export const poses = {
  limits: (state) => ({ count: state.poses.length }),

  compute(state) {
    const results = state.poses.slice(0, state.count).map(evaluatePose);
    const best = bestByCell(results);
    const objectives = Object.values(best).map((elite) => elite.objective);
    return { best, score: sum(objectives) };
  },

  draw(view, { cursor }, { best, score }) {
    const ticks = [0, 2, 4, 6, 8, 10].map((k) => [k, `${k / MAP_SIDE}`]);
    const mapSpec = {
      ...tableSpec("The map", view.narrow ? 250 : 290),
      x: [0, MAP_SIDE],
      y: [0, MAP_SIDE],
      xticks: ticks,
      yticks: ticks,
    };
    const poseSpec = tableSpec("The chosen cell's pose", view.narrow ? 180 : 290);
    const [map, table] = view.beside(mapSpec, poseSpec);
    const chosen = drawAtlas(view, map, {
      best,
      cursor,
      colourRange: EVENNESS_COLOUR_RANGE,
      decorate: drawMiniatureArm,
    });
    drawTable(table);
    view.colourScale("evenness", EVENNESS_COLOUR_RANGE);
    view.key("band", "empty");

    const filled = `${Object.keys(best).length} cells filled, for a QD score of ${fixed(score)}.`;
    if (!chosen) return `${filled} The chosen cell is empty.`;
    drawPose(table, chosen);
    return `${filled} ${describePose(chosen)}`;
  },
};

// Large cells have better elites, so these colours start higher.
const LARGE_CELL_COLOUR_RANGE = [0.8, 1];
const HAND_BOUNDARY_ROOM = { gap: 0.01, limits: [0.01, 0.99] };

function cellOfHand([x, y], { across, up }) {
  return [nicheOf(x, across), nicheOf(y, up)];
}

function measuredResult(angles) {
  const { hand, objective } = evaluatePose(angles);
  return { hand, objective };
}

function predictedResult([x, y, objective]) {
  return { hand: [x, y], objective, predicted: true };
}

function drawRecutResults(panel, state, { measured, best }) {
  const xEdges = [0, ...state.across, 1];
  const yEdges = [0, ...state.up, 1];
  const shareOf = (elite) => shareOfRange(elite.objective, LARGE_CELL_COLOUR_RANGE);
  const eliteByCell = bestByCell(best);

  panel.box([0, 1], [0, 1], "band");
  for (const elite of best) {
    const [column, row] = elite.cell;
    panel.tile(intervalAt(xEdges, column), intervalAt(yEdges, row), shareOf(elite));
  }
  for (const { hand } of measured) {
    const elite = eliteByCell[cellOfHand(hand, state)];
    const ink = inkOn(shareOf(elite));
    panel.mark(...hand, `dot pale ${ink}`, 2);
  }
  for (const elite of best) {
    const colour = elite.predicted ? "accent" : "white";
    panel.mark(...elite.hand, `star ${colour}`);
  }
}

/** Draws the boundaries of both features, each with a handle at the edge of the panel. */
function drawMovableBoundaries(view, panel, { across, up }) {
  across.forEach((x, k) => {
    panel.vertical(x, "slim black");
    const label = `Boundary ${k + 1} of hand x`;
    const move = (toX) => ({ across: moveBoundary(across, k, toX, HAND_BOUNDARY_ROOM) });
    view.handle(panel, { label, axes: "x", x, y: 0.97, move });
  });
  up.forEach((y, k) => {
    panel.horizontal(y, "slim black");
    const label = `Boundary ${k + 1} of hand y`;
    const move = (_, toY) => ({ up: moveBoundary(up, k, toY, HAND_BOUNDARY_ROOM) });
    view.handle(panel, { label, axes: "y", x: 1, y, move });
  });
}

export const recut = {
  compute(state) {
    const measured = state.poses.map(measuredResult);
    const predicted = state.models ? state.predicted.map(predictedResult) : [];
    const withCell = (result) => ({ ...result, cell: cellOfHand(result.hand, state) });
    const results = [...measured, ...predicted].map(withCell);
    const best = Object.values(bestByCell(results));
    return { measured, best };
  },

  buttons: {
    "Equal cells": () => ({
      across: [0.2, 0.4, 0.6, 0.8],
      up: [0.2, 0.4, 0.6, 0.8],
    }),
    "Zoom in": () => ({
      across: [0.7, 0.76, 0.82, 0.88],
      up: [0.41, 0.47, 0.53, 0.59],
    }),
  },

  draw(view, state, values) {
    const spec = tableSpec("Results, by the place of the hand", view.narrow ? 250 : 400);
    const panel = view.panel({ ...spec, right: 18 });
    drawRecutResults(panel, state, values);
    drawMovableBoundaries(view, panel, state);

    view.colourScale("evenness", LARGE_CELL_COLOUR_RANGE);
    view.key("dot pale", "evaluated");
    view.key("star white", "elite");
    view.key("band", "empty");
    if (state.models) view.key("star accent", "predicted to be better");

    const { best } = values;
    const meanEvenness = average(best.map((elite) => elite.objective));
    return `${best.length} of 25 cells filled, with a mean evenness of ${fixed(meanEvenness, 3)}.`;
  },
};
