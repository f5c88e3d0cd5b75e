// The calibration grid: joins the rows, their tables and the saving.
import { readClipboard } from "../common/clipboard.js";
import { Actions } from "./actions.js";
import { drawHint, drawProgress, drawSaving } from "./bar.js";
import { paste, startAsLeft, takeReadings, tools } from "./blocks.js";
import { Constants } from "./constants.js";
import { listenToKeys } from "./keys.js";
import { firstGap } from "./order.js";
import { Rows } from "./rows.js";
import { Saver } from "./saving.js";
import { AS_LEFT, CONSTANTS, data, notify, part, say } from "./setup.js";
import { Sheet } from "./sheet.js";
import { suggestStandards } from "./standards.js";
import { placeOf, reveal } from "./table.js";

// Long enough that the history holds whole numbers, not each keystroke. Leaving a cell saves it at once.
const TYPING_PAUSE_MS = 1200;

/** @typedef {import("./table.js").Table} Table */

const grid = part("#grid");
const rows = new Rows();
const saver = new Saver(rows, grid.dataset, answered);
const actions = new Actions(grid, (field) => {
  const at = placeOf(field);
  if (at) field.value = at.row.cells[at.name] ?? "";
});
/** @type {Table[]} */
const tables = all("[data-table]", grid).map((section) => {
  const Kind = section.dataset.table === CONSTANTS ? Constants : Sheet;
  return new Kind(section, { rows, actions, changed });
});
let isPointing = false;
/** @type {Element | null} What had the focus at the last drawing. */
let drawnFor = null;

/**
 * @param {string} selector
 * @param {ParentNode} within
 */
function all(selector, within) {
  return /** @type {HTMLElement[]} */ ([...within.querySelectorAll(selector)]);
}

/** @param {Table} table */
function asLeftButton(table) {
  return part("[data-as-left]", table.section.parentElement ?? grid);
}

function changed(pause = 0) {
  saver.isLeaving = false;
  saver.keep();
  saver.saveIn(pause);
  draw();
}

function draw() {
  for (const table of tables) {
    table.draw();
    if (table.stage === AS_LEFT) asLeftButton(table).hidden = !table.section.hidden;
  }
  drawSaving(saver);
  drawnFor = document.activeElement;
  drawHint(placeOf(drawnFor));
}

/** Someone who has scrolled away from their cell is left there. */
function isCellInSight() {
  const field = document.activeElement;
  if (!field || !placeOf(field)) return false;
  const { left, top, width, height } = field.getBoundingClientRect();
  return document.elementFromPoint(left + width / 2, top + height / 2) === field;
}

/** @param {import("./setup.js").State | null} state */
function answered(state, refused = "") {
  const wasInSight = isCellInSight();
  Object.assign(part("#refused"), { textContent: refused, hidden: !refused });
  if (state && state.set_up !== data.state.set_up && saver.isKept) return location.reload();
  if (state) {
    part("#version").setAttribute("value", String(state.version));
    if (state.clashes?.some(({ cell }) => !cell)) notify(say("notRemoved"));
    if (state.notice) notify(state.notice);
    drawProgress(state);
  }
  draw();
  if (wasInSight && !isPointing) reveal();
}

/** @param {import("./table.js").Place} at */
function suggest({ table, row, name }) {
  if (table.column(name).group.kind === "standard") suggestStandards(row.cells[name] ?? "", saver.url);
}

function listenToCells() {
  grid.addEventListener("input", (event) => {
    const at = placeOf(event.target);
    if (!at) return;
    actions.type(at.table, at.row, at.name, /** @type {HTMLInputElement} */ (event.target).value, event);
    changed(TYPING_PAUSE_MS);
    suggest(at);
    revealSoon();
  });
  grid.addEventListener("focusin", ({ target }) => {
    const at = placeOf(target);
    if (!at) return;
    at.table.current = at;
    if (rows.isUnsaved) saver.saveIn(0);
    for (const field of all(".pasted", grid)) field.classList.remove("pasted");
    if (part("#notice").textContent === say("finished")) notify("");
    suggest(at);
    revealSoon();
  });
  // Nothing may move between the press and the release of a button.
  grid.addEventListener("pointerdown", () => (isPointing = true));
  for (const type of ["pointerup", "pointercancel", "keydown"]) {
    addEventListener(type, () => {
      if (isPointing && type !== "pointercancel") revealSoon();
      isPointing = false;
    }, { capture: true });
  }
  document.addEventListener("paste", (event) => {
    const at = placeOf(event.target) ?? placeOf(document.activeElement);
    const { lines, isBlock } = readClipboard(event);
    if (!at || !isBlock) return;
    event.preventDefault();
    paste(at, lines);
  });
}

