// The budget editor: what is typed goes into `draft`, which is saved, and the answer is shown around it.

import { undoByStates } from "../common/undo.js";
import { setUnsentDraft } from "../common/unsent-drafts.js";
import { fill, goToFirstError, showFeedback, showSummaries } from "./feedback.js";
import { offerFunctions } from "./function-list.js";
import { StatedResults } from "./results.js";
import { InputList, RowList } from "./rows.js";
import { leftOver, Saver } from "./saving.js";

const byId = (id) => document.getElementById(id);
const editor = byId("editor");
const { stored, rules, ...start } = JSON.parse(byId("editor-start").textContent);

let copy = leftOver(stored);
if (copy && JSON.stringify(copy.draft) === JSON.stringify(start.draft)) {
  setUnsentDraft(copy.key, null);
  copy = undefined;
}
const draft = copy?.draft ?? start.draft;
// Text that an earlier release left in the browser lacks the newer lists and fields.
for (const name of Object.keys(rules.lists)) draft[name] ??= [];
for (const row of draft.inputs) for (const name of rules.fields) row[name] ??= "";
const lists = { inputs: new InputList(draft, rules) };
for (const { dataset: { list: name } } of editor.querySelectorAll("[data-list]")) {
  lists[name] ??= new RowList(name, draft[name], rules.lists[name]);
}
for (const [name, text] of Object.entries(draft.settings)) {
  const field = byId(`id_${name}`);
  if (!("typedEarly" in field.dataset)) field.value = text;
}

const saver = new Saver({ url: editor.dataset.save, stored, draft, onAnswer, onState });
let feedback; // the newest, with the step that it is about
let conflict;
let removed = [];
const actions = undoByStates(editor, capture, restore);
const results = new StatedResults(byId("typeset"), lists, draft.settings, () => {
  actions.record();
  changed();
});
offerFunctions(byId("functions"), byId("id_model"));

function capture() {
  const rows = Object.entries(lists).map(([name, list]) => [name, list.capture()]);
  return { settings: { ...draft.settings }, rows, removed: [...removed] };
}

function restore(state) {
  Object.assign(draft.settings, state.settings);
  for (const [name, text] of Object.entries(state.settings)) byId(`id_${name}`).value = text;
  for (const [name, rows] of state.rows) lists[name].restore(rows);
  removed = [...state.removed];
  showUndo();
  if (feedback) showFeedback(feedback, lists);
  changed();
}

function changed() {
  showSummaries(draft);
  results.show();
  saver.changed();
}

function onState(state) {
  const label = byId("save-state");
  if (label.textContent !== label.dataset[state]) label.textContent = label.dataset[state];
  label.classList.toggle("is-unsaved", state === "unsaved");
}

function onAnswer(answer) {
  if (!feedback && answer.feedback.symbols) {
    lists.inputs.adoptEmptyRows(answer.feedback.symbols.spare);
    actions.amend();
  }
  feedback = { ...answer.feedback, step: saver.step };
  conflict = answer.conflict;
  byId("conflict").hidden = !conflict;
  fill(byId("conflict"), conflict?.notice ?? "");
  // When rows come or go, this answer is out of date at once, and showing it would only flicker.
  if (!followEquation()) showFeedback(feedback, lists);
  results.show();
}

function followEquation() {
  // While a symbol is being retyped its old name is briefly missing, which is no reason for a new row.
  const isRenaming = document.activeElement.matches("#editor [name=symbol], #editor [name=name]");
  if (!feedback?.symbols || feedback.step !== saver.step || isRenaming) return false;
  const hasChanged = lists.inputs.follow(feedback.symbols);
  if (hasChanged) {
    actions.amend();
    changed();
  }
  return hasChanged;
}

function listOf(element) {
  return lists[element.closest("[data-list]").dataset.list];
}

function focusOn(element, name) {
  element.closest("details")?.setAttribute("open", "");
  element.querySelector(name ? `[name=${name}]` : "[name]").focus();
}

function remove(list, element) {
  const row = list.rowOf(element);
  const next = element.nextElementSibling;
  const bringBack = list.remove(element);
  if (list === lists.inputs) removed.push({ symbol: row.symbol, bringBack });
  (next?.querySelector("[name=kind]") ?? list.section.querySelector("[data-add]"))?.focus({ preventScroll: true });
  showUndo();
}

function showUndo() {
  byId("undo").hidden = !removed.length;
  byId("undo").textContent = `${byId("undo").dataset.label} ${removed.at(-1)?.symbol ?? ""}`;
}

