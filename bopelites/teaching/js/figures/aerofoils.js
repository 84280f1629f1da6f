// Figures of aerofoils: how six inputs shape one, and an archive of them.

import { fixed, percent } from "../../../widgets/js/markup.js";
import { argmax, clamp, linspace, sum } from "../../../widgets/js/maths.js";
import { MARGINS } from "../../../widgets/js/view.js";
import {
  atlasAxes,
  bestByCell,
  cellOf,
  cellsFilled,
  drawAtlas,
  lastNumber,
  rowsUpTo,
} from "./atlas.js";

/** Points from the leading edge at 0 to the trailing edge at 1, crowded at both ends. */
const CHORD = linspace(0, Math.PI, 61).map((angle) => (1 - Math.cos(angle)) / 2);

const BINOMIALS = [1, 7, 21, 35, 35, 21, 7, 1];
const BERNSTEIN_DEGREE = BINOMIALS.length - 1;

/** Kulfan's eight terms: each Bernstein polynomial, times √x (1 − x) to shape the two edges. */
const SURFACE_TERMS = BINOMIALS.map((binomial, k) => {
  return CHORD.map((x) => {
    const envelope = Math.sqrt(x) * (1 - x);
    return envelope * binomial * x ** k * (1 - x) ** (BERNSTEIN_DEGREE - k);
  });
});

/** A shape is the camber at each of these places, followed by the thickness at each. */
const CHORD_PLACES = ["front", "middle", "back"];
const CAMBER_BOUNDS = [[-0.1, 0.3], [-0.1, 0.4], [-0.15, 0.4]];
const THICKNESS_BOUNDS = [[0.08, 0.25], [0.06, 0.25], [0.04, 0.2]];
const SHAPE_BOUNDS = [...CAMBER_BOUNDS, ...THICKNESS_BOUNDS];

/** A weight for each term, on straight lines from the front to the middle and on to the back. */
function interpolateWeights([front, middle, back]) {
  return linspace(-1, 1, SURFACE_TERMS.length).map((position) => {
    const end = position < 0 ? front : back;
    return middle + Math.abs(position) * (end - middle);
  });
}

function surfaceHeights(weights) {
  return CHORD.map((_, i) => {
    const terms = weights.map((weight, k) => weight * SURFACE_TERMS[k][i]);
    return sum(terms);
  });
}

/** The weights and the heights of both surfaces, from three cambers and three thicknesses. */
function aerofoilSection(shape) {
  const camber = interpolateWeights(shape.slice(0, 3));
  const thickness = interpolateWeights(shape.slice(3));
  const upperWeights = camber.map((value, k) => value + thickness[k]);
  const lowerWeights = camber.map((value, k) => value - thickness[k]);
  return {
    x: CHORD,
    weights: [upperWeights, lowerWeights],
    upper: surfaceHeights(upperWeights),
    lower: surfaceHeights(lowerWeights),
  };
}

/** A panel in which an aerofoil has its true proportions. */
function wingPanel(view, title, [low, high]) {
  const x = [-0.1, 1.1];
  const xSpan = 1.2;
  const width = view.width - MARGINS.left - MARGINS.right;
  const height = (width * (high - low)) / xSpan;
  return view.panel({ x, y: [low, high], height, title, xticks: [0, 0.5, 1] });
}

function drawWing(panel, { upper, lower }) {
  panel.area(CHORD, lower, upper, "fill pale grey");
  panel.line(CHORD, upper);
  panel.line(CHORD, lower);
}

const CALLOUT_INSET = 0.04; // A callout's line stops this far from the edge of the panel.
const CAMBER_CALLOUT_INDEX = 34; // This point of the chord is clear of the other callouts.

/** Names a point, with a line from it up to the words. */
function calloutAbove(panel, x, y, words, kind) {
  const end = panel.y[1] - CALLOUT_INSET;
  panel.line([x, x], [y, end], "thin");
  panel.pixelText(panel.pixelX(x), panel.pixelY(end) - 3, words, kind);
}

/** Names a point, with a line from it down to the words. */
function calloutBelow(panel, x, y, words, kind = "") {
  const end = panel.y[0] + CALLOUT_INSET;
  panel.line([x, x], [y, end], "thin");
  panel.pixelText(panel.pixelX(x), panel.pixelY(end) + 11, words, `middle ${kind}`);
}

/** Draws an aerofoil with its parts named. It is thickest at point `thickest` of the chord. */
function drawAnatomy(view, wing, camberLine, thickest) {
  const y = view.narrow ? [-0.26, 0.42] : [-0.16, 0.25];
  const panel = wingPanel(view, "The air comes from the left", y);
  const x = CHORD[thickest];
  const bottom = wing.lower[thickest];
  const top = wing.upper[thickest];
  drawWing(panel, wing);
  panel.line([0, 1], [0, 0], "dashed");
  panel.line(CHORD, camberLine, "accent");
  panel.line([x, x], [bottom, top], "thick");

  const i = CAMBER_CALLOUT_INDEX;
  calloutAbove(panel, 0, 0, "leading edge", "start");
  calloutAbove(panel, 1, 0, "trailing edge", "end");
  if (view.narrow) view.key("accent", "camber line"); // There is no room for it between those.
  else calloutAbove(panel, CHORD[i], camberLine[i], "camber line", "middle accent");
  calloutBelow(panel, x, bottom, "thickness");
  calloutBelow(panel, 0.8, 0, "chord");
}

