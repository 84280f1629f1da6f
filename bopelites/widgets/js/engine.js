// The engine, in anywidget's form: `render` keeps a figure in step with a model's state.
//
// A figure is an object with
//   compute(state)             returns the numbers that it shows, as plain data
//   draw(view, state, values)  draws them, and returns a sentence that says what is shown
//   buttons                    optional: by label, functions that return changes, given the state
//                              and the starting state
//   spent(state)               optional: by label, whether a button has reached its limit
//   limits(state)              optional: upper limits on whole numbers, which depend on the rest
//   controls(state)            optional: descriptions of its controls, if they depend on the state
//   layout(state)              optional: a word by which live.css arranges its parts
//   smallestScale              optional: how far `fit` may shorten its panels
//   local                      optional: starting values of state that Python does not share
//   amend(changes, state)      optional: returns the reader's changes, and any that they entail

import { controlLayer, makeButton, makeElement, markSpent } from "./controls.js";
import { gripLayer } from "./grips.js";
import { stateStore } from "./store.js";
import { View } from "./view.js";

const FIGURES = {};

/** Adds figures, by name, to those that `render` can draw. */
export function register(figures) {
  Object.assign(FIGURES, figures);
}

/** Fills `el` with a figure's elements, and returns those that a drawing changes. */
function layOut(el, alt, buttons) {
  const division = (className, ...children) => makeElement("div", { className }, ...children);
  const header = division("heading");
  const bar = division("controls", division("buttons", ...buttons));
  const lead = division("guide");
  const scene = makeElement("div", { className: "scene", ariaHidden: true });
  const picture = makeElement("div", { className: "picture", role: "img", ariaLabel: alt });
  const overlay = makeElement("div", { className: "overlay", ariaHidden: true });
  const board = division("board", picture, overlay);
  const key = division("key");
  const table = makeElement("table");
  const status = makeElement("p", { role: "status" });
  const drawing = division("drawing", board, key);
  const notes = division("notes");
  const details = division("details", division("tabled", division("sheet", table), notes), status);
  const foot = division("foot");
  el.classList.add("live-figure", "mathjax_ignore", "tex2jax_ignore");
  el.replaceChildren(header, bar, lead, scene, division("parts", drawing, details), foot);
  const around = { header, bar, lead, foot };
  return { ...around, scene, board, picture, overlay, key, details, table, notes, status };
}

/** JupyterLab would take the arrow keys for its shortcuts, and the book would turn the page. */
function keepArrowKeys(el) {
  el.dataset.lmSuppressShortcuts = "true";
  el.onkeydown = (event) => {
    if (event.key.startsWith("Arrow")) event.stopPropagation();
  };
}

const writtenMarkup = new WeakMap();

/** Gives an element new content, unless it has that content already. */
function writeMarkup(element, markup) {
  if (writtenMarkup.get(element) === markup) return;
  writtenMarkup.set(element, markup);
  element.innerHTML = markup;
}

const writtenLayers = new WeakMap();

/** Puts a drawing in an element. Only its changed layers are replaced, which saves their layout. */
function writeSvg(element, { frame, layers }) {
  writeMarkup(element, frame);
  const svg = element.firstChild;
  if (!svg) return;
  const written = writtenLayers.get(svg) ?? [];
  writtenLayers.set(svg, layers);
  if (written.length !== layers.length) {
    svg.innerHTML = layers.join("");
    return;
  }
  layers.forEach((layer, k) => {
    if (layer !== written[k]) svg.children[k].outerHTML = layer;
  });
}

/** A scene's markup stays in place while its style and its rate change, so it moves smoothly. */
function showScene(element, { markup, style, rate }) {
  writeMarkup(element, markup);
  if (!markup) return;
  element.style.cssText = style;
  for (const animation of element.getAnimations({ subtree: true })) animation.playbackRate = rate;
}

function showDrawing(elements, view, sentence) {
  const { header, lead, picture, overlay, key, details, table, status } = elements;
  details.style.minHeight = view.holdsHeight ? `${details.offsetHeight}px` : "";
  writeMarkup(header, view.headerParts.join(""));
  writeMarkup(lead, view.leadParts.join(""));
  showScene(elements.scene, view.scene);
  writeSvg(picture, view.svg(view.panels));
  writeSvg(overlay, view.svg(view.overlays));
  writeMarkup(key, view.keyEntries.join(""));
  writeMarkup(table, view.tableRows.join(""));
  writeMarkup(elements.notes, view.noteParts.join(""));
  writeMarkup(elements.foot, view.footParts.join(""));
  // A screen reader may read the status out each time that it is written.
  if (status.textContent !== sentence) status.textContent = sentence;
}