const ACTS = {
  up: (list, element) => list.move(element, -1),
  down: (list, element) => list.move(element, 1),
  remove,
  parameter(list, element) {
    const { symbol, description, unit } = list.rowOf(element);
    if (description || unit) remove(list, element);
    else list.remove(element);
    focusOn(lists.parameters.add({ name: symbol }), "value");
  },
};

editor.addEventListener("input", (event) => {
  const { target } = event;
  const element = target.closest("[data-row]");
  const typed = element ? listOf(element).rowOf(element) : draft.settings;
  if (!(target.name in typed)) return;
  const hadModel = lists.inputs.hasModel;
  typed[target.name] = target.value;
  if (element) listOf(element).touched?.(element);
  else if (hadModel !== lists.inputs.hasModel) lists.inputs.arrangeAll();
  actions.record(event);
  changed();
});

editor.addEventListener("focusout", () => setTimeout(followEquation));

editor.addEventListener("click", ({ target }) => {
  const element = target.closest("[data-row]");
  if (target.dataset.act) {
    ACTS[target.dataset.act](listOf(target), element);
    if (element.isConnected) (element.querySelector(".row-menu") ?? target).focus();
  } else if (target.matches("[data-add]")) {
    const isWeighted = listOf(target) === lists.inputs && !lists.inputs.hasModel;
    focusOn(listOf(target).add(isWeighted ? { sensitivity: "1" } : {}));
  } else if (target.id === "undo") {
    focusOn(removed.pop().bringBack(), "kind");
    showUndo();
  } else return;
  actions.record();
  changed();
});

// Enter moves on, as in a spreadsheet. Only equations, readings and notes have lines.
editor.addEventListener("keydown", (event) => {
  const { key, target } = event;
  if (key !== "Enter" || event.shiftKey || event.isComposing) return;
  if (!target.matches("input[name], textarea[rows='1']:not(#id_model)")) return;
  event.preventDefault();
  const isShown = (control) => !control.closest("[hidden], details:not([open])");
  const controls = [...editor.querySelectorAll("[name], [data-add]")].filter(isShown);
  const next = controls[controls.indexOf(target) + 1];
  next?.focus();
  if (next?.matches("input")) next.select(); // as Tab does, so that typing replaces
});
editor.addEventListener("submit", (event) => event.preventDefault());

byId("letters").addEventListener("click", ({ target }) => {
  if (!target.matches("button")) return;
  const equation = byId("id_model");
  equation.setRangeText(target.textContent, equation.selectionStart, equation.selectionEnd, "end");
  equation.focus();
  equation.dispatchEvent(new Event("input", { bubbles: true }));
});

byId("statement").addEventListener("click", ({ target }) => target.matches("[data-first-error]") && goToFirstError());

byId("conflict").addEventListener("click", async ({ target }) => {
  const choice = target.dataset.resolve;
  if (choice === "mine") {
    saver.version = conflict.version;
    changed();
  } else if (choice === "copy") {
    target.disabled = true;
    const answer = await saver.post(editor.dataset.saveAsNew);
    target.disabled = false;
    if (answer) leaveFor(answer.url);
  } else if (choice === "theirs" && confirm(target.dataset.question)) leaveFor(location.pathname);
});

function leaveFor(url) {
  saver.abandon();
  location.assign(url);
}

// The next page must see all that was typed, so the draft is saved first.
let isCleared = false;
byId("next-step").addEventListener("submit", async (event) => {
  if (isCleared) return;
  event.preventDefault();
  const { target: form, submitter } = event;
  if (!(await saver.save())) return;
  if (feedback.messages.some(({ level }) => level !== "warning")) return goToFirstError();
  form.elements.version.value = saver.version;
  isCleared = true;
  // A form ignores a second submission while the first one's event is still being handled.
  setTimeout(() => form.requestSubmit(submitter));
});

document.addEventListener("click", async (event) => {
  const link = event.target.closest("a[data-after-saving]");
  if (!link || saver.isSaved) return;
  event.preventDefault();
  await saver.save();
  location.assign(link.href);
});

addEventListener("pageshow", ({ persisted }) => persisted && location.reload());

showSummaries(draft);
onState("saved");
if (copy) {
  // Unless someone else has saved since, the recovered text simply carries on from the draft.
  if (copy.editing_period !== stored.editing_period) saver.version = copy.version;
  byId("restored").hidden = false;
  changed();
  if (saver.isKept) setUnsentDraft(copy.key, null);
} else {
  onAnswer({ feedback: start.feedback });
  const isEmpty = !lists.inputs.hasModel && !draft.inputs.length;
  if (isEmpty && !editor.contains(document.activeElement)) byId("id_model").focus();
}
