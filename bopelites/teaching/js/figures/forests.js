// An archive of committees of decision trees, by their size and by the work that they do.

import { fixed, percent } from "../../../widgets/js/markup.js";
import { range } from "../../../widgets/js/maths.js";
import {
  atlasAxes,
  bestByCell,
  cellOf,
  cellsFilled,
  drawAtlas,
  lastNumber,
  rowsUpTo,
} from "./atlas.js";

const ACCURACY_COLOUR_RANGE = [0.6, 1];
const MAX_TREES_DRAWN = 200; // More would be too narrow to see.
const TREE_DEPTH_AXIS = [12, 0]; // A tree hangs from its root.

function forestRows(state) {
  return state.method === "BOP-Elites" ? state.guided : state.random;
}

function forestResult([_number, trees, leaves, objective, nodes, questions], grid) {
  const cell = cellOf([nodes, questions], grid);
  return { trees, leaves, objective, nodes, questions, cell };
}

function drawAccuracy(panel, { objective, cell }, ink) {
  const [column, row] = cell;
  panel.text(column + 0.5, row + 0.5, percent(objective), `middle bare ${ink}`);
}

/** A row of triangles, one for each tree, as deep as the questions that an average tree asks. */
function drawTrees(panel, { trees, questions }) {
  const count = Math.min(trees, MAX_TREES_DRAWN);
  const depth = questions / trees;
  for (const k of range(count)) {
    const xs = [k + 0.5, k + 0.95, k + 0.05].map((x) => x / count);
    panel.polygon(xs, [0, depth, depth], "fill pale");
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
    return bestByCell(rows.map((row) => forestResult(row, state)));
  },

  draw(view, state, best) {
    const map = view.panel({
      ...atlasAxes(state),
      height: view.narrow ? 190 : 220,
      title: "Accuracy of each niche's elite",
      xlabel: "size: nodes",
      ylabel: "work: questions",
    });
    const treesPanel = view.panel({
      x: [0, 1],
      y: TREE_DEPTH_AXIS,
      height: 75,
      title: "The chosen cell's trees",
      ylabel: "questions",
      xticks: [],
      yticks: [0, 5, 10],
    });
    const chosen = drawAtlas(view, map, {
      best,
      cursor: state.cursor,
      colourRange: ACCURACY_COLOUR_RANGE,
      decorate: drawAccuracy,
    });
    view.colourScale("validation accuracy", ACCURACY_COLOUR_RANGE);
    view.key("band", "empty");

    const filled = `${cellsFilled(best)}.`;
    if (!chosen) return `${filled} The chosen cell is empty.`;
    drawTrees(treesPanel, chosen);
    return `${filled} ${describeForest(chosen)}`;
  },
};
