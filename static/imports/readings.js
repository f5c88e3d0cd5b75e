// Gives every <textarea data-readings> a file button and a paste that understands a block of cells.

import { readClipboard } from "../common/clipboard.js";
import { csrfToken } from "../common/plateau.js";

const dialog = document.getElementById("readings-dialog");
const form = dialog.querySelector("form");
const found = dialog.querySelector("[data-found]");
const picker = dialog.querySelector("input[type=file]");
const useButton = dialog.querySelector("[data-use]");
const asTextButton = dialog.querySelector("[data-as-text]");
const equipped = new WeakSet();

let box, file, pasted;
let latest = 0;

function unitInput() {
  return document.getElementById(box.dataset.readingsUnit);
}

async function read() {
  const request = ++latest;
  const body = new FormData(form);
  if (file) body.set("file", file);
  else body.set("text", pasted);
  body.set("unit", unitInput()?.value ?? "");
  useButton.disabled = true;
  let html = null;
  try {
    const response = await fetch(dialog.dataset.url, { method: "POST", body, headers: { "X-CSRFToken": csrfToken() } });
    if (response.ok) html = await response.text();
  } catch {
    // Said below, like any other failure.
  }
  if (request !== latest) return null;
  const focused = found.querySelector(":focus")?.id;
  if (html === null) found.textContent = dialog.dataset.failed;
  else found.innerHTML = html;
  document.getElementById(focused)?.focus();
  const values = found.querySelector("[data-values]");
  useButton.disabled = !values;
  return values;
}

function show() {
  asTextButton.hidden = Boolean(file);
  dialog.returnValue = "";
  dialog.showModal();
}

// A file replaces the readings; a paste goes where the cursor is, on lines of its own.
function fill(text) {
  const [start, end] = file ? [0, box.value.length] : [box.selectionStart, box.selectionEnd];
  const before = /[^\n]$/.test(box.value.slice(0, start)) ? "\n" : "";
  const after = /^[^\n]/.test(box.value.slice(end)) ? "\n" : "";
  box.setRangeText(before + text + after, start, end, "end");
  box.dispatchEvent(new Event("input", { bubbles: true }));
  box.focus();
}

function use(values) {
  const unit = unitInput();
  if (unit && !unit.value.trim() && values.dataset.unit) {
    unit.value = values.dataset.unit;
    unit.dispatchEvent(new Event("input", { bubbles: true }));
  }
  fill(values.value);
}

function equip() {
  for (const textarea of document.querySelectorAll("textarea[data-readings]")) {
    if (equipped.has(textarea)) continue;
    equipped.add(textarea);
    const field = textarea.closest("label") ?? textarea;
    if (field.nextElementSibling?.matches(".readings-from-file")) field.nextElementSibling.remove(); // of a cloned row
    const button = document.createElement("button");
    button.type = "button";
    button.className = "btn btn-link btn-sm readings-from-file";
    button.textContent = dialog.dataset.button;
    button.addEventListener("click", () => {
      box = textarea;
      picker.value = "";
      picker.click();
    });
    field.after(button);
  }
}

picker.addEventListener("change", async (event) => {
  event.stopPropagation();
  [file] = picker.files;
  if (!file) return;
  found.textContent = dialog.dataset.working;
  show();
  if (await read()) useButton.focus();
});

form.addEventListener("change", read);

dialog.addEventListener("close", () => {
  latest++;
  if (dialog.returnValue === "use") use(found.querySelector("[data-values]"));
  if (dialog.returnValue === "text") fill(pasted);
});

document.addEventListener("paste", async (event) => {
  const { text } = readClipboard(event);
  if (!event.target.matches?.("textarea[data-readings]") || !/[\n\t;]/.test(text.trim())) return;
  event.preventDefault();
  [box, file, pasted] = [event.target, null, text];
  found.replaceChildren();
  const values = await read();
  // With nothing to ask and nothing left out, a dialog would only be in the way.
  if (values?.hasAttribute("data-plain")) use(values);
  else if (found.hasChildNodes()) show();
});

equip();
new MutationObserver(equip).observe(document.body, { childList: true, subtree: true });
