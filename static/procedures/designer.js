// The procedure's editor. The server draws it; this passes on what is typed and pressed.
import { readClipboard } from "../common/clipboard.js";
import { UndoHistory } from "../common/undo.js";
import { offerNames } from "./offers.js";
import { redraw } from "./redraw.js";
import { Draft } from "./saving.js";

const FIELDS = "input[name], select[name], textarea[name]";

const part = (/** @type {string} */ id) => /** @type {HTMLElement} */ (document.getElementById(id));
const editor = part("editor");
const start = JSON.parse(part("designer-start").textContent ?? "");
const draft = new Draft(editor.dataset.save ?? "", start, { draw, tell });
let shownSection = start.section;
const undoing = new UndoHistory(editor, showTexts);

/** @param {ParentNode} root */
function fieldsIn(root) {
  return /** @type {HTMLInputElement[]} */ ([...root.querySelectorAll(FIELDS)]);
}

function showTexts() {
  for (const field of fieldsIn(editor)) {
    const text = draft.form.texts[field.name] ?? "";
    if (field.type === "checkbox") field.checked = text !== "";
    else if (field.value !== text) field.value = text;
    if (field instanceof HTMLSelectElement && field.selectedIndex < 0) field.selectedIndex = 0;
  }
}

/** @param {import("./saving.js").Answer} answer */
function draw(answer) {
  if (answer.go_to) return location.assign(answer.go_to);
  redraw(part("procedure"), answer.procedure);
  redraw(part("example"), answer.example);
  if (answer.section !== shownSection) part("example").scrollTop = 0;
  shownSection = answer.section;
  showTexts();
  part("shown-title").textContent = answer.title;
  history.replaceState(null, "", `?section=${encodeURIComponent(answer.place)}`);
  const isTyping = document.activeElement?.matches(FIELDS);
  if (answer.opened && !isTyping) goTo(answer.opened);
}

/** @param {string} state */
function tell(state) {
  part("save-state").textContent = part("save-state").dataset[state] ?? "";
  part("conflict").hidden = !draft.conflict;
  part("conflict-reason").textContent = draft.conflict?.conflict ?? "";
}

/** @param {string} id Of a field, or of an entry, whose first field is meant. */
function goTo(id) {
  const found = document.getElementById(id);
  const field = found && (fieldsIn(found)[0] ?? found);
  for (let fold = field?.closest("details"); fold; fold = fold.parentElement?.closest("details")) fold.open = true;
  field?.focus();
}

/**
 * @param {import("./saving.js").Form} form
 * @param {string} section
 * @returns {import("../common/undo.js").Step}
 */
function backTo(form, section) {
  return () => {
    const opposite = backTo(draft.form, draft.section);
    draft.section = section;
    draft.replace(form);
    part("notice").textContent = "";
    showTexts();
    return opposite;
  };
}

/** @param {import("./saving.js").Action} action */
function act(action) {
  undoing.add(backTo(draft.form, draft.section));
  draft.act(action);
}

editor.addEventListener("input", (event) => {
  const field = /** @type {HTMLInputElement} */ (event.target);
  if (!undoing.continuesTyping(event)) undoing.add(backTo(draft.form, draft.section), event);
  part("notice").textContent = "";
  draft.type(field.name, field.type === "checkbox" && !field.checked ? "" : field.value);
});

// A name is whole once its field is left. The formulas follow it as a part of the same step of undo.
let nameBefore = "";
editor.addEventListener("focusin", ({ target }) => (nameBefore = /** @type {HTMLInputElement} */ (target).value));
editor.addEventListener("change", ({ target }) => {
  const field = /** @type {HTMLInputElement} */ (target);
  if (field.matches(".as-name") && nameBefore) draft.act({ do: "rename", on: field.name, what: nameBefore.trim() });
  nameBefore = field.value;
});

editor.addEventListener("click", async (event) => {
  const button = /** @type {Element} */ (event.target).closest("button");
  const { do: verb, on, what, removed, section, place, put, into } = button?.dataset ?? {};
  if (verb && on) {
    // One column is open at a time while they are being added, so that the page stays short.
    if (what) for (const fold of part("procedure").querySelectorAll("details")) fold.open = false;
    act({ do: verb, on, what });
    part("notice").textContent = removed ?? "";
    if (removed) part("undo").focus();
    else button?.focus(); // Safari gives a pressed button no focus
  } else if (section) {
    draft.section = section;
    await draft.send();
    if (place) goTo(place);
  } else if (put && into) {
    const field = /** @type {HTMLInputElement} */ (part(into));
    field.value = put;
    field.focus();
    field.dispatchEvent(new Event("input", { bubbles: true }));
  }
});

editor.addEventListener("paste", (event) => {
  const field = /** @type {HTMLInputElement} */ (event.target);
  const { lines, isBlock } = readClipboard(event);
  if (!isBlock) return;
  if (field.matches(".as-series")) {
    event.preventDefault();
    document.execCommand("insertText", false, lines.flat().join("; "));
  } else if (field.matches("[data-grid] tbody *, .samples input")) {
    event.preventDefault();
    act({ do: "paste", on: field.name, lines });
  }
});

// Enter goes down a table, as in a spreadsheet, and elsewhere to the next field.
editor.addEventListener("keydown", (event) => {
  const field = event.target;
  if (event.key !== "Enter" || event.isComposing || !(field instanceof HTMLInputElement)) return;
  event.preventDefault();
  const cell = field.closest("td");
  const body = field.closest("tbody");
  const inReach = fieldsIn(body ?? editor).filter((one) => one.checkVisibility());
  const inLine = inReach.filter((one) => !body || one.closest("td")?.cellIndex === cell?.cellIndex);
  const next = inLine[inLine.indexOf(field) + (event.shiftKey ? -1 : 1)];
  next?.focus();
  next?.select?.();
  if (!draft.isSaved) draft.send();
});

editor.addEventListener("submit", (event) => event.preventDefault());
part("undo").addEventListener("click", () => undoing.go("undo"));
part("redo").addEventListener("click", () => undoing.go("redo"));
part("keep-mine").addEventListener("click", () => draft.overwrite());
part("drop-mine").addEventListener("click", () => {
  draft.abandon();
  location.reload();
});
part("preview").addEventListener("formdata", (event) => {
  /** @type {FormDataEvent} */ (event).formData.set("form", JSON.stringify(draft.form));
});

document.addEventListener("click", async (event) => {
  const link = /** @type {Element} */ (event.target).closest("a[data-after-saving]");
  if (!(link instanceof HTMLAnchorElement) || draft.isSaved) return;
  event.preventDefault();
  await draft.send();
  if (draft.isSaved) location.assign(link.href);
});

addEventListener("pageshow", ({ persisted }) => persisted && location.reload());

offerNames(editor);
tell("saved");
if (draft.recover(start)) part("notice").textContent = part("notice").dataset.restored ?? "";
else if (start.opened && !document.querySelector("[data-typed-early]")) part(start.opened)?.scrollIntoView();
