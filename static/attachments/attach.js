// Sends the chosen or dropped files one by one, so that no request outgrows the web server's limit, and a file that is
// refused does not stop the others. The page is not reloaded, so whatever is typed on it stays.

import { csrfToken, reportConnection } from "../common/plateau.js";

/** @typedef {{level: string, text: string}} Note */

const TOO_LARGE = 413;
const REFRESHED = ["attachment-list", "history"];

const panel = /** @type {HTMLElement} */ (document.getElementById("attachments"));
const form = /** @type {HTMLFormElement} */ (document.getElementById("attach"));
const notes = /** @type {HTMLElement} */ (document.getElementById("attachment-notes"));

/** @type {File[]} The first is being sent. */
const waiting = [];

/**
 * @param {string} level
 * @param {string} sentence the name of one of the form's data attributes
 * @param {File} file
 * @returns {Note}
 */
function noteOn(level, sentence, file) {
  const name = file.name.replace(/\p{Bidi_Control}/gu, "");
  return { level, text: (form.dataset[sentence] ?? "").replace("{name}", () => name) };
}

/** @param {Note} note */
function show({ level, text }) {
  const line = document.createElement("p");
  line.className = `note-${level}`;
  line.textContent = text;
  notes.append(line);
  return line;
}

/** @param {File} file a dropped folder looks like one, until it is read */
function isReadable(file) {
  return file.slice(0, 1).arrayBuffer().then(() => true, () => false);
}

/**
 * @param {File} file
 * @returns {Promise<Note[]>}
 */
async function send(file) {
  if (file.size > Number(form.dataset.largest)) return [noteOn("error", "tooLarge", file)];
  if (!(await isReadable(file))) return [noteOn("error", "folder", file)];
  const body = new FormData();
  body.append("file", file);
  const headers = { "X-CSRFToken": csrfToken(), "HX-Request": "true" };
  const response = await fetch(form.action, { method: "POST", headers, body }).catch(() => null);
  reportConnection(response?.status ?? 0);
  if (response?.status === TOO_LARGE) return [noteOn("error", "cutOff", file)];
  const answer = await response?.json().catch(() => null);
  return answer?.notes ?? [noteOn("error", "failed", file)];
}

async function refresh() {
  const html = await fetch(form.dataset.page ?? "").then((response) => response.text()).catch(() => "");
  const page = new DOMParser().parseFromString(html, "text/html");
  for (const id of REFRESHED) {
    const fresh = page.getElementById(id);
    if (fresh) document.getElementById(id)?.replaceChildren(...fresh.childNodes);
  }
}

/** @param {File[]} files */
async function attach(files) {
  const isSending = waiting.length > 0;
  waiting.push(...files);
  if (isSending || files.length === 0) return;
  notes.replaceChildren();
  while (waiting.length > 0) {
    const progress = show(noteOn("info", "sending", waiting[0]));
    const outcome = await send(waiting[0]);
    if (waiting.length === 1) await refresh();
    progress.remove();
    outcome.forEach(show);
    waiting.shift();
  }
}

function attachChosen() {
  for (const input of form.querySelectorAll("input")) {
    if (!input.files?.length) continue;
    attach([...input.files]);
    input.value = ""; // so that the same file can be chosen again
  }
}

/** @param {DragEvent} event */
function holdsFiles(event) {
  return event.dataTransfer?.types.includes("Files") ?? false;
}

// The whole page takes the drop: a file that missed the panel would otherwise be opened in the page's place.
document.addEventListener("dragover", (event) => {
  if (!holdsFiles(event)) return;
  event.preventDefault();
  panel.classList.add("is-drop-target");
});
document.addEventListener("dragleave", () => panel.classList.remove("is-drop-target"));
document.addEventListener("drop", (event) => {
  if (!holdsFiles(event)) return;
  event.preventDefault();
  panel.classList.remove("is-drop-target");
  panel.scrollIntoView({ block: "nearest" });
  attach([...(event.dataTransfer?.files ?? [])]);
});
// In Chromium a thumbnail that is dragged counts as a file.
panel.addEventListener("dragstart", (event) => {
  if (event.target instanceof HTMLImageElement) event.preventDefault();
});
globalThis.addEventListener("beforeunload", (event) => {
  if (waiting.length > 0) event.preventDefault();
});
form.addEventListener("change", attachChosen);
attachChosen(); // those chosen before this script had loaded
