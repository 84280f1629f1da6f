// A catalogue of committees of decision trees, by their size and by the work that they do.

import { range } from "../maths.js";
import { nicheOf } from "../search.js";
import { bestByCell, boundaryTicks, drawAtlas, lastNumber, rowsUpTo } from "./atlas.js";
import { fixed, percent } from "./parts.js";

const NODE_BOUNDARIES = [100, 300, 1000, 3000];
const QUESTION_BOUNDARIES = [10, 30, 100];
const ACCURACY_COLOUR_RANGE = [0.6, 1];

const MAX_TREES_DRAWN = 400; // More would be too small to see.
const TREE_SIZE_DIVISOR = 280; // A tree of n nodes has a half-width of √n / 280 of the panel.
const MAX_TREE_HALF_WIDTH = 0.48; // As a share of the spacing, this keeps neighbours apart.

function forestRows(state) {
  return state.method === "BOP-Elites" ? state.guided : state.random;
}

function forestResult([_number, trees, leaves, objective, nodes, questions]) {
  const cell = [nicheOf(nodes, NODE_BOUNDARIES), nicheOf(questions, QUESTION_BOUNDARIES)];
  return { trees, leaves, objective, nodes, questions, cell };
}

function drawAccuracy(panel, { objective, cell }, ink) {
  const [column, row] = cell;
  panel.text(column + 0.5, row + 0.5, percent(objective), `middle bare ${ink}`);
}

/** A square grid of triangles, one for each tree, whose area stands for its number of nodes. */
function drawTrees(panel, { trees, nodes }) {
  const count = Math.min(trees, MAX_TREES_DRAWN);
  const perRow = Math.ceil(Math.sqrt(count));
  const trueHalfWidth = Math.sqrt(nodes / trees) / TREE_SIZE_DIVISOR;
  const half = Math.min(trueHalfWidth, MAX_TREE_HALF_WIDTH / perRow);
  for (const k of range(count)) {
    const column = k % perRow;
    const row = Math.floor(k / perRow);
    const x = (column + 0.5) / perRow;
    const y = (row + 0.5) / perRow;
    const xs = [x, x + half, x - half];
    const ys = [y - half, y + half, y + half];
    panel.polygon(xs, ys, "fill pale");
  }
}

function describeForest({ trees, leaves, nodes, questions, objective }) {
  return `Trees: ${trees}, of up to ${leaves} leaves. ` +
    `They have ${fixed(nodes, 0)} nodes, ask ${fixed(questions, 0)} questions, ` +
    `and get ${fixed(100 * objective)}% right.`;
}

export const forests = {
  limits: (state) => ({ count: lastNumber(forestRows(state)) }),

  compute(state) {
    const rows = rowsUpTo(forestRows(state), state.count);
    return bestByCell(rows.map(forestResult));
  },

  draw(view, { cursor }, best) {
    const height = view.narrow ? 190 : 260;
    const mapSpec = {
      x: [0, NODE_BOUNDARIES.length + 1],
      y: [0, QUESTION_BOUNDARIES.length + 1],
      height,
      title: "Work: questions for each image",
      xlabel: "size: nodes",
      xticks: boundaryTicks(NODE_BOUNDARIES),
      yticks: boundaryTicks(QUESTION_BOUNDARIES),
    };
    const treesSpec = {
      x: [0, 1],
      y: [1, 0], // The rows run downwards.
      height,
      title: "The chosen cell's trees",
      bare: true,
    };
    const [map, treesPanel] = view.beside(mapSpec, treesSpec);
    const chosen = drawAtlas(view, map, {
      best,
      cursor,
      colourRange: ACCURACY_COLOUR_RANGE,
      decorate: drawAccuracy,
    });
    view.colourScale("validation accuracy", ACCURACY_COLOUR_RANGE);
    view.key("band", "empty");
    view.key("fill pale", "a tree: its area is its nodes");

    const filled = `${Object.keys(best).length} cells filled.`;
    if (!chosen) return `${filled} The chosen cell is empty.`;
    drawTrees(treesPanel, chosen);
    return `${filled} ${describeForest(chosen)}`;
  },
};
