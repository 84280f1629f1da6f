// A game: the reader and BOP-Elites get the same start, the same models and eight trials.

import { fixed } from "../../../widgets/js/markup.js";
import { average, nearestIndex, range } from "../../../widgets/js/maths.js";
import { conditionGP } from "../gp.js";
import {
  acquisition,
  bestUntriedIndex,
  evaluate,
  filledEliteIndices,
  incumbentsOf,
  predictOutputs,
  randomKnots,
  totalErrors,
} from "../search.js";
import {
  addBoundaryHandles,
  dialPanel,
  drawMissedOptima,
  drawNamedNiches,
  drawNextTrial,
  drawNicheLayers,
  drawPosterior,
  intervalKey,
  missedOptimaKey,
  NEXT_TRIAL_KIND,
  NICHE_NAME_MARGIN,
  scorePanel,
} from "./parts.js";

const DIAL_SETTINGS = range(201).map((i) => i / 20);
const GIVEN_TRIALS = 3;
const CHOSEN_TRIALS = 8;
const GAME_TRIALS = GIVEN_TRIALS + CHOSEN_TRIALS;

// The mean and variance are about those of a knot's value. The length-scale is the one at which
// the credible interval holds 95% of the truth. The problem itself is made with a length-scale
// of 1, but that is too long for the model, because the knots are unrelated.
const GAME_PRIOR = { mean: 10, variance: 36, lengthScale: 0.75 };

const gameGP = (xs, ys) => conditionGP(xs, ys, GAME_PRIOR);
const snapToSetting = (x) => DIAL_SETTINGS[nearestIndex(DIAL_SETTINGS, x)];

/** The models and EJIE after the trials `tried`, and the setting that BOP-Elites would try next. */
function gamePosition(state, tried) {
  const trials = evaluate(state, tried);
  const posteriors = predictOutputs(trials, DIAL_SETTINGS, gameGP);
  const { constrained, ejie } = acquisition(posteriors, incumbentsOf(trials), state.boundaries);
  const next = DIAL_SETTINGS[bestUntriedIndex(DIAL_SETTINGS, ejie, tried)];
  return { trials, posteriors, constrained, ejie, next };
}

/** The settings that BOP-Elites tries, from the same start as the reader. */
function playRival(state) {
  const tried = state.tried.slice(0, GIVEN_TRIALS);
  while (tried.length < GAME_TRIALS) {
    const { next } = gamePosition(state, tried);
    tried.push(next);
  }
  return tried;
}

/** One random setting from each of several equal parts of the dial. */
function randomStart() {
  return range(GIVEN_TRIALS).map((part) => {
    const position = ((part + Math.random()) * DIAL_SETTINGS.length) / GIVEN_TRIALS;
    return DIAL_SETTINGS[Math.floor(position)];
  });
}

/** Who won. The errors are compared as they are shown, so two that look equal are a draw. */
export function verdict(errors) {
  const [yours, theirs] = errors.map((error) => fixed(error, 2));
  const scores = `Total error: you ${yours}, BOP-Elites ${theirs}.`;
  if (yours === theirs) return `A draw. ${scores}`;
  if (Number(yours) < Number(theirs)) return `You win. ${scores}`;
  return `BOP-Elites wins. ${scores}`;
}

/** At the end of the game, shows the truth and where BOP-Elites looked. */
function drawReveal(view, [top, middle, bottom], { truth, trials, rival }) {
  top.line(DIAL_SETTINGS, truth.objective, "truth");
  middle.line(DIAL_SETTINGS, truth.feature, "truth");
  drawMissedOptima(top, truth, trials);
  for (const x of rival.slice(GIVEN_TRIALS)) bottom.vertical(x, "accent");
  view.key("truth", "truth");
  missedOptimaKey(view);
}

function drawHint(view, panel, { constrained, next }) {
  drawNicheLayers(panel, DIAL_SETTINGS, constrained);
  drawNextTrial([panel], next);
  view.key(NEXT_TRIAL_KIND, "highest gain");
}

/** A cursor that snaps to the settings, and spends a trial when it is pressed. */
function addDial(view, panels, { cursor, tried }, trialsLeft) {
  function press(x) {
    const setting = snapToSetting(x);
    const canTry = trialsLeft > 0 && !tried.includes(setting);
    return { cursor: setting, tried: canTry ? [...tried, setting] : tried };
  }
  view.cursor(panels, cursor, {
    label: "The dial. Enter spends a trial",
    step: DIAL_SETTINGS[1] - DIAL_SETTINGS[0],
    move: (x) => ({ cursor: snapToSetting(x) }),
    press,
  });
}

export const playground = {
  layout: () => "asking",

  compute(state) {
    const left = GAME_TRIALS - state.tried.length;
    const values = { ...gamePosition(state, state.tried), left };
    if (left > 0) return values;

    const rival = playRival(state);
    const truth = evaluate(state, DIAL_SETTINGS);
    const finalError = (tried) => totalErrors(truth, evaluate(state, tried)).at(-1);
    const errors = [finalError(state.tried), finalError(rival)];
    return { ...values, rival, truth, errors };
  },

  buttons: {
    "New problem": () => ({ knots: randomKnots(), tried: randomStart() }),
  },

  draw(view, state, values) {
    const { boundaries, hint } = state;
    const { trials, ejie, left: trialsLeft, errors } = values;
    const isOver = trialsLeft <= 0;
    const showsHint = hint && !isOver;

    const right = NICHE_NAME_MARGIN;
    const top = dialPanel(view, "Efficiency", { right, height: 140 });
    const middle = dialPanel(view, "Speed", { right, height: 190 });
    drawPosterior(top, "objective", values, boundaries);
    drawPosterior(middle, "feature", values, boundaries);
    drawNamedNiches(view, middle, state);
    view.key("dot", "trial");
    view.key("star grey", "best so far in its niche");
    intervalKey(view);

    const title = isOver ? "Where BOP-Elites looked" : "Hint: expected gain";
    const yticks = showsHint ? undefined : [];
    const bottom = scorePanel(view, title, ejie, { right, height: 60, yticks });
    const panels = [top, middle, bottom];
    if (isOver) {
      drawReveal(view, panels, values);
    } else if (showsHint) {
      drawHint(view, bottom, values);
    } else {
      bottom.text(average(bottom.x), average(bottom.y), "hidden", "middle grey");
    }
    addDial(view, panels, state, trialsLeft);
    addBoundaryHandles(view, middle, state);

    if (isOver) return verdict(errors);
    const filled = filledEliteIndices(trials).length;
    return `Trials left: ${trialsLeft}. Niches filled: ${filled} of ${trials.nicheCount}.`;
  },
};
