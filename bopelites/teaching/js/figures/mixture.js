// A campaign to mix softener, filler and resin into a material of each grade of hardness.

import { range } from "../../../widgets/js/maths.js";
import { nicheOf } from "../search.js";
import { lastNumber, rowsUpTo } from "./atlas.js";

const GRADE_COLOURS = 7; // The style sheet has this many, and further grades reuse them.
const RECIPE_PARTS = 20; // The dots mark the recipes that can be made from twenty equal parts.
const MAX_ADDITIVE_PARTS = 12; // Softener and filler together make up at most this many.

const OUTCOME_LABELS = { xlabel: "hardness", ylabel: "life (hours)" };

const gradeColour = (niche) => `c${niche % GRADE_COLOURS}`;

/** Where a recipe lies in the triangle, whose corners are softener, filler and resin. */
function placeInTriangle(softener, filler) {
  const across = (1 + filler - softener) / 2;
  const resin = 1 - softener - filler;
  return [across, resin];
}

function drawRecipeTriangle(panel) {
  panel.line([0, 1, 0.5, 0], [0, 0, 1, 0], "thin");
  panel.text(0.5, 1.06, "all resin");
  panel.text(0, -0.06, "all softener", "");
  panel.text(1, -0.06, "all filler", "end");
  for (let softener = 0; softener <= MAX_ADDITIVE_PARTS; softener++) {
    for (let filler = 0; softener + filler <= MAX_ADDITIVE_PARTS; filler++) {
      const place = placeInTriangle(softener / RECIPE_PARTS, filler / RECIPE_PARTS);
      panel.mark(...place, "dot pale", 1.2);
    }
  }
}

export const mixture = {
  limits: ({ results }) => ({ step: lastNumber(results) }),

  compute({ results, boundaries, step }) {
    const rows = rowsUpTo(results, step);
    const samples = rows.map(([batch, softener, filler, life, hardness]) => ({
      latest: batch === step,
      place: placeInTriangle(softener, filler),
      life,
      hardness,
      niche: nicheOf(hardness, boundaries),
      failed: life < 0, // A negative life stands for a sample that did not cure.
    }));
    return { samples };
  },

  draw(view, { boundaries, names, step }, { samples }) {
    const height = view.narrow ? 220 : 260;
    const [recipes, outcomes] = view.beside(
      { x: [-0.04, 1.04], y: [-0.1, 1.1], height, left: 12, title: "Recipes", bare: true },
      { x: [25, 85], y: [0, 120], height, title: "Results", ...OUTCOME_LABELS },
    );
    drawRecipeTriangle(recipes);
    for (const boundary of boundaries) outcomes.vertical(boundary, "boundary");
    for (const { latest, place, life, hardness, niche, failed } of samples) {
      const kind = failed ? "ring accent" : `dot edged ${gradeColour(niche)}`;
      const radius = latest ? 6 : 3;
      recipes.mark(...place, kind, radius);
      if (!failed) outcomes.mark(hardness, life, kind, radius);
    }
    const gradeCount = boundaries.length + 1;
    for (const niche of range(gradeCount)) {
      const name = names.length === gradeCount ? names[niche] : `niche ${niche}`;
      view.key(`fill ${gradeColour(niche)}`, name);
    }
    view.key("ring accent", "did not cure");

    const cured = samples.filter((sample) => !sample.failed);
    const grades = new Set(cured.map((sample) => sample.niche));
    return `After batch ${step}, ${cured.length} of ${samples.length} samples have cured, ` +
      `in ${grades.size} of the ${gradeCount} grades.`;
  },
};