// In the panel of inputs, each place has a camber on its left and a thickness on its right.
const PLACE_SPACING = 3.5;
const CAMBER_INPUT = { name: "Camber", offset: -0.45, kind: "accent" };
const THICKNESS_INPUT = { name: "Thickness", offset: 0.45, kind: "" };

function drawShapeInputs(view, panel, shape) {
  panel.horizontal(0, "boundary");
  shape.forEach((y, j) => {
    const isCamber = j < CHORD_PLACES.length;
    const { name, offset, kind } = isCamber ? CAMBER_INPUT : THICKNESS_INPUT;
    const place = j % CHORD_PLACES.length;
    const x = PLACE_SPACING * place + offset;
    panel.line([x, x], [0, y], `thick ${kind}`);

    function move(_, toY) {
      const value = clamp(toY, ...SHAPE_BOUNDS[j]);
      return { shape: shape.with(j, value) };
    }
    const label = `${name} at the ${CHORD_PLACES[place]}`;
    view.handle(panel, { label, axes: "y", kind, x, y, move });
  });
}

function drawUpperTerms(panel, { weights, upper }) {
  const [upperWeights] = weights;
  SURFACE_TERMS.forEach((term, k) => {
    const weighted = term.map((height) => height * upperWeights[k]);
    panel.area(CHORD, 0, weighted, "band");
  });
  panel.line(CHORD, upper);
}

export const aerofoil = {
  compute: ({ shape }) => aerofoilSection(shape),

  draw(view, { shape }, wing) {
    const { upper, lower } = wing;
    const camberLine = upper.map((top, i) => (top + lower[i]) / 2);
    const thickness = upper.map((top, i) => top - lower[i]);
    const thickest = argmax(thickness);
    drawAnatomy(view, wing, camberLine, thickest);

    const height = view.narrow ? 130 : 170;
    const xticks = CHORD_PLACES.map((name, place) => [PLACE_SPACING * place, name]);
    const [inputs, terms] = view.beside(
      { x: [-1, 8], y: [-0.2, 0.45], height, title: "The six inputs", xticks },
      { x: [0, 1], y: [-0.03, 0.22], height, title: "Upper surface: 8 terms" },
    );
    drawShapeInputs(view, inputs, shape);
    drawUpperTerms(terms, wing);
    if (!view.narrow) view.key("thick accent", "camber");
    view.key("thick", "thickness");

    const largestCamber = Math.max(...camberLine.map(Math.abs));
    return `The aerofoil is ${percent(thickness[thickest])} as thick as it is long, ` +
      `and its camber line strays up to ${percent(largestCamber)} of the chord from straight.`;
  },
};

const LIFT_OVER_DRAG_RANGE = [0, 180];

/** A row holds the evaluation's number, the six inputs, and then the three outputs. */
function aerofoilResult(row, grid) {
  const shape = row.slice(1, 7);
  const [objective, lift, moment] = row.slice(7);
  const cell = cellOf([lift, moment], grid);
  return { shape, objective, lift, moment, cell };
}

/** An aerofoil in the upper part of its cell, with its objective underneath. */
function drawMiniatureWing(panel, { shape, objective, cell }, ink) {
  const [column, row] = cell;
  const { upper, lower } = aerofoilSection(shape);
  const toCellX = (x) => column + 0.06 + 0.88 * x;
  const toCellY = (y) => row + 0.58 + 1.9 * y;
  panel.area(CHORD.map(toCellX), lower.map(toCellY), upper.map(toCellY), `fill ${ink}`);
  panel.text(column + 0.5, row + 0.22, fixed(objective, 0), `middle tick bare ${ink}`);
}

export const aerofoils = {
  limits: ({ results }) => ({ count: lastNumber(results) }),

  compute(state) {
    const rows = rowsUpTo(state.results, state.count);
    return bestByCell(rows.map((row) => aerofoilResult(row, state)));
  },

  draw(view, state, best) {
    const map = view.panel({
      ...atlasAxes(state),
      height: view.narrow ? 220 : 300,
      title: "The elite of each niche",
      xlabel: "lift coefficient",
      ylabel: "pitching moment",
    });
    const chosen = drawAtlas(view, map, {
      best,
      cursor: state.cursor,
      colourRange: LIFT_OVER_DRAG_RANGE,
      decorate: drawMiniatureWing,
    });
    const bottom = wingPanel(view, "The chosen cell's aerofoil", [-0.1, 0.2]);
    bottom.line([0, 1], [0, 0], "boundary");
    view.colourScale("lift over drag", LIFT_OVER_DRAG_RANGE);
    view.key("band", "empty");

    const filled = `${cellsFilled(best)}.`;
    if (!chosen) return `${filled} The chosen cell is empty.`;
    const { shape, lift, moment, objective } = chosen;
    drawWing(bottom, aerofoilSection(shape));
    return `${filled} This one has a lift of ${fixed(lift, 2)}, ` +
      `a moment of ${fixed(moment, 3)}, ` +
      `and ${fixed(objective, 0)} times as much lift as drag.`;
  },
};
