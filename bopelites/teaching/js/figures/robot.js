// The walking robot, as a moving picture. Its animations are in live.css.

import { tag } from "../../../widgets/js/markup.js";
import { clamp } from "../../../widgets/js/maths.js";

const TOP_SPEED = 20;
const TOP_EFFICIENCY = 20;
const LIMB_LENGTH = 19; // This is the length of a thigh or a shin, in pixels.

const group = (attributes, ...parts) => tag("g", attributes, parts.join(""));
const movedTo = (x, y, ...parts) => group({ transform: `translate(${x} ${y})` }, ...parts);
const block = (kind, x, y, width, height, rx) =>
  tag("rect", { class: kind, x, y, width, height, rx });

/** A leg that hangs from the origin. The `side` is "near" or "far". */
function robotLeg(side) {
  const shade = side === "far" ? "grey" : "";
  const thigh = tag("line", { class: `leg ${shade}`, x1: 0, y1: 0, x2: 0, y2: LIMB_LENGTH });
  const points = `0,0 0,${LIMB_LENGTH} 7,${LIMB_LENGTH}`;
  const shin = group({ class: "shin" }, tag("polyline", { class: `leg ${shade}`, points }));
  return group({ class: `thigh ${side}` }, thigh, movedTo(0, LIMB_LENGTH, shin));
}

/** The body and the head, which stand on the origin. */
function robotBody() {
  return group(
    { class: "lean" },
    block("body", -13, -25, 26, 28, 6),
    block("body", -9, -41, 21, 14, 4),
    tag("circle", { class: "dot white", cx: 6, cy: -34, r: 2.6 }),
    tag("circle", { class: "dot white edged", cx: 0, cy: -12, r: 6 }),
    tag("line", { class: "black", x1: 0, y1: -12, x2: 3, y2: -16 }),
  );
}

function treadmill() {
  const belt = tag("line", { class: "belt grey thick", x1: 14, y1: 6, x2: 146, y2: 6 });
  return block("outline grey", 0, 0, 160, 12, 6) + belt;
}

function efficiencyGauge() {
  return [
    tag("text", { x: 0, y: -7 }, "efficiency"),
    block("body charge", 0, 0, 80, 14, 0),
    block("outline slim", 0, 0, 80, 14, 0),
  ].join("");
}

const ROBOT_SCENE = tag(
  "svg",
  { width: 280, height: 102 },
  [
    movedTo(5, 87, treadmill()),
    movedTo(85, 46, group({ class: "torso" }, robotLeg("far"), robotLeg("near"), robotBody())),
    movedTo(190, 50, efficiencyGauge()),
  ].join(""),
);

/** The robot in the colour of its niche. A faster one takes longer and quicker steps, and leans. */
export function drawRobot(view, { speed, efficiency, niche }, isStill) {
  const pace = clamp(speed / TOP_SPEED, 0, 1);
  const style = [
    `--niche: var(--c${niche})`,
    `--swing: ${(10 + 28 * pace).toFixed(1)}`,
    `--lean: ${(14 * pace).toFixed(1)}deg`,
    `--charge: ${clamp(efficiency / TOP_EFFICIENCY, 0, 1).toFixed(3)}`,
  ].join("; ");
  const stridesPerSecond = 0.2 + 2 * pace;
  view.animation(ROBOT_SCENE, { style, rate: isStill ? 0 : stridesPerSecond });
}
