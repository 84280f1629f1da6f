// Sliders, players, choices and other controls, built from descriptions such as those in state.py.
//
// A control is made from its description and a function `set`, which it calls with a new value.
// It returns its `element`, and a function `show(value, limit)` that displays a value in it.

import { clamp } from "./maths.js";
import { ignoreScrolling } from "./touch.js";

const PLAY_INTERVAL_MILLISECONDS = 700;
const SHORTEST_PLAY_INTERVAL_MILLISECONDS = 50; // To play faster than this, steps are skipped.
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

/** Shows whether a button has reached its limit. A `disabled` one would drop the focus. */
export function markSpent(button, isSpent) {
  button.ariaDisabled = isSpent ? "true" : null;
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

  ignoreScrolling(input);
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

/** The time between a player's moves, and the steps in each, to play `count` within `seconds`. */
function playingPace(count, seconds = Infinity) {
  const perStep = Math.min((1000 * seconds) / count, PLAY_INTERVAL_MILLISECONDS);
  const stride = Math.ceil(SHORTEST_PLAY_INTERVAL_MILLISECONDS / perStep);
  return { interval: stride * perStep, stride };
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
    const { interval, stride } = playingPace(lastStep - spec.low, spec.seconds);
    timer = setInterval(() => set(Math.min(step + stride, lastStep)), interval);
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
    markSpent(backButton, step === spec.low);
    markSpent(stepButton, step === lastStep);
  }

  const children = [playButton, backButton, stepButton, track.element];
  const element = makeElement("div", { className: "player" }, ...children);
  return { element, show, stop: pause };
}

function choice({ label, options, words = options }, set) {
  const buttons = options.map((option, k) => makeButton(words[k], () => set(option)));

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

/** A row of tabs. The Tab key stops at the open one, and the arrow keys open its neighbours. */
function tabs({ label, options }, set) {
  const buttons = options.map((option, k) => {
    const button = makeButton(option, () => set(option));
    button.role = "tab";
    button.onkeydown = (event) => {
      const across = Math.sign(arrowSteps(event)?.[0] ?? 0);
      if (!across) return;
      const neighbour = buttons.at((k + across) % buttons.length);
      neighbour.focus();
      neighbour.click();
      event.preventDefault();
    };
    return button;
  });

  function show(value) {
    buttons.forEach((button, k) => {
      const isOpen = options[k] === value;
      button.ariaSelected = isOpen;
      button.tabIndex = isOpen ? 0 : -1;
    });
  }

  const list = { className: "tabs", role: "tablist", ariaLabel: label };
  return { element: makeElement("div", list, ...buttons), show };
}

/** A drop-down list. Each option is a pair of a value and its words. */
function menu({ label, options }, set) {
  const items = options.map(([_value, words]) => makeElement("option", {}, words));
  const select = makeElement("select", { ariaLabel: label }, ...items);
  select.onchange = () => set(options[select.selectedIndex][0]);

  function show(value) {
    const position = options.findIndex((option) => option[0] === value);
    const wanted = Math.max(position, 0);
    // Setting it while the list is open would move the reader's place in the list.
    if (select.selectedIndex !== wanted) select.selectedIndex = wanted;
  }

  const caption = makeElement("span", {}, label);
  const element = makeElement("label", { className: "menu" }, caption, select);
  return { element, show };
}

/** A button that counts how often it has been pressed. */
function pressCounter({ label }, set) {
  let presses;

  function show(value) {
    presses = value;
  }

  return { element: makeButton(label, () => set(presses + 1)), show };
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
  let shown;
  input.oninput = () => {
    if (Number.isNaN(input.valueAsNumber)) return; // The reader has emptied the box, to type anew.
    const value = clamp(Math.round(input.valueAsNumber), low, Number(input.max));
    input.value = value;
    set(value);
  };
  input.onblur = () => show(shown, input.max);

  function show(value, limit = high) {
    shown = value;
    input.max = limit;
    input.value = value;
  }

  const element = makeElement("label", {}, label, input);
  return { element, show };
}

/** A slider in round steps from `low` to `high`, beside a box in which to type any number. */
function measure({ label, low, high, step }, set) {
  const track = makeElement("input", { type: "range", min: low, max: high, step });
  const box = makeElement("input", { type: "number", step: "any" });
  track.ariaLabel = label;
  box.ariaLabel = `${label}, as a number`;
  ignoreScrolling(track);
  track.oninput = () => set(track.valueAsNumber);
  box.onchange = () => set(box.valueAsNumber);
  let shown;

  function show(value) {
    track.value = value;
    // A drawing for another reason must not undo what the reader is typing.
    if (value !== shown || !box.matches(":focus")) box.value = value;
    shown = value;
  }

  return { element: makeElement("div", { className: "measure" }, track, box), show };
}

const CONTROLS = {
  measure,
  slider,
  player,
  choice,
  tabs,
  menu,
  button: pressCounter,
  switch: toggleSwitch,
  counter,
};

/**
 * The controls at the start of `bar`. `lay` makes them match a list of descriptions, and `pause`
 * stops any player. A control whose description has not changed stays, and so keeps the focus.
 * It shows the state under its `key`, unless its description has a `value`.
 */
export function controlLayer(bar, change) {
  const controls = new Map();

  function removeAllBut(names) {
    for (const [name, control] of controls) {
      if (names.includes(name)) continue;
      control.stop?.();
      control.element.remove();
      controls.delete(name);
    }
  }

  function add(name, spec, position) {
    const set = (value) => change({ [spec.key]: value });
    const control = CONTROLS[spec.kind](spec, set);
    bar.insertBefore(control.element, bar.children[position]);
    controls.set(name, control);
  }

  function lay(specs, state, limits) {
    const names = specs.map((spec) => JSON.stringify({ ...spec, value: undefined }));
    removeAllBut(names);
    specs.forEach((spec, k) => {
      if (!controls.has(names[k])) add(names[k], spec, k);
      controls.get(names[k]).show(spec.value ?? state[spec.key], limits[spec.key]);
    });
  }

  function pause() {
    for (const control of controls.values()) control.stop?.();
  }

  return { lay, pause };
}
