// What the service made of a file: what it read, how, and what it left out.

import { element, hint } from "../core/dom.js";
import { formatNumber } from "../core/numbers.js";
import { counted, lowerLabel, withUnit } from "../core/words.js";
import { warningNotices } from "./notices.js";

const MARKS = new Map([
  [",", "comma"],
  [".", "point"],
  [";", "semicolon"],
  ["\t", "tab"],
  [" ", "space"],
]);
const CENSORINGS = ["right_censored", "left_censored", "interval_censored"];
const ROWS_SHOWN = 8;

function describeSample({ summary, unit }) {
  const censored = CENSORINGS.filter((name) => summary[name]).map(
    (name) => `${summary[name]} ${lowerLabel(name)}`,
  );
  const range = `${formatNumber(summary.minimum)} to ${formatNumber(summary.maximum)}`;
  const moments = ["mean", "sd"]
    .filter((name) => summary[name] != null)
    .map((name) => `${name} ${formatNumber(summary[name], 4)}`);
  const count = element("strong", {}, counted(summary.count, "value"));
  return element("p", {}, count, ", ", [withUnit(range, unit), ...censored, ...moments].join(", "));
}

function describeSetting([name, value]) {
  const text = [value].flat().map((each) => MARKS.get(each) ?? each);
  return `${lowerLabel(name)}: ${text.join(", ")}`;
}

function describeLeftOut({ reason, count, rows, example }) {
  const listed = rows.slice(0, ROWS_SHOWN).join(", ") + (count > ROWS_SHOWN ? ", …" : "");
  const first = example && `, “${example}”`;
  return `Left out ${counted(count, "row")} (${lowerLabel(reason)}): row ${listed}${first}`;
}

export function datasetSummary(dataset) {
  const { left_out, ...settings } = dataset.detected;
  const found = Object.entries(settings).filter(([, value]) => value != null && value.length !== 0);
  return [
    describeSample(dataset),
    hint("Detected ", found.map(describeSetting).join(" · ")),
    left_out.map((rows) => hint(describeLeftOut(rows))),
    warningNotices(dataset.warnings),
  ];
}
