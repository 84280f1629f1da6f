// A reader's acquisition function against EJIE, on many problems. Python supplies the numbers.

import { fixed } from "../../../widgets/js/markup.js";
import { range } from "../../../widgets/js/maths.js";

const SMALLEST_ADVANTAGE_SHOWN = 0.5; // An exact tie still needs an axis.

export const paired = {
  limits: ({ errors, interval }) => ({ step: Math.min(errors[0].length, interval[0].length) - 1 }),

  compute({ errors: [yours, books] }) {
    return { advantage: yours.map((error, i) => books[i] - error) };
  },

  draw(view, { errors: [yours, books], interval: [lows, highs], step }, { advantage }) {
    const steps = range(yours.length);
    const x = [0, steps.at(-1)];
    const highest = Math.max(...yours, ...books, 1);
    const top = view.panel({ x, y: [0, 1.05 * highest], height: 130, title: "Mean total error" });
    top.line(steps, books, "grey thick");
    top.line(steps, yours, "purple");

    const reach = 1.1 * Math.max(...[...lows, ...highs].map(Math.abs), SMALLEST_ADVANTAGE_SHOWN);
    const title = "Your advantage: above 0, you are ahead";
    const bottom = view.panel({ x, y: [-reach, reach], height: 130, title, xlabel: "iteration" });
    bottom.area(range(lows.length), lows, highs, "band purple");
    bottom.horizontal(0, "grey thick");
    bottom.line(steps, advantage, "purple");
    for (const panel of [top, bottom]) panel.vertical(step, "cursor");

    view.key("purple", "your rule");
    view.key("grey thick", "EJIE");
    view.key("band purple", "95% confidence interval");
    const [middle, low, high] = [advantage, lows, highs].map((curve) => fixed(curve[step], 2));
    return `At iteration ${step}, your advantage is ${middle}, with an interval of ${low} to ${high}.`;
  },
};
