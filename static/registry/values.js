// The table of a standard's certificate: it grows as it is filled, moves like a spreadsheet, and takes a pasted block.
import { readClipboard } from "../common/clipboard.js";
import { undoByStates } from "../common/undo.js";
import { readTable, withoutTabs } from "./pasted-table.js";

const body = document.querySelector("#values tbody");
const blankRow = body.lastElementChild.cloneNode(true);
for (const input of blankRow.querySelectorAll("input")) input.value = ""; // it may have been typed in already
const COLUMNS = [...blankRow.querySelectorAll("input")].map((input) => input.name);
const KIND = body.parentElement.dataset.kind;
const statedAs = document.querySelector("#stated-as");
const note = document.querySelector("#paste-note");

const actions = undoByStates(body, capture, restore);
nameTheFigures();

function capture() {
  const texts = [...body.querySelectorAll("input")].map((input) => input.value);
  return { rows: [...body.rows], texts, meaning: statedAs?.value };
}

function restore({ rows, texts, meaning }) {
  body.replaceChildren(...rows);
  body.querySelectorAll("input").forEach((input, n) => (input.value = texts[n]));
  if (statedAs) statedAs.value = meaning;
  note.textContent = "";
  nameTheFigures();
}

function nameTheFigures() {
  if (!statedAs) return;
  const { heading } = statedAs.selectedOptions[0].dataset;
  body.parentElement.tHead.rows[0].cells[1].textContent = heading;
  for (const row of [blankRow, ...body.rows]) row.querySelectorAll("input")[1].setAttribute("aria-label", heading);
}

function cellAt(row, column) {
  while (body.rows.length <= row) body.append(blankRow.cloneNode(true));
  return body.rows[row].querySelectorAll("input")[column];
}

function placeOf(input) {
  return [input.closest("tr").sectionRowIndex, COLUMNS.indexOf(input.name)];
}

function keepSpareRow() {
  if (KIND === "curve" && body.rows.length) return;
  const last = body.lastElementChild;
  if (!last || [...last.querySelectorAll("input")].some((input) => input.value)) cellAt(body.rows.length, 0);
}

function fillByHeadings({ rows, meaning, leftOut }, firstRow) {
  const filled = rows.flatMap((row, down) => {
    return Object.entries(row).map(([name, value]) => {
      return Object.assign(cellAt(firstRow + down, COLUMNS.indexOf(name)), { value });
    });
  });
  const notes = leftOut.length ? [`${note.dataset.leftOut} ${leftOut.join("; ")}.`] : [];
  if (statedAs && meaning !== undefined) {
    statedAs.value = meaning;
    if (!meaning) notes.push(note.dataset.sign);
    nameTheFigures();
  }
  note.textContent = notes.join(" ");
  return filled;
}

// Headings that are not understood land in the table, where they are seen and refused.
function fillInOrder(lines, firstRow, firstColumn) {
  return lines.flatMap((cells, down) => {
    return cells.map((text, across) => {
      const column = firstColumn + across;
      const cell = cellAt(firstRow + down, Math.min(column, COLUMNS.length - 1));
      // Cells beyond the last column pile up in it, so that none is lost unseen.
      cell.value = column < COLUMNS.length ? text : [cell.value, text].filter(Boolean).join("; ");
      return cell;
    });
  });
}

function lineOf(row) {
  const place = row.querySelector("input").value;
  const unit = row.querySelector("[name=unit]")?.value ?? "";
  return place.replace(/(?<=\d)(?=\**$)/, unit).replaceAll(" ", "").replace(",", ".");
}

function limitCells() {
  return [...body.querySelectorAll("[name=mpe], [name=line_drift]")].map((input) => {
    return { input, text: input.value, line: lineOf(input.closest("tr")) };
  });
}

// An MPE or a drift belongs to its piece, and not to the row that a paste has given to another piece.
function moveLimits(before, pasted) {
  let isAnyLost = false;
  for (const { input, text, line } of limitCells()) {
    const old = before.find((cell) => cell.input === input);
    if (pasted.has(input) || old?.line === line || (old?.line === "" && text)) continue;
    input.value = before.find((cell) => line && cell.line === line && cell.input.name === input.name)?.text ?? "";
    isAnyLost ||= Boolean(text) && !input.value;
  }
  if (isAnyLost) note.textContent += ` ${note.dataset.cleared}`;
}

body.addEventListener("paste", (event) => {
  let { text, lines } = readClipboard(event);
  if (lines.flat().length === 1) return;
  event.preventDefault();
  if (event.target.name === "coefficients") {
    event.target.value = lines.flat().join("; ");
  } else {
    if (!text.includes("\t")) lines = withoutTabs(text, KIND);
    const [row, column] = placeOf(event.target);
    const table = readTable(lines, KIND);
    const before = limitCells();
    note.textContent = "";
    moveLimits(before, new Set(table ? fillByHeadings(table, row) : fillInOrder(lines, row, column)));
  }
  keepSpareRow();
  actions.record();
});

statedAs?.addEventListener("change", () => {
  nameTheFigures();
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
