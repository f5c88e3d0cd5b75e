// Every column is as wide as its longest text: a digit that is cut off is a digit that nobody checks.
// The widths are counted in characters and not measured, so that the browser can skip the rows that are out of sight.
import { standInOf, textsOf } from "./cells.js";
import { data, say } from "./setup.js";
import { columnsOf } from "./table.js";

const PADDING = 2.5;
const ARROW = 3;
const FEWEST_TYPED = 6;
const MOST = 40;
const HEADING_LINES = 2;
const HEADING_LETTER = 0.9; // of a digit's width

/** @typedef {import("./setup.js").Group} Group */
/** @typedef {import("./rows.js").Row} Row */

/**
 * One for each part of the group that stands in a column of its own.
 * @param {Group} group
 * @param {Row[]} rows
 * @param {boolean} withUnit
 */
export function widthsOf(group, rows, withUnit) {
  const texts = group.typed ? typedWidths(group, rows) : figureWidths(group, rows, withUnit);
  const widths = texts.map((width) => Math.min(width, MOST) + PADDING);
  const heading = `${group.title} ${group.symbol}`;
  const letters = Math.max(heading.length / HEADING_LINES + 1, ...heading.split(" ").map((word) => word.length));
  widths[0] += Math.max(0, letters * HEADING_LETTER + PADDING - widths.reduce((sum, width) => sum + width));
  return widths.map(Math.ceil);
}

/**
 * @param {Group} group
 * @param {Row[]} rows
 */
function typedWidths(group, rows) {
  const columns = columnsOf(group);
  let most = Math.max(FEWEST_TYPED, ...group.choices.map(([, words]) => words.length));
  for (const row of rows) {
    for (const { name } of columns) most = Math.max(most, (row.cells[name] || standInOf(row, group)).length);
  }
  if (group.kind === "standard" || group.choices.length || group.usual.length) most += ARROW;
  return columns.map(() => most);
}

/**
 * @param {Group} group
 * @param {Row[]} rows
 * @param {boolean} withUnit
 */
function figureWidths(group, rows, withUnit) {
  const widths = group.kind === "result" ? [6, 4, 3] : [5];
  let verdict = say("verdict").length;
  for (const row of rows) {
    const figure = row.answer?.figures[group.name] ?? {};
    textsOf(group, figure, withUnit).forEach((text, n) => (widths[n] = Math.max(widths[n], text.length)));
    if (figure.verdict) verdict = Math.max(verdict, data.verdicts[figure.verdict].length);
  }
  return group.judged ? [...widths, verdict] : widths;
}
