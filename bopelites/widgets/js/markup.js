// Tags, symbols and colours, written as the text of HTML and SVG.

import { clamp, range } from "./maths.js";

const ENTITIES = { "&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;" };

/** Markup that shows `text` as it is. All words pass through this on their way to the page. */
export function escaped(text) {
  return `${text}`.replace(/[&<>"]/g, (character) => ENTITIES[character]);
}

/** Numbers are rounded to a hundredth, which is finer than a screen can show. */
function attributeText([name, value]) {
  const text = typeof value === "number" ? Number(value.toFixed(2)) : escaped(value);
  return `${name}="${text}"`;
}

/** An element. Its `content` is markup, so any words in it must already be `escaped`. */
export function tag(name, attributes, content = "") {
  const pairs = Object.entries(attributes).map(attributeText);
  return `<${name} ${pairs.join(" ")}>${content}</${name}>`;
}

const FONT_ALLOWANCE = 1.1; // The page's font may be this much wider than the one that is measured.
let ruler;

/** About how many pixels wide `text` is. By default it is in the font of a tick. */
export function textWidth(text, font = "12px") {
  ruler ??= globalThis.document.createElement("canvas").getContext("2d");
  ruler.font = `${font} system-ui, sans-serif`;
  return FONT_ALLOWANCE * ruler.measureText(text).width;
}

const DOT_RADIUS = 3.5;
const DIAMOND_RADIUS = 7;
const STAR_TIP_RADIUS = 10;
const STAR_NOTCH_RADIUS = 5;

/** The corners of a five-pointed star at the origin, whose tips and notches alternate. */
const STAR_CORNERS = range(10).map((k) => {
  const radius = k % 2 === 0 ? STAR_TIP_RADIUS : STAR_NOTCH_RADIUS;
  const angle = (k * Math.PI) / 5;
  const x = radius * Math.sin(angle);
  const y = -radius * Math.cos(angle);
  return `${x.toFixed(1)},${y.toFixed(1)}`;
}).join(" ");

/** A star or a diamond if `kind` names one, and otherwise a circle, centred on a pixel. */
export function symbol(kind, x, y, radius = undefined) {
  if (kind.includes("diamond")) {
    return tag("path", { class: kind, d: SIGNS.diamond(x, y, radius ?? DIAMOND_RADIUS) });
  }
  if (kind.includes("star")) {
    const transform = `translate(${x} ${y})`;
    return tag("polygon", { class: kind, points: STAR_CORNERS, transform });
  }
  return tag("circle", { class: kind, cx: x, cy: y, r: radius ?? DOT_RADIUS });
}

/** The outlines of small signs, as path data, from the pixel at their centre and their radius. */
export const SIGNS = {
  disc: (x, y, r) => `M${x - r} ${y}a${r} ${r} 0 1 0 ${2 * r} 0a${r} ${r} 0 1 0 ${-2 * r} 0`,
  cross: (x, y, r) => `M${x - r} ${y - r}l${2 * r} ${2 * r}m0 ${-2 * r}l${-2 * r} ${2 * r}`,
  diamond: (x, y, r) => `M${x - r} ${y}l${r} ${-r}l${r} ${r}l${-r} ${r}z`,
  dash: (x, y, r) => `M${x - r} ${y}h${2 * r}`,
};

/** Five stops of the viridis colour map, which the library's plots use too. */
export const VIRIDIS_STOPS = [
  [68, 1, 84],
  [59, 82, 139],
  [33, 145, 140],
  [94, 201, 98],
  [253, 231, 37],
];

/** The colour that is a `share` of the way along the colour map. */
export function viridis(share) {
  const lastStop = VIRIDIS_STOPS.length - 1;
  // Staying just short of the last stop leaves a stop on either side to blend.
  const position = clamp(lastStop * share, 0, lastStop - 0.001);
  const [from, to] = VIRIDIS_STOPS.slice(Math.floor(position));
  const blend = position % 1;
  const channels = from.map((value, j) => value + blend * (to[j] - value));
  return `rgb(${channels.map(Math.round)})`;
}

const LIGHT_TILE_SHARE = 0.6; // Further along the colour scale, a tile is too light for white ink.

/** Ink that shows on a tile of this share of the colour scale. */
export const inkOn = (share) => (share > LIGHT_TILE_SHARE ? "black" : "white");

/** A number as text, with a true minus sign. */
export function fixed(value, decimals = 1) {
  // Rounding first makes a tiny negative number read 0.0, and not −0.0.
  const rounded = Number(value.toFixed(decimals));
  return rounded.toFixed(decimals).replace("-", "−");
}

export const percent = (share) => `${Math.round(100 * share)}%`;
