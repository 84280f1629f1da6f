// One drawing of a figure: its panels from top to bottom, its key, its table and its grips.

import { escaped, SIGNS, symbol, tag, VIRIDIS_STOPS } from "./markup.js";
import { sum } from "./maths.js";
import { Panel } from "./panel.js";

// These distances are in pixels.
export const MARGINS = { left: 42, right: 12, title: 26, ticks: 22, label: 16 };
const COMPACT_MARGINS = { title: 22, noTicks: 2 };
const SIDE_PANEL_MARGINS = { left: 8, right: 2 };
const NARROW_WIDTH = 480; // Below this width, panels that would stand side by side are stacked.

const LONG_NAME = /\S{22,}/g;

/** Lets a long name, such as time_to_cure_in_minutes, wrap between its words. */
const withBreaks = (name) => name.replace(/[_/]/g, "$&<wbr>");

/** A small example of a kind of mark, for the key. */
function keySample(kind) {
  if (/dot|ring|star|diamond/.test(kind)) {
    return symbol(kind, 10, 9);
  }
  if (/band|fill/.test(kind)) {
    return tag("rect", { class: kind, x: 3, y: 3, width: 14, height: 12 });
  }
  return tag("line", { class: kind, x1: 1, x2: 19, y1: 9, y2: 9 });
}

/**
 * A cell is its text, or an object with a `text` and any of these: the class of a `swatch` to go
 * before it, a `detail` to go under it, a `bar` from 0 to 1 to go behind it, and the cell's `kind`.
 * A `button` of the view is a cell too.
 */
function tableCell(cellName, cell) {
  const { text, swatch, detail, bar, kind } = typeof cell === "object" ? cell : { text: cell };
  const attributes = {};
  let content = cell.markup ?? escaped(text).replace(LONG_NAME, withBreaks);
  if (swatch) content = tag("i", { class: swatch }) + content;
  if (detail) content += tag("small", {}, escaped(detail));
  if (kind) attributes.class = kind;
  if (bar !== undefined) attributes.style = `--bar: ${(100 * bar).toFixed(1)}%`;
  return tag(cellName, attributes, content);
}

function tableRow(cellName, contents) {
  const cells = contents.map((content) => tableCell(cellName, content));
  return tag("tr", {}, cells.join(""));
}

/** Where a panel starts in its column, the `room` that it has across, and its unscaled height. */
function fullSizeBox(spec, columnLeft, columnWidth) {
  const margins = { ...MARGINS, ...spec };
  const indent = margins.left + (spec.ylabel ? MARGINS.label : 0);
  const room = columnWidth - indent - margins.right;
  const height = spec.square ? Math.min(spec.height, room) : spec.height;
  return { left: columnLeft + indent, room, height };
}

export class View {
  /** `scale` multiplies each panel's height. A `compact` view also saves room between panels. */
  constructor(width, { scale, compact }) {
    this.width = width;
    this.scale = scale;
    this.compact = compact;
    this.height = 0;
    this.panelsHeight = 0; // This is the part of the height that `scale` acts on.
    this.scene = { markup: "" };
    this.narrow = width < NARROW_WIDTH;
    this.panels = [];
    this.overlays = [];
    this.headerParts = [];
    this.leadParts = [];
    this.grips = [];
    this.keyEntries = [];
    this.tableRows = [];
    this.noteParts = [];
    this.footParts = [];
    this.presses = [];
    // If this is set, the table's place may grow but not shrink, so the page does not jump.
    this.holdsHeight = false;
  }

  /**
   * Adds a row that holds one panel. `spec` has a Panel's options and a `height`. It may also set
   * the `left` and `right` margins, and ask for a `square` panel.
   */
  panel(spec) {
    return this.row([spec])[0];
  }

  /** Adds panels side by side, or one under another on a narrow screen. */
  beside(...specs) {
    if (this.narrow && !this.compact) return specs.map((spec) => this.panel({ ...spec, span: 1 }));
    return this.row(specs);
  }

  /**
   * Adds panels side by side, however narrow the screen is. Some `columns` may stay empty.
   * A panel's `span` is how many columns wide it is. The spans must then add up to their count.
   */
  row(specs, columns = specs.length) {
    const top = this.height + (this.compact ? COMPACT_MARGINS.title : MARGINS.title);
    const columnWidth = this.width / columns;
    const widths = specs.map(({ span = 1 }) => span * columnWidth);
    const boxes = specs.map((spec, k) => fullSizeBox(spec, sum(widths.slice(0, k)), widths[k]));
    this.panelsHeight += Math.max(...boxes.map((box) => box.height));
    return specs.map((spec, column) => {
      const { left, room } = boxes[column];
      const height = this.scale * boxes[column].height;
      const width = spec.square ? height : room;
      this.height = Math.max(this.height, top + height + this.marginUnder(spec));
      return this.addPanel({ left, top, width, height }, spec);
    });
  }

  marginUnder({ xticks, xlabel }) {
    if (this.compact && xticks?.length === 0) return COMPACT_MARGINS.noTicks;
    return MARGINS.ticks + (xlabel ? MARGINS.label : 0);
  }

  /** Adds a panel in the right margin of another, with the same vertical axis. */
  sidePanel(panel, spec) {
    const { top, height, y } = panel;
    const left = panel.right + SIDE_PANEL_MARGINS.left;
    const width = this.width - left - SIDE_PANEL_MARGINS.right;
    const box = { left, top, width, height };
    return this.addPanel(box, { y, xticks: [], yticks: [], ...spec });
  }