/** Runs `draw`. A button of the drawing that had the focus has it again afterwards. */
function keepingFocus(el, draw) {
  const number = el.querySelector("[data-press]:focus")?.dataset.press;
  draw();
  if (number) el.querySelector(`[data-press="${number}"]`)?.focus({ preventScroll: true });
}

/** Returns a function that runs `action` soon, and only once for several calls in a row. */
function batched(action) {
  let isDue = false;
  return () => {
    if (isDue) return;
    isDue = true;
    queueMicrotask(() => {
      isDue = false;
      action();
    });
  };
}

/** Runs `action` whenever the width of `element` changes. Returns the observer. */
function watchWidth(element, action) {
  let width = element.clientWidth;
  const observer = new globalThis.ResizeObserver(() => {
    if (width !== element.clientWidth) globalThis.requestAnimationFrame(action);
    width = element.clientWidth;
  });
  observer.observe(element);
  return observer;
}

const FULL_SIZE = { scale: 1, compact: false };
const SMALLEST_SCALE = 0.4; // A panel that was shortened further could not be read.
const FITTING_PASSES = 2; // Labels that no longer fit a shortened panel may lengthen the key.

/** Draws a figure in `el` and keeps it up to date. Returns a function that stops doing so. */
function render({ model, el }) {
  const { name, alt, keys, controls: specs } = model.get("_figure");
  const figure = FIGURES[name];
  const redrawSoon = batched(redraw); // One change may set several keys.
  const { read, change } = stateStore(model, keys, figure, redrawSoon);

  function makeFigureButton([label, press]) {
    return makeButton(label, () => change(press(read().state, startingState)));
  }

  const buttons = Object.entries(figure.buttons ?? {}).map(makeFigureButton);
  const elements = layOut(el, alt, buttons);
  const controls = controlLayer(elements.bar, change);
  const layGrips = gripLayer(elements.board, change);
  el.dataset.figure = name;
  keepArrowKeys(el);

  const startingState = read().state;
  let size = FULL_SIZE;
  let panelsHeight = 0;
  let presses = [];
  el.onclick = (event) => presses[event.target.closest("[data-press]")?.dataset.press]?.(change);

  /**
   * Goes back to the starting state, but for the names in `keep`. Then it makes `changes` to that,
   * and presses any named button.
   */
  function show({ press, keep = [], ...changes }) {
    const { state } = read();
    const kept = Object.fromEntries(keep.map((key) => [key, state[key]]));
    controls.pause();
    change({ ...startingState, ...kept, ...changes });
    if (press) change(figure.buttons[press](read().state, startingState));
  }

  /** Shortens the panels, as far as they allow, until the figure is at most `room` pixels tall.
   * Returns the share of their height that is left. */
  function fit(room, compact = false) {
    size = { scale: 1, compact };
    redraw();
    const smallestScale = figure.smallestScale ?? SMALLEST_SCALE;
    for (let pass = 0; pass < FITTING_PASSES; pass++) {
      const excess = el.offsetHeight - room;
      if (excess <= 0 || size.scale === smallestScale) break;
      size = { scale: Math.max(size.scale - excess / panelsHeight, smallestScale), compact };
      redraw();
    }
    return size.scale;
  }

  function redraw() {
    const { state, limits } = read();
    if (figure.layout) el.dataset.layout = figure.layout(state);
    const width = elements.board.clientWidth;
    if (!width) return; // The figure is hidden, and is drawn when it gains a size.
    const values = figure.compute(state);
    const view = new View(width, size);
    const sentence = figure.draw(view, state, values);
    panelsHeight = view.panelsHeight;
    presses = view.presses;
    keepingFocus(el, () => showDrawing(elements, view, sentence));
    layGrips(view.grips);
    controls.lay(figure.controls?.(state) ?? specs, state, limits);
    const spent = figure.spent?.(state) ?? {};
    for (const button of buttons) markSpent(button, spent[button.textContent]);
    el.live = { state, values, change, show, fit }; // The book's pages and the tests use this.
  }

  for (const key of keys) model.on(`change:${key}`, redrawSoon);
  redraw();
  const observer = watchWidth(elements.board, redraw);

  return () => {
    observer.disconnect();
    for (const key of keys) model.off(`change:${key}`, redrawSoon);
    controls.lay([]);
  };
}

export default { render };
