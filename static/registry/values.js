// The table of certified values: it grows as it is filled, moves like a spreadsheet, and takes a pasted block.
import { readClipboard } from "../common/clipboard.js";
import { undoByStates } from "../common/undo.js";

const body = document.querySelector("#values tbody");
const blankRow = body.lastElementChild.cloneNode(true);
for (const input of blankRow.querySelectorAll("input")) input.value = ""; // it may have been typed in already
const COLUMNS = [...blankRow.querySelectorAll("input")].map((input) => input.name);
const HEADINGS = {
  nominal: /^(nominal( value| length| size| mass)?|nominał|wartość nominalna)$/i,
  value: /^((certified |reference )?value|wartość( odniesienia)?)$/i,
  U: /^(U|([Ee]xpanded u|[Uu])ncertainty|[Nn]iepewność( rozszerzona)?)$/, // a small u is another quantity
  k: /^(k|coverage factor|współczynnik rozszerzenia)$/i,
  unit: /^(unit|jednostka)$/i,
};

const actions = undoByStates(body, capture, restore);

function capture() {
  return { rows: [...body.rows], texts: [...body.querySelectorAll("input")].map((input) => input.value) };
}

function restore({ rows, texts }) {
  body.replaceChildren(...rows);
  body.querySelectorAll("input").forEach((input, n) => (input.value = texts[n]));
}

function cellAt(row, column) {
  while (body.rows.length <= row) body.append(blankRow.cloneNode(true));
  return body.rows[row].querySelectorAll("input")[column];
}

function placeOf(input) {
  return [input.closest("tr").sectionRowIndex, COLUMNS.indexOf(input.name)];
}

function keepSpareRow() {
  const last = body.lastElementChild;
  if (!last || [...last.querySelectorAll("input")].some((input) => input.value)) cellAt(body.rows.length, 0);
}

// "U [µm]", "U (µm)" or "U / µm" as its column and unit; null for any other text.
function readHeading(text) {
  const [, name, ...units] = text.match(/^(.*?)\s*(?:\[(.+)\]|\((.+)\)|\/\s*(.+))?$/s);
  const column = COLUMNS.findIndex((column) => HEADINGS[column].test(name));
  return column < 0 ? null : { column, unit: units.find(Boolean) ?? "" };
}

// Headings are used only when all are understood. Otherwise they land in the table, where they are seen and refused.
function fill(lines, firstRow, firstColumn) {
  const headings = lines[0].map(readHeading);
  const understood = headings.every(Boolean) && new Set(headings.map(({ column }) => column)).size === headings.length;
  lines.slice(understood ? 1 : 0).forEach((cells, down) => {
    cells.forEach((text, across) => {
      const { column, unit } = (understood && headings[across]) || { column: firstColumn + across, unit: "" };
      const cell = cellAt(firstRow + down, Math.min(column, COLUMNS.length - 1));
      const withUnit = unit && /\d$/.test(text) ? `${text} ${unit}` : text;
      // Cells beyond the last column pile up in it, so that none is lost unseen.
      cell.value = column < COLUMNS.length ? withUnit : [cell.value, text].filter(Boolean).join("; ");
    });
  });
}

body.addEventListener("paste", (event) => {
  const { lines } = readClipboard(event);
  if (lines.flat().length === 1) return;
  event.preventDefault();
  fill(lines, ...placeOf(event.target));
  keepSpareRow();
  actions.record();
});

body.addEventListener("keydown", (event) => {
  const step = { Enter: event.shiftKey ? -1 : 1, ArrowDown: 1, ArrowUp: -1 }[event.key];
  if (!step || !event.target.name) return;
  event.preventDefault();
  const [row, column] = placeOf(event.target);
  const next = cellAt(Math.min(Math.max(row + step, 0), body.rows.length - 1), column);
  next.focus();
  next.select();
});

body.addEventListener("input", (event) => {
  keepSpareRow();
  actions.record(event);
});

body.addEventListener("click", ({ target }) => {
  if (!target.closest("button")) return;
  target.closest("tr").remove();
  keepSpareRow();
  actions.record();
});
