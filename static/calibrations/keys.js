// Moving about the grid: as in a spreadsheet, but Enter follows the order of the readings.
import { nextReading, readingToTake } from "./order.js";
import { CONSTANTS, notify, part, say } from "./setup.js";
import { placeOf } from "./table.js";

/** @typedef {import("./table.js").Place} Place */
/** @typedef {import("./table.js").Table} Table */

/** @type {Record<string, string>} */
const ANSWERS = { y: "yes", n: "no" };

/**
 * @param {HTMLElement} grid
 * @param {Table[]} tables
 */
export function listenToKeys(grid, tables) {
  /** @type {string | null} The column in which a run of Tabs began. */
  let startColumn = null;
  let textOnArrival = "";
  let isEditing = false; // after F2 or a click, left and right move the caret

  grid.addEventListener("focusin", ({ target }) => {
    const at = placeOf(target);
    textOnArrival = at?.row.cells[at.name] ?? "";
    isEditing = false;
  });
  grid.addEventListener("click", () => {
    isEditing = true;
    startColumn = null;
  });

  grid.addEventListener("keydown", (event) => {
    const at = placeOf(event.target);
    if (!at || event.altKey || event.isComposing) return;
    const field = /** @type {import("./cells.js").Field} */ (event.target);
    const { group } = at.table.column(at.name);
    const key = nameOfKey(event);
    const caret = caretIn(field, isEditing);
    /** @param {Place | undefined} place */
    const go = (place) => {
      event.preventDefault();
      place?.table.focus(place.row, place.name);
    };
    const type = (text = "") => {
      event.preventDefault();
      at.table.actions.type(at.table, at.row, at.name, text);
      at.table.changed();
      if (field instanceof HTMLInputElement) field.select();
    };

    if (key.startsWith("Arrow")) startColumn = null;
    if (key === "Tab" || key === "Shift+Tab") {
      const next = beside(at, key === "Tab" ? 1 : -1, true);
      startColumn = next?.row === at.row ? (startColumn ?? at.name) : null;
      if (next) go(next); // past either end, Tab leaves the table
    } else if (key === "Enter") {
      const next = afterEnter(tables, at, startColumn);
      startColumn = null;
      go(next);
      if (!next) finish();
    } else if (key === "ArrowDown") go(below(tables, at, 1));
    else if (key === "ArrowUp" || key === "Shift+Enter") go(below(tables, at, -1));
    else if (key === "ArrowLeft" && caret.isAtStart) go(beside(at, -1));
    else if (key === "ArrowRight" && caret.isAtEnd) go(beside(at, 1));
    else if (key === "Escape") type(textOnArrival);
    else if (key === "Ctrl+d") {
      event.preventDefault();
      const above = at.table.rows[at.table.rows.indexOf(at.row) - 1];
      if (group.kind === "observed") notify(say("notCopied"));
      else if (above) type(above.cells[at.name]);
    } else if (field instanceof HTMLInputElement) {
      if (key !== "F2") return;
      isEditing = true;
      field.setSelectionRange(field.value.length, field.value.length);
    } else if (key === "Delete" || key === "Backspace") type("");
    else if (group.type === "check" && !key.startsWith("Ctrl") && Object.hasOwn(ANSWERS, event.key.toLowerCase())) {
      type(ANSWERS[event.key.toLowerCase()]);
    }
  });
}

/** @param {KeyboardEvent} event */
function nameOfKey({ key, ctrlKey, metaKey, shiftKey }) {
  if (ctrlKey || metaKey) return `Ctrl+${key}`;
  return shiftKey ? `Shift+${key}` : key;
}

/**
 * @param {import("./cells.js").Field} field
 * @param {boolean} isEditing
 */
function caretIn(field, isEditing) {
  if (field instanceof HTMLSelectElement) return { isAtStart: true, isAtEnd: true };
  const { selectionStart: from, selectionEnd: to, value } = field;
  const isWholeSelected = from === 0 && to === value.length && !isEditing;
  return { isAtStart: isWholeSelected || to === 0, isAtEnd: isWholeSelected || from === value.length };
}

/**
 * @param {Place} place
 * @param {number} step
 * @returns {Place | undefined}
 */
function beside({ table, row, name }, step, wraps = false) {
  const { rows, columns } = table;
  const x = columns.findIndex((column) => column.name === name) + step;
  if (columns[x]) return { table, row, name: columns[x].name };
  const next = wraps && rows[rows.indexOf(row) + step];
  return next ? { table, row: next, name: columns[step > 0 ? 0 : columns.length - 1].name } : undefined;
}

/**
 * Past the first or last row, it is in the table before or after. The constants count as a list.
 * @param {Table[]} tables
 * @param {Place} place
 * @param {number} step
 * @returns {Place | undefined}
 */
function below(tables, place, step) {
  const { table, row } = place;
  const next = table.rows[table.rows.indexOf(row) + step];
  if (next) return { ...place, row: next };
  const constant = table.name === CONSTANTS && beside(place, step);
  if (constant) return constant;
  const shown = tables.filter((one) => one.isShown && one.columns.length);
  const other = shown[shown.indexOf(table) + step];
  if (!other) return undefined;
  const column = other.columns[other.name === CONSTANTS ? other.columns.length - 1 : 0];
  return { table: other, row: other.rows[step > 0 ? 0 : other.rows.length - 1], name: column.name };
}

/**
 * From a reading, it is the next reading. From any other cell it is the one below, until the rows run out.
 * @param {Table[]} tables
 * @param {Place} place
 * @param {string | null} startColumn
 * @returns {Place | undefined}
 */
function afterEnter(tables, place, startColumn) {
  const { table, row, name } = place;
  const { group } = table.column(name);
  if (table.name === CONSTANTS) return nextConstant(place) ?? readingToTake(tables, table);
  if (row.isBlank && row === table.rows.at(-1)) return readingToTake(tables, table) ?? place;
  const column = startColumn ?? name;
  const next = { table, row: table.rows[table.rows.indexOf(row) + 1], name: column };
  const startsARow = column === table.columns[0].name;
  const isLast = next.row === table.spare;
  if (group.kind === "observed") {
    const reading = nextReading(tables, place);
    // Someone who types whole rows with Tab goes on to a new row, and not to the next table.
    const addsRows = isLast && startsARow && table.layout.is_open_ended && reading?.table !== table;
    return addsRows ? next : reading;
  }
  if (isLast && !startsARow) return readingToTake(tables, table) ?? next;
  return next;
}

/**
 * After a reading, only those that must still be typed count.
 * @param {Place} place
 */
function nextConstant(place) {
  const { table, row, name } = place;
  const { group } = table.column(name);
  if (group.kind !== "observed" || group.optional) return beside(place, 1);
  const later = table.columns.slice(table.columns.findIndex((column) => column.name === name) + 1);
  const next = later.find((one) => one.group.needed && (one.group.kind === "observed" || !row.cells[one.name]));
  return next && { ...place, name: next.name };
}

/** The focus leaves the cells, so that one reading too many overwrites nothing. */
function finish() {
  notify(say("finished"));
  part("#notice").focus({ preventScroll: true });
}
