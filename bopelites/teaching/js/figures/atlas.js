// An archive on a grid of two features, whose cells can be pointed at.

import { inkOn } from "../../../widgets/js/markup.js";
import { clamp, range, shareOfRange } from "../../../widgets/js/maths.js";
import { tickText } from "../../../widgets/js/panel.js";
import { nicheOf } from "../search.js";

const MAX_BOUNDARY_TICKS = 6;

/** The best of the results in each cell, under the key "column,row". */
export function bestByCell(results) {
  const best = {};
  for (const result of results) {
    const elite = best[result.cell];
    if (!elite || result.objective > elite.objective) best[result.cell] = result;
  }
  return best;
}

/** The cell of a pair of features, on a grid with the boundaries `across` and `up`. */
export function cellOf([x, y], { across, up }) {
  return [nicheOf(x, across), nicheOf(y, up)];
}

/** Ticks that put boundaries' values on the lines between cells. Of many, only some get one. */
function boundaryTicks(boundaries) {
  const stride = Math.ceil(boundaries.length / MAX_BOUNDARY_TICKS);
  const ticks = boundaries.map((boundary, k) => [k + 1, tickText(boundary)]);
  return ticks.filter(([position]) => position % stride === 0);
}

/** The axes of a panel in which each cell of a grid has sides of 1. */
export function atlasAxes({ across, up }) {
  return {
    x: [0, across.length + 1],
    y: [0, up.length + 1],
    xticks: boundaryTicks(across),
    yticks: boundaryTicks(up),
  };
}

/** The last evaluation or batch in a table whose rows each begin with their number. */
export function lastNumber(rows) {
  const numbers = rows.map((row) => row[0]);
  return Math.max(...numbers, 1);
}

/** The rows of such a table that are numbered up to `last`. */
export function rowsUpTo(rows, last) {
  return rows.filter(([number]) => number <= last);
}

/** Outlines the cell under the cursor, and lets the reader move it. Returns the cell. */
function addCellCursor(view, panel, cursor) {
  const column = clamp(Math.floor(cursor[0]), 0, panel.x[1] - 1);
  const row = clamp(Math.floor(cursor[1]), 0, panel.y[1] - 1);
  const outlineXs = [column, column + 1, column + 1, column, column];
  const outlineYs = [row, row, row + 1, row + 1, row];
  panel.line(outlineXs, outlineYs, "thick accent");
  view.surface([panel], {
    label: "Cell",
    axes: "xy",
    x: column + 0.5,
    y: row + 0.5,
    step: 1,
    move: (x, y) => ({ cursor: [x, y] }),
  });
  return [column, row];
}

/**
 * Draws the elites `best` in a panel whose cells have sides of 1. Returns the elite under the
 * cursor, if there is one.
 *
 * Each filled cell is coloured by where its objective lies in `colourRange`, and then
 * `decorate(panel, elite, ink)` draws on it.
 */
export function drawAtlas(view, panel, { best, cursor, colourRange, decorate }) {
  const elites = Object.values(best);
  const shareOf = (elite) => shareOfRange(elite.objective, colourRange);
  panel.box(panel.x, panel.y, "band");
  for (const elite of elites) {
    const [column, row] = elite.cell;
    panel.tile([column, column + 1], [row, row + 1], shareOf(elite));
  }
  for (const column of range(panel.x[1])) panel.vertical(column, "hair");
  for (const row of range(panel.y[1])) panel.horizontal(row, "hair");
  for (const elite of elites) decorate(panel, elite, inkOn(shareOf(elite)));
  const chosenCell = addCellCursor(view, panel, cursor);
  return best[chosenCell];
}

/** How many cells have an elite, in words. */
export function cellsFilled(best) {
  const count = Object.keys(best).length;
  return `${count} ${count === 1 ? "cell" : "cells"} filled`;
}
