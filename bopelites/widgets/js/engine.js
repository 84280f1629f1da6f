// The entry point, in anywidget's form: `render` keeps a figure in step with a model's state.
//
// A figure is an object with
//   compute(state)             returns the numbers that it shows, as plain data
//   draw(view, state, values)  draws them, and returns a sentence that says what is shown
//   buttons                    optional: by label, functions from the state to changes to it
//   limits(state)              optional: upper limits on whole numbers, which depend on the rest

import { CONTROLS, makeButton, makeElement } from "./controls.js";
import { aerofoil, aerofoils } from "./figures/aerofoils.js";
import { algorithm, experiment, race } from "./figures/algorithm.js";
import { arm, poses, recut } from "./figures/arm.js";
import { catalogue, luck, problem } from "./figures/catalogue.js";
import { doubt, stack, sweep } from "./figures/ejie.js";
import { forests } from "./figures/forests.js";
import { improvement, optimise, wrongElite } from "./figures/improvement.js";
import { failure, noise, pending } from "./figures/mishaps.js";
import { mixture } from "./figures/mixture.js";
import { jump, warp } from "./figures/outputs.js";
import { climb, plane } from "./figures/plane.js";
import { playground } from "./figures/playground.js";
import { likelihood, posterior } from "./figures/posterior.js";
import { kernel, pair } from "./figures/prior.js";
import { cells, chances } from "./figures/probabilities.js";
import { gripLayer } from "./grips.js";
import { View } from "./view.js";

const FIGURES = {
  aerofoil,
  aerofoils,
  algorithm,
  arm,
  catalogue,
  cells,
  chances,
  climb,
  doubt,
  experiment,
  failure,
  forests,
  improvement,
  jump,
  kernel,
  likelihood,
  luck,
  mixture,
  noise,
  optimise,
  pair,
  pending,
  plane,
  playground,
  poses,
  posterior,
  problem,
  race,
  recut,
  stack,
  sweep,
  warp,
  "wrong-elite": wrongElite,
};

/** The model's state, held within the figure's limits, and those limits. */
function readState(model, keys, figure) {
  const entries = keys.map((key) => [key, model.get(key)]);
  const state = Object.fromEntries(entries);
  const limits = figure.limits?.(state) ?? {};
  for (const key in limits) {
    state[key] = Math.min(state[key], limits[key]);
  }
  return { state, limits };
}

function makeControl(spec, change) {
  const set = (value) => change({ [spec.key]: value });
  const control = CONTROLS[spec.kind](spec, set);
  return { key: spec.key, ...control };
}

/** Fills `el` with a figure's elements, and returns those that a drawing changes. */
function layOut(el, alt, controls, buttons) {
  const controlElements = controls.map((control) => control.element);
  const buttonGroup = makeElement("div", { className: "buttons" }, ...buttons);
  const bar = makeElement("div", { className: "controls" }, ...controlElements, buttonGroup);
  const picture = makeElement("div", { className: "picture", role: "img", ariaLabel: alt });
  const board = makeElement("div", { className: "board" }, picture);
  const key = makeElement("div", { className: "key" });
  const table = makeElement("table");
  const status = makeElement("p", { role: "status" });
  el.classList.add("live-figure", "mathjax_ignore");
  el.replaceChildren(bar, board, key, table, status);
  return { board, picture, key, table, status };
}

/** JupyterLab would take the arrow keys for its shortcuts, and the book would turn the page. */
function keepArrowKeys(el) {
  el.dataset.lmSuppressShortcuts = "true";
  el.onkeydown = (event) => {
    if (event.key.startsWith("Arrow")) event.stopPropagation();
  };
}

function showDrawing({ picture, key, table, status }, view, sentence) {
  picture.innerHTML = view.svg();
  key.innerHTML = view.keyEntries.join("");
  table.innerHTML = view.tableRows.join("");
  // A screen reader may read the status out each time that it is written.
  if (status.textContent !== sentence) status.textContent = sentence;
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

/** Draws a figure in `el` and keeps it up to date. Returns a function that stops doing so. */
function render({ model, el }) {
  const { name, alt, keys, controls: specs } = model.get("_figure");
  const figure = FIGURES[name];

  function change(changes) {
    for (const key in changes) model.set(key, changes[key]);
    model.save_changes();
  }

  function makeFigureButton([label, press]) {
    return makeButton(label, () => {
      const { state } = readState(model, keys, figure);
      change(press(state));
    });
  }

  const controls = specs.map((spec) => makeControl(spec, change));
  const buttons = Object.entries(figure.buttons ?? {}).map(makeFigureButton);
  const elements = layOut(el, alt, controls, buttons);
  const layGrips = gripLayer(elements.board, change);
  keepArrowKeys(el);

  function redraw() {
    const width = elements.board.clientWidth;
    if (!width) return; // The figure is hidden, and is drawn when it gains a size.
    const { state, limits } = readState(model, keys, figure);
    const values = figure.compute(state);
    const view = new View(width);
    const sentence = figure.draw(view, state, values);
    showDrawing(elements, view, sentence);
    layGrips(view.grips);
    for (const { key, show } of controls) show(state[key], limits[key]);
    el.live = { state, values, change }; // The browser's console and the tests use this.
  }

  const redrawSoon = batched(redraw); // One change may set several keys.
  for (const key of keys) model.on(`change:${key}`, redrawSoon);
  redraw();
  const observer = watchWidth(elements.board, redraw);

  return () => {
    observer.disconnect();
    for (const key of keys) model.off(`change:${key}`, redrawSoon);
    for (const control of controls) control.stop?.();
  };
}

export default { render };