let frame = 0;

/** Once for each picture on the screen, however fast an instrument types. */
function revealSoon() {
  cancelAnimationFrame(frame);
  frame = requestAnimationFrame(() => {
    if (isPointing) return;
    if (document.activeElement !== drawnFor) draw();
    reveal();
  });
}

/** @param {Table} table */
function listenToTools(table) {
  for (const control of all("[data-tool]", table.section)) {
    const name = control.dataset.tool ?? "";
    control.addEventListener("click", () => tools[name](table));
    if (name === "widen" || name === "narrow") control.hidden = !table.groups.some(({ count }) => count);
  }
  for (const control of all("[data-working]", table.section)) {
    control.hidden = !table.groups.some(({ working }) => working);
    control.addEventListener("click", () => {
      table.showsWorking = !table.showsWorking;
      control.ariaPressed = String(table.showsWorking);
      draw();
    });
  }
  if (table.stage === AS_LEFT) {
    asLeftButton(table).addEventListener("click", () => startAsLeft(tables[tables.indexOf(table) - 1], table));
  }
  const box = table.section.querySelector("textarea");
  if (box) listenToFiles(table, box);
}

/**
 * The dialog that reads files puts its button after this box, and the readings that it found into it.
 * @param {Table} table
 * @param {HTMLTextAreaElement} box
 */
function listenToFiles(table, box) {
  const unit = /** @type {HTMLInputElement} */ (part("#readings-unit"));
  box.parentElement?.addEventListener("click", (event) => {
    const at = table.current;
    const group = at && table.rows.includes(at.row) && table.column(at.name)?.group;
    if (group && group.kind === "observed") unit.value = at.row.answer?.figures[group.name]?.unit ?? group.unit;
    else {
      event.stopPropagation();
      notify(say("chooseReading"));
    }
  }, { capture: true });
  box.addEventListener("input", () => table.current && takeReadings(table.current, box.value.split("\n")));
}

/** @param {HTMLElement} control It leads to a page that shows what is stored, so it waits until all is. */
function waitForSaving(control) {
  let isCleared = false;
  control.addEventListener("click", async (event) => {
    if (isCleared || (!rows.isUnsaved && !control.closest("form"))) return;
    event.preventDefault();
    // From here on nothing is asked that need not be: a submitted calibration would refuse it.
    saver.isLeaving = true;
    await saver.save();
    isCleared = saver.isLeaving = !rows.isUnsaved;
    if (isCleared) control.click();
    else all(".message button", grid)[0]?.focus();
    isCleared = false;
  });
}

/**
 * @param {string} table
 * @param {string} name
 */
function fits(table, name) {
  const groups = data.tables[table]?.groups.filter(({ typed }) => typed) ?? [];
  return groups.some((group) => (group.count ? name.startsWith(`${group.name}.`) : name === group.name));
}

/** An optional table stays put away until it has a standard or an observation. Checks are not to be overlooked. */
function openTablesInUse() {
  const open = (/** @type {(typeof tables)[number] | undefined} */ table) =>
    table?.section.closest("details")?.setAttribute("open", "");
  for (const table of tables) {
    const telling = table.columns.filter(({ group }) => group.kind !== "set" || table.layout.is_open_ended);
    const isInUse = table.rows.some((row) => telling.some(({ name }) => row.cells[name]));
    const hasChecks = telling.some(({ group }) => group.type === "check") && table.rows.some((row) => !row.isBlank);
    if (isInUse || hasChecks) open(table);
  }
  const sheets = tables.filter((table) => table.name !== CONSTANTS);
  if (!sheets.some((table) => table.isShown)) open(sheets[0]);
}

rows.merge(data.state);
/** @type {string[]} */
const leftovers = [];
saver.recover((edits) => leftovers.push(...rows.restore(edits, fits)));
if (leftovers.length) notify(say("leftover", { text: leftovers.join("; ") }));
else if (rows.isUnsaved) notify(say("restored"));

listenToCells();
listenToKeys(grid, tables);
tables.forEach(listenToTools);
all("[data-after-saving]", document).forEach(waitForSaving);
part("#runs button").addEventListener("click", () => saver.save({ runAgain: true }));
// A standard may have been corrected, or the sign-in renewed, in another tab.
addEventListener("focus", () => saver.saveIn(0));

answered(data.state);
openTablesInUse();
const gap = firstGap(tables);
gap?.table.focus(gap.row, gap.name);
if (rows.isUnsaved || data.state.progress) saver.save({ startRuns: true });
