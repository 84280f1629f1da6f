// A search by the reader's own rule, beside the book's. Python has made both: see racing.py.

import { fixed } from "../../../widgets/js/markup.js";
import { range } from "../../../widgets/js/maths.js";
import { fitGP } from "../gp.js";
import { CANDIDATES, evaluate, STARTING_TRIALS, truthOf } from "../search.js";
import {
  DIAL_POINTS,
  DIAL_RANGE,
  dialPanel,
  drawCredibleInterval,
  drawElites,
  drawNextTrial,
  intervalKey,
  NEXT_TRIAL_KIND,
  nicheKey,
  POSTERIOR_RANGE,
} from "./parts.js";

const RULE_KINDS = ["purple", "grey thick"]; // The reader's rule comes first throughout.
const RULE_SCORE_HEADROOM = 0.15;

/** One rule's trials and model before an iteration, and the trial that it then chooses. */
function searchAtStep(state, run) {
  const trials = evaluate(state, run.slice(0, STARTING_TRIALS + state.step));
  const model = fitGP(trials.x, trials.objective).predict(DIAL_POINTS);
  return { trials, model, next: run[STARTING_TRIALS + state.step] };
}

/** The axis for a rule's scores, which may have any size and sign. It takes in 0. */
function ruleScoreRange(scores) {
  const low = Math.min(...scores, 0);
  const high = Math.max(...scores, 0);
  if (low === high) return [0, 1];
  return [low, high + RULE_SCORE_HEADROOM * (high - low)];
}

function drawSearch(panel, { trials, model }, truth, hasNiches) {
  drawCredibleInterval(panel, DIAL_POINTS, model);
  panel.line(CANDIDATES, truth.objective, "truth");
  panel.line(DIAL_POINTS, model.mean, "slim");
  panel.dots(trials.x, trials.objective, "dot", 3);
  if (hasNiches) drawElites(panel, trials);
}

/** Returns, for each rule, a panel for its trials and one beneath that for its scores. */
function rulePanels(view, titles, scores) {
  const upper = titles.map((title) => ({
    title,
    y: POSTERIOR_RANGE,
    height: view.narrow ? 70 : 105,
  }));
  const lower = scores.map((curve) => {
    return { title: "Its scores", y: ruleScoreRange(curve), height: view.narrow ? 45 : 65 };
  });
  if (view.narrow) {
    return titles.map((_, k) => [upper[k], lower[k]].map((spec) => dialPanel(view, "", spec)));
  }
  const alongDial = (spec) => ({ x: DIAL_RANGE, ...spec });
  const upperRow = view.row(upper.map(alongDial));
  const lowerRow = view.row(lower.map((spec) => alongDial({ ...spec, xlabel: "dial x" })));
  return titles.map((_, k) => [upperRow[k], lowerRow[k]]);
}

function drawRuleErrors(view, title, names, { errors, step }) {
  const steps = range(errors[0].length);
  const panel = view.panel({
    x: [0, Math.max(steps.at(-1), 1)],
    y: [0, Math.max(1.05 * errors[0][0], 1)],
    height: 70,
    title,
    xlabel: "iteration",
  });
  for (const k of [1, 0]) { // The reader's line goes on top, where it shows even if they coincide.
    panel.line(steps, errors[k], RULE_KINDS[k]);
    panel.mark(step, errors[k][step], k === 0 ? "dot purple" : "dot grey", 3);
  }
  names.forEach((name, k) => view.key(RULE_KINDS[k], name));
}

export const ownRule = {
  limits({ runs, scores, errors }) {
    const lengths = [runs[0].length - STARTING_TRIALS, scores[0].length, errors[0].length];
    return { step: Math.min(...lengths) - 1 };
  },

  compute(state) {
    return { truth: truthOf(state), searches: state.runs.map((run) => searchAtStep(state, run)) };
  },

  draw(view, state, { truth, searches }) {
    const { against, errors, step } = state;
    const hasNiches = against === "EJIE";
    const scores = state.scores.map((curves) => curves[step]);
    const titles = ["Efficiency, by your rule", `Efficiency, by ${against}`];
    rulePanels(view, titles, scores).forEach(([upper, lower], k) => {
      drawSearch(upper, searches[k], truth, hasNiches);
      lower.area(CANDIDATES, 0, scores[k], k === 0 ? "fill purple" : "fill grey");
      drawNextTrial([upper, lower], searches[k].next);
    });

    const measure = hasNiches ? "Total error" : "Simple regret";
    drawRuleErrors(view, measure, ["your rule", against], state);
    intervalKey(view);
    view.key("truth", "truth");
    view.key(NEXT_TRIAL_KIND, "next trial");
    if (hasNiches) view.key("star grey", "elite");
    // On the page, a reader can change the number of niches, and then these names do not fit.
    if (hasNiches && state.names.length === truth.nicheCount) nicheKey(view, state.names);

    const [yours, books] = errors.map((error) => fixed(error[step], 2));
    return `${measure} at iteration ${step}: your rule ${yours}, ${against} ${books}.`;
  },
};
