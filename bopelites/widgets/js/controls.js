// Sliders, players, choices, switches and counters, built from the descriptions in state.py.
//
// A control is made from its description and a function `set`, which it calls with a new value.
// It returns its `element`, and a function `show(value, limit)` that displays a value in it.

import { clamp } from "./maths.js";

const PLAY_INTERVAL_MILLISECONDS = 700;
const STEPS_WITH_SHIFT = 10;
export const KEY_STEPS_PER_RANGE = 100; // This many key presses cross a slider or a panel.
const ARROW_DIRECTIONS = {
  ArrowLeft: [-1, 0],
  ArrowRight: [1, 0],
  ArrowDown: [0, -1],
  ArrowUp: [0, 1],
};

/** How many steps a key moves across and up, or undefined if it is not an arrow key. */
export function arrowSteps(event) {
  const steps = event.shiftKey ? STEPS_WITH_SHIFT : 1;
  return ARROW_DIRECTIONS[event.key]?.map((direction) => direction * steps);
}

export function makeElement(name, properties = {}, ...children) {
  const element = globalThis.document.createElement(name);
  Object.assign(element, properties);
  element.append(...children);
  return element;
}

export function makeButton(label, onclick) {
  return makeElement("button", { type: "button", onclick }, label);
}

function slider({ label, low, high, log, whole }, set) {
  const toTrack = log ? Math.log : Number;
  const fromTrack = log ? Math.exp : Number;
  const step = whole && !log ? 1 : "any";
  const input = makeElement("input", { type: "range", step, ariaLabel: label });
  const readout = makeElement("span", { className: "readout" });
  let shown;

  function choose(value) {
    const rounded = whole ? Math.round(value) : value;
    set(clamp(rounded, low, high));
  }

  function moveBy(steps) {
    const trackLength = input.max - input.min;
    const position = toTrack(shown) + (steps * trackLength) / KEY_STEPS_PER_RANGE;
    const distance = fromTrack(position) - shown;
    // A whole number moves by at least one for each step, or rounding would undo the move.
    const isTooShort = whole && Math.abs(distance) < Math.abs(steps);
    choose(shown + (isTooShort ? steps : distance));
  }

  function show(value, limit = high) {
    shown = value;
    input.min = toTrack(low);
    input.max = toTrack(limit);
    input.value = toTrack(value);
    const decimals = whole ? 0 : 2;
    const text = value.toFixed(decimals).replace("-", "−");
    readout.textContent = text;
    input.ariaValueText = text;
  }

  input.oninput = () => choose(fromTrack(input.valueAsNumber));
  // Browsers disagree on how far a key moves a slider that allows any value.
  input.onkeydown = (event) => {
    const steps = arrowSteps(event);
    if (!steps) return;
    const [across, up] = steps;
    moveBy(across + up);
    event.preventDefault();
  };

  const caption = makeElement("span", {}, label);
  const element = makeElement("label", { className: "slider" }, caption, input, readout);
  return { element, show };
}

/** A slider with buttons that step through its values or play them. It also returns `stop`. */
function player(spec, set) {
  const playButton = makeButton("Play", togglePlaying);
  const backButton = makeButton("Back", () => goTo(step - 1));
  const stepButton = makeButton("Step", () => goTo(step + 1));
  const track = slider(spec, goTo);
  let step;
  let lastStep;
  let timer = null;

  function play() {
    if (step === lastStep) set(spec.low);
    timer = setInterval(() => set(step + 1), PLAY_INTERVAL_MILLISECONDS);
    playButton.textContent = "Pause";
  }

  function pause() {
    clearInterval(timer);
    timer = null;
    playButton.textContent = "Play";
  }

  function togglePlaying() {
    if (timer) pause();
    else play();
  }

  function goTo(target) {
    pause();
    set(clamp(target, spec.low, lastStep));
  }

  function show(value, limit = spec.high) {
    step = value;
    lastStep = limit;
    if (step === lastStep) pause();
    track.show(step, lastStep);
  }

  const children = [playButton, backButton, stepButton, track.element];
  const element = makeElement("div", { className: "player" }, ...children);
  return { element, show, stop: pause };
}

function choice({ label, options }, set) {
  const buttons = options.map((option) => makeButton(option, () => set(option)));

  function show(value) {
    buttons.forEach((button, k) => {
      button.ariaPressed = options[k] === value;
    });
  }

  const group = { className: "choice", role: "group", ariaLabel: label };
  const caption = makeElement("span", {}, label);
  const element = makeElement("div", group, caption, ...buttons);
  return { element, show };
}

function toggleSwitch({ label }, set) {
  const input = makeElement("input", { type: "checkbox" });
  input.onchange = () => set(input.checked);

  function show(value) {
    input.checked = value;
  }

  const element = makeElement("label", {}, input, label);
  return { element, show };
}

function counter({ label, low, high }, set) {
  const input = makeElement("input", { type: "number", min: low, required: true });
  input.oninput = () => {
    if (input.validity.valid) set(input.valueAsNumber);
  };

  function show(value, limit = high) {
    input.max = limit;
    input.value = value;
  }

  const element = makeElement("label", {}, label, input);
  return { element, show };
}

export const CONTROLS = { slider, player, choice, switch: toggleSwitch, counter };
