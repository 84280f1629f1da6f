// What is known of one niche: a sentence, and a table of its elite and its runners-up.

import { nicheLabel } from "./archive.js";
import { chanceText, counted, entryText, numberText } from "./words.js";

const PLACES = ["Elite", "2nd", "3rd"];
const STD_DIGITS = 2;

const STATUS_SENTENCES = {
  likely: "It is likely to be reached",
  possible: "It may be possible to reach",
  unlikely: "It is unlikely to be reached",
};

/** A row that names the part of the table which follows it. */
export function sectionRow(name, columnCount) {
  const blanks = Array(columnCount).fill({ text: "", kind: "section" });
  return [{ text: name, kind: "section" }, ...blanks];
}

export function columnRows(columns, rows) {
  return columns.map((column) => [column.name, ...rows.map((row) => entryText(column, row))]);
}

/** With noise, each output is the models' estimate, above the reading that was taken. */
function estimateRows({ outputs, estimates }, rows) {
  const estimated = estimates.outputs.map((column, j) => {
    const cells = rows.map((row) => {
      const std = column.std?.[row];
      const isVisible = std > Math.abs(column.values[row]) / 10 ** column.digits;
      const spread = isVisible ? ` ±\u00a0${numberText(std, STD_DIGITS)}` : "";
      const text = entryText(column, row) + spread;
      return { text, detail: `read ${entryText(outputs[j], row)}` };
    });
    return [column.name, ...cells];
  });
  const chances = rows.map((row) => chanceText(estimates.probability[row]));
  return [...estimated, ["probability of this niche", ...chances]];
}

export function drawRecipes(view, study, ranking) {
  const rows = ranking.slice(0, PLACES.length);
  const results = study.estimates ? estimateRows(study, rows) : columnRows(study.outputs, rows);
  view.table([{ text: "Results", kind: "section" }, ...PLACES.slice(0, rows.length)], [
    ...results,
    sectionRow("Inputs", rows.length),
    ...columnRows(study.inputs, rows),
    sectionRow("Notes", rows.length),
    ...columnRows(study.info, rows),
    ["row of history", ...rows],
  ]);
}

function describeEmpty({ study, step }, niche, reach) {
  const firstRow = study.niche.indexOf(niche);
  if (firstRow >= step) return `It is empty until evaluation ${firstRow + 1}.`;
  const outlook = STATUS_SENTENCES[reach?.status[niche]];
  if (!outlook) return "It is empty.";
  const chance = chanceText(reach.probability[niche]);
  return `It is empty. ${outlook} (probability ${chance}).`;
}

export function describeNiche(state, niche, ranking, reach) {
  const name = `Niche ${niche}: ${nicheLabel(state.study, niche)}.`;
  if (!ranking) return `${name} ${describeEmpty(state, niche, reach)}`;
  return `${name} It holds ${counted(ranking.length, "result")}.`;
}
