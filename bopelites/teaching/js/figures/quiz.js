// Lets the reader guess a search's next trial before a figure shows it.
//
// While `state.quiz` is on, the acquisition and the next trial are hidden until `state.guess` is
// set. Moving to another step of the search clears the guess.

import { fixed } from "../../../widgets/js/markup.js";
import { average, nearestIndex } from "../../../widgets/js/maths.js";
import { CANDIDATES } from "../search.js";
import { dialPanel } from "./parts.js";

const KEYS_OF_A_QUESTION = ["quiz", "step", "rule", "algorithm", "knots"];
const GUESS_LABEL = "Your guess. Enter confirms it";

/** The parts of a figure that keep the guess. */
export const QUIZ = {
  local: { guess: null, cursor: 5 },

  layout: ({ quiz }) => (quiz ? "asking" : "plain"),

  amend(changes) {
    const isNewQuestion = KEYS_OF_A_QUESTION.some((key) => key in changes);
    return isNewQuestion ? { guess: null, ...changes } : changes;
  },
};

export const awaitsGuess = ({ quiz, guess }) => quiz && guess === null;

export function sayHidden(panel) {
  panel.text(average(panel.x), average(panel.y), "hidden until you guess", "middle grey");
}

/** Adds a blank panel in place of the acquisition's, and takes a guess on it or on `panels`. */
export function askForGuess(view, panels, { cursor }, { title, ...spec }) {
  const blank = dialPanel(view, title, { yticks: [], xlabel: "dial x", ...spec });
  view.cursor([...panels, blank], cursor, {
    label: GUESS_LABEL,
    press: (x) => ({ guess: x }),
  });
  sayHidden(blank);
  return "Where will the next trial go? Click or tap the picture to guess.";
}

/** Marks any guess, and returns a sentence that gives its value among the candidates' `scores`. */
export function markGuess(view, panels, { quiz, guess }, scores) {
  if (!quiz || guess === null) return "";
  for (const panel of panels) panel.vertical(guess, "purple");
  // The grip stays, so that it keeps the focus. With the answer on show, it only moves the guess.
  const move = (x) => ({ guess: x, cursor: x });
  view.surface(panels, {
    label: GUESS_LABEL,
    x: guess,
    move,
    hover: () => ({}),
    leave: () => ({}),
  });
  view.key("purple", "your guess");
  const score = scores[nearestIndex(CANDIDATES, guess)];
  return ` Your guess, x = ${fixed(guess, 2)}, scores ${fixed(score, 2)}.`;
}
