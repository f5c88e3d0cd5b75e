// Fills a fit's box of points from a file. The editor then treats the text as if it had been pasted.

import { csrfToken } from "../common/plateau.js";

const section = /** @type {HTMLElement} */ (document.getElementById("fits"));

/**
 * @param {File} file
 * @returns {Promise<{text?: string, error?: string}>}
 */
async function readTable(file) {
  const body = new FormData();
  body.set("file", file);
  const failed = { error: section.dataset.failed };
  try {
    const headers = { "X-CSRFToken": csrfToken() };
    const response = await fetch(String(section.dataset.url), { method: "POST", body, headers });
    return response.ok ? await response.json() : failed;
  } catch {
    return failed;
  }
}

section.addEventListener("click", ({ target }) => {
  if (target instanceof HTMLElement && target.matches("[data-choose-file]")) {
    target.parentElement?.querySelector("input")?.click();
  }
});

section.addEventListener("change", async ({ target: picker }) => {
  if (!(picker instanceof HTMLInputElement) || !picker.files?.length) return;
  const holder = /** @type {HTMLElement} */ (picker.parentElement);
  const box = /** @type {HTMLTextAreaElement} */ (holder.querySelector("textarea"));
  const message = /** @type {HTMLElement} */ (holder.querySelector("[data-file-error]"));
  const { text, error } = await readTable(picker.files[0]);
  picker.value = "";
  message.textContent = error ?? "";
  message.hidden = !error;
  if (text === undefined) return;
  box.focus();
  box.value = text;
  box.dispatchEvent(new Event("input", { bubbles: true }));
});

section.addEventListener("input", ({ target }) => {
  if (target instanceof HTMLTextAreaElement) {
    target.closest(".fit-points")?.querySelector("[data-file-error]")?.setAttribute("hidden", "");
  }
});
