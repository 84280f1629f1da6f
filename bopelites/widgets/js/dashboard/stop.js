// The view that says whether to stop.

import { range } from "../maths.js";
import { numberText, numberTicks, shortenedTitle, TICK_TEXT_ROOM, widestText } from "./words.js";

// These distances are in pixels.
const CURVE_HEIGHT = 150;
const COUNT_TICK_SPACING = 90;
const CURVE_RIGHT_MARGIN = 20;

const GAIN_TICK_COUNT = 4;
const GAIN_HEADROOM = 1.05;
const MOST_DECADES = 6; // A smaller gain is as good as none, and is drawn at the foot of the axis.
const FEW_EVALUATIONS = 300; // With more, the marks are drawn finer.

/** Whole powers of ten that take in the gains, as the ends of an axis of their logarithms. */
function decadesOf(gains) {
  const logs = gains.filter((gain) => gain > 0).map(Math.log10);
  if (!logs.length) return [-1, 0];
  const top = Math.ceil(logs.reduce((a, b) => Math.max(a, b)));
  const bottom = Math.floor(logs.reduce((a, b) => Math.min(a, b)));
  return [Math.min(Math.max(bottom, top - MOST_DECADES), top - 1), top];
}

function drawGains(panel, { expected, realised }) {
  const [foot] = panel.y;
  const height = (gain) => Math.max(Math.log10(gain), foot);
  const isFew = realised.length <= FEW_EVALUATIONS;
  const foreseen = [...expected.keys()].filter((row) => expected[row] !== null);
  const heights = foreseen.map((row) => height(expected[row]));
  panel.line(foreseen.map((row) => row + 1), heights, isFew ? "slim c3" : "thin c3");
  const gained = [...realised.keys()].filter((row) => realised[row] > 0);
  const points = gained.map((row) => [row + 1, height(realised[row])]);
  panel.signs(points, "disc", "fill c0 sheer", isFew ? 2.75 : 1.5);
}

export function drawStopView(view, { study }, stop) {
  const [objective] = study.outputs;
  view.lead(
    "Total gain rises whenever a niche is filled or an elite is bettered. When it has levelled " +
      "off and little more is expected, going on is unlikely to pay. No rule can see a peak " +
      "that the models have missed.",
  );
  const count = stop.realised.length;
  const x = [0, Math.max(count, 1)];
  const xticks = numberTicks(x, view.width / COUNT_TICK_SPACING)
    .filter(([value]) => Number.isInteger(value));
  const totalAxis = [0, GAIN_HEADROOM * stop.total.at(-1) || 1];
  const totalTicks = numberTicks(totalAxis, GAIN_TICK_COUNT);
  const decades = decadesOf([...stop.expected, ...stop.realised]);
  const decadeTicks = range(decades[1] - decades[0] + 1).map((k) => {
    return [decades[0] + k, numberText(10 ** (decades[0] + k))];
  });
  const labels = [...totalTicks, ...decadeTicks].map(([_value, label]) => label);
  const left = widestText(labels) + TICK_TEXT_ROOM;
  const shared = { x, xticks, left, right: CURVE_RIGHT_MARGIN, height: CURVE_HEIGHT };
  const title = (words) => shortenedTitle(words, view.width - left);

  const totals = view.panel({
    ...shared,
    y: totalAxis,
    yticks: totalTicks,
    title: title(`Total gain, in units of ${objective.name}`),
  });
  totals.area(range(count + 1), 0, stop.total, "band c0");
  totals.line(range(count + 1), stop.total, "c0");
  const gains = view.panel({
    ...shared,
    y: decades,
    yticks: decadeTicks,
    title: title("Gain from each evaluation (log scale)"),
    xlabel: "evaluations",
  });
  drawGains(gains, stop);
  view.key("c3", "expected beforehand");
  view.signKey("disc", "fill c0 sheer", "realised, if there was any");
  return `${stop.converged ? "Converged." : "Not converged."} ${stop.reason}`;
}
