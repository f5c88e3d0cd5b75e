// The calibration grid: joins the rows, their tables and the saving.
import { readClipboard } from "../common/clipboard.js";
import { Actions } from "./actions.js";
import { paste, startAsLeft, tools } from "./blocks.js";
import { listenToKeys } from "./keys.js";
import { data, notify, say } from "./page.js";
import { Rows } from "./rows.js";
import { Saver } from "./saving.js";
import { Table } from "./table.js";

// Long enough that the history holds whole numbers, not each keystroke. Leaving a cell saves it at once.
const TYPING_PAUSE_MS = 1200;

const grid = document.getElementById("grid");
const rows = new Rows();
const saver = new Saver(rows, grid.dataset, answered);
const actions = new Actions(grid, (input) => {
  const at = tables.map((table) => table.locate(input)).find(Boolean);
  if (at) input.value = at.row.cells[at.name] ?? "";
});
const tables = [...grid.querySelectorAll(".stage")].map((section) => new Table(section, rows, actions, changed));

function changed(pause = 0) {
  saver.isLeaving = false;
  saver.keep();
  saver.saveIn(pause);
  draw();
}

function draw() {
  for (const table of tables) {
    table.draw();
    if (table.stage === "as_left") table.section.parentElement.querySelector("[data-tool=as_left]").hidden = !table.section.hidden;
  }
  const trouble = saver.isKept ? "unsaved" : "unkept";
  const state = rows.hasClashes ? "clashes" : !rows.isUnsaved ? "saved" : saver.hasFailed ? trouble : "saving";
  const saving = document.getElementById("saving");
  saving.dataset.state = state;
  saving.textContent = say(state);
}

function answered(state, refusal = "") {
  Object.assign(document.getElementById("refusal"), { textContent: refusal, hidden: !refusal });
  // Someone changed the budgets, and with them the columns.
  if (state && String(state.revisions) !== String(data.state.revisions) && saver.isKept) location.reload();
  if (state) {
    document.getElementById("version").value = state.version;
    if (state.clashes?.some(({ cell }) => !cell)) notify(say("notRemoved"));
    if (state.notice) notify(state.notice);
    drawRuns(state.progress);
  }
  draw();
}

function drawRuns(progress) {
  const runs = document.getElementById("runs");
  runs.hidden = !progress;
  if (!progress) return;
  runs.querySelector("label").textContent = `${say("runs", progress)} ${progress.waiting_reason}`;
  runs.querySelector("progress").value = progress.percent;
  runs.querySelector("button").hidden = progress.is_active || !progress.can_start;
}

function listenTo(table) {
  const { section } = table;
  listenToKeys(table, (row, name, text) => {
    actions.type(table, row, name, text);
    changed();
  });
  section.addEventListener("input", (event) => {
    const { row, name } = table.locate(event.target);
    actions.type(table, row, name, event.target.value, event);
    changed(TYPING_PAUSE_MS);
  });
  section.addEventListener("focusin", ({ target }) => {
    if (!target.matches("input")) return;
    table.current = table.locate(target);
    table.drawFacts();
    if (rows.isUnsaved) saver.saveIn(0);
    for (const input of grid.querySelectorAll(".pasted")) input.classList.remove("pasted");
  });
  section.addEventListener("paste", (event) => {
    const at = table.locate(event.target);
    const { lines, isBlock } = readClipboard(event);
    if (!at || !isBlock) return;
    event.preventDefault();
    paste(table, at, lines);
  });
  for (const control of section.querySelectorAll("[data-tool]")) {
    control.addEventListener("click", () => tools[control.dataset.tool](table));
    if (["widen", "narrow"].includes(control.dataset.tool)) control.hidden = !table.groups.some(({ count }) => count);
  }
  if (table.stage === "as_left") {
    const asFound = tables[tables.indexOf(table) - 1];
    section.parentElement.querySelector("[data-tool=as_left]").addEventListener("click", () => startAsLeft(asFound, table));
  }
}

// These lead to pages that show what is stored, so they wait until all is.
function waitForSaving(control) {
  let isCleared = false;
  control.addEventListener("click", async (event) => {
    if (isCleared || (!rows.isUnsaved && !control.form)) return;
    event.preventDefault();
    // From here on nothing is asked that need not be: a submitted calibration would refuse it.
    saver.isLeaving = true;
    await saver.save();
    isCleared = saver.isLeaving = !rows.isUnsaved;
    if (isCleared) control.click();
    else grid.querySelector(".message button")?.focus();
    isCleared = false;
  });
}

function fits(revision, name) {
  return Boolean(data.columns[revision]?.some((group) => (group.count ? name.startsWith(`${group.name}.`) : name === group.name)));
}

rows.merge(data.state);
const leftovers = [];
saver.recover((edits) => leftovers.push(...rows.restore(edits, fits)));
if (leftovers.length) notify(say("leftover", { text: leftovers.join("; ") }));
else if (rows.isUnsaved) notify(say("restored"));

tables.forEach(listenTo);
document.querySelectorAll("[data-after-saving]").forEach(waitForSaving);
document.querySelector("#runs button").addEventListener("click", () => saver.save({ runAgain: true }));
// A standard may have been corrected, or the sign-in renewed, in another tab.
window.addEventListener("focus", () => saver.saveIn(0));

answered(data.state);
const [start] = tables;
const firstGap = start.columns.find(({ name }) => !start.rows[0].cells[name]);
if (start.rows[0].result?.status !== "ready" && firstGap) start.focus(start.rows[0], firstGap.name);
if (rows.isUnsaved || data.state.progress) saver.save({ startRuns: true });
