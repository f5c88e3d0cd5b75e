// Compares a file with the hashes on a certificate's public page. The file never leaves the browser.

import { sha256 } from "./sha256.js";

// Far above any certificate. Hashing a film that was chosen by mistake would freeze the page.
const LARGEST_FILE = 100 * 1024 * 1024;

const panel = /** @type {HTMLElement} */ (document.getElementById("file-check"));
const input = /** @type {HTMLInputElement} */ (document.getElementById("held-file"));
let latestCheck = 0;

/** @param {File} file */
async function outcomeOf(file) {
  if (file.size > LARGEST_FILE) return "different";
  let bytes;
  try {
    bytes = new Uint8Array(await file.arrayBuffer());
  } catch {
    return "unreadable";
  }
  const digest = sha256(bytes);
  if (digest === panel.dataset.pdf) return "pdf";
  if (digest === panel.dataset.xml) return "xml";
  return panel.dataset.xml ? "different" : "unknown";
}

/**
 * @param {string} outcome
 * @param {string} name
 */
function show(outcome, name) {
  for (const place of panel.querySelectorAll("[data-file-name]")) {
    place.textContent = name;
  }
  for (const part of panel.querySelectorAll("[data-outcome]")) {
    part.toggleAttribute("hidden", !part.matches(`[data-outcome~="${outcome}"]`));
  }
}

input.addEventListener("change", async () => {
  const file = input.files?.[0];
  const check = ++latestCheck;
  show("none", "");
  if (!file) return;
  const outcome = await outcomeOf(file);
  if (check === latestCheck) show(outcome, file.name);
});
// A browser reports no change when a file of the same name is chosen again, although its bytes may differ.
input.addEventListener("click", () => {
  input.value = "";
  show("none", "");
});
panel.hidden = false;