  addPanel(box, spec) {
    const panel = new Panel(box, spec);
    this.panels.push(panel);
    return panel;
  }

  /** Adds a clear sheet over a panel. Changing its marks does not redraw what lies beneath. */
  overlay(panel) {
    const sheet = new Panel(panel, { x: panel.x, y: panel.y, bare: true });
    this.overlays.push(sheet);
    return sheet;
  }

  /**
   * Adds a point to drag along `axes` ("x", "y" or "xy"), which has the class `kind`.
   * `move(x, y)` and the optional `remove()` return changes to the state.
   */
  handle(panel, grip) {
    const defaults = { panel, axes: "xy", kind: "" };
    this.grips.push({ ...defaults, ...grip, type: "handle" });
  }

  /**
   * Adds a surface over `panels` that follows the pointer. `move(x, y)` and `press(x, y)` return
   * changes to the state, and either may be left out. With `move`, the arrow keys work too.
   *
   * If there is a `hover(x, y)`, it takes the place of `move` while no button is down, and
   * `leave()` runs when the pointer goes. `spoken` is the grip's value, for a screen reader.
   */
  surface(panels, grip) {
    const panel = panels[0];
    const lastPanel = panels.at(-1);
    const defaults = { panel, lastPanel, axes: "x", kind: "", y: 0 };
    this.grips.push({ ...defaults, ...grip, type: "surface" });
  }

  /** Adds a surface that moves `state.cursor`, with a line through the panels. */
  cursor(panels, x, grip = {}) {
    for (const panel of panels) {
      // Among the unclipped marks, the line can move without the curves' being drawn again.
      const across = panel.pixelX(x);
      panel.pixelLine(across, panel.top, across, panel.bottom, "cursor");
    }
    const move = (cursor) => ({ cursor });
    this.surface(panels, { label: "Cursor", x, move, ...grip });
  }

  /** Explains in the key what one kind of mark means. */
  key(kind, meaning) {
    this.addToKey(keySample(kind), meaning);
  }

  /** Explains in the key what one of the `SIGNS` means. */
  signKey(sign, kind, meaning) {
    this.addToKey(tag("path", { class: kind, d: SIGNS[sign](10, 9, 4) }), meaning);
  }

  /** Explains in the key what one colour means. */
  colourKey(fill, meaning) {
    this.addToKey(tag("rect", { fill, x: 3, y: 3, width: 14, height: 12 }), meaning);
  }

  addToKey(mark, meaning) {
    const frame = { width: 20, height: 18, "aria-hidden": true };
    const sample = tag("svg", frame, mark);
    this.keyEntries.push(tag("span", {}, sample + escaped(meaning)));
  }

  /** Explains in the key what the colours of tiles mean. */
  colourScale(meaning, [low, high]) {
    const stops = VIRIDIS_STOPS.map((colour) => `rgb(${colour})`);
    const style = `background: linear-gradient(to right, ${stops})`;
    const bar = tag("i", { style });
    const scale = tag("span", {}, escaped(low) + bar + escaped(high));
    this.keyEntries.push(tag("span", {}, escaped(`${meaning}:\u00a0`) + scale));
  }

  /** Puts a title and a line of small print above the controls. */
  header(title, summary) {
    this.headerParts = [tag("strong", {}, escaped(title)), tag("span", {}, escaped(summary))];
  }

  /** Adds a paragraph, of the class `kind`, between the controls and the picture. */
  lead(words, kind = "") {
    this.leadParts.push(tag("p", { class: kind }, escaped(words)));
  }

  /** Puts moving `markup` above the picture. Its CSS animations play at `rate` times their speed. */
  animation(markup, { style, rate }) {
    this.scene = { markup, style, rate };
  }

  /** Puts a table under the picture. */
  table(heading, rows) {
    const body = rows.map((row) => tableRow("td", row));
    this.tableRows = [tableRow("th", heading), ...body];
  }

  /**
   * Makes a button, to go in the table, in a note or at the foot. `press(change)` is given the
   * function that changes the state. A screen reader says `spoken`.
   */
  button(label, press, spoken = label) {
    const attributes = { type: "button", "data-press": this.presses.length, "aria-label": spoken };
    this.presses.push(press);
    return { markup: tag("button", attributes, escaped(label)) };
  }

  /** Adds a paragraph, of the class `kind`, under the table. It may end with some `buttons`. */
  note(words, kind = "", ...buttons) {
    const parts = [escaped(words), ...buttons.map(({ markup }) => markup)];
    this.noteParts.push(tag("p", { class: kind }, parts.join(" ")));
  }

  /** Adds code under the table. */
  code(text) {
    this.noteParts.push(tag("pre", { tabindex: 0 }, escaped(text)));
  }

  /** Puts buttons under all the rest. */
  foot(...buttons) {
    this.footParts = buttons.map(({ markup }) => markup);
  }

  /** An empty `svg` of the drawing's size, and the `layers` of some panels to go in it. */
  svg(panels) {
    const { width, height } = this;
    const frame = tag("svg", { width, height, viewBox: `0 0 ${width} ${height}` });
    return { frame: panels.length ? frame : "", layers: panels.flatMap((panel) => panel.layers()) };
  }
}
