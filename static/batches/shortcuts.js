// The keys that step through a batch. Each control names its own in `aria-keyshortcuts`.

/** @param {KeyboardEvent} event */
function nameOfKey({ key, ctrlKey, metaKey, shiftKey }) {
  const name = key.length === 1 ? key.toUpperCase() : key;
  return [(ctrlKey || metaKey) && "Control", shiftKey && "Shift", name].filter(Boolean).join("+");
}

/**
 * Where two controls share a key, the one in the form that has the focus gets it, and otherwise the first in sight.
 * @param {string} name
 * @param {HTMLElement} focused
 */
function controlFor(name, focused) {
  const all = /** @type {HTMLElement[]} */ ([...document.querySelectorAll("[aria-keyshortcuts]")]);
  const controls = all.filter((one) => one.getAttribute("aria-keyshortcuts") === name && one.checkVisibility());
  const form = focused.closest("form");
  return controls.find((one) => form?.contains(one)) ?? controls[0];
}

document.addEventListener("keydown", (event) => {
  if (!event.key || event.altKey || event.isComposing || document.querySelector("dialog[open]")) return;
  const focused = /** @type {HTMLElement} */ (event.target);
  const name = nameOfKey(event);
  const isTyping = focused.matches("input:not([type=checkbox]), textarea, select") && !name.startsWith("Control");
  const control = isTyping ? undefined : controlFor(name, focused);
  if (!control) return;
  event.preventDefault();
  if (event.repeat) return; // a key that is held down must not pass over items unseen
  control.focus(); // so that what is typed next cannot land in this item's grid
  control.click();
});

// The second half of a double click may arrive on the next item's page, where the same button lies under the pointer.
addEventListener("click", (event) => {
  const control = /** @type {HTMLElement} */ (event.target).closest("[aria-keyshortcuts]");
  if (!control || event.detail < 2) return;
  event.preventDefault();
  event.stopPropagation();
}, { capture: true });

const returning = document.getElementById("return");
returning?.addEventListener("shown.bs.collapse", () => returning.querySelector("textarea")?.focus());
