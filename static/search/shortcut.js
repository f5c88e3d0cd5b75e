// The "/" key goes to the search box, unless it is being typed into something.
// A scanner needs no key at all: the first slash of the scanned address brings the rest of it here.

const TAKES_KEYS = "textarea, select, [contenteditable], dialog, input:not([type=checkbox], [type=radio])";
const box = /** @type {HTMLInputElement} */ (document.getElementById("search-box"));

addEventListener("keydown", (event) => {
  const isShortcut = event.metaKey || (event.ctrlKey && !event.altKey); // AltGr counts as Ctrl+Alt
  if (event.key !== "/" || isShortcut || event.defaultPrevented) return;
  if (event.target instanceof Element && event.target.closest(TAKES_KEYS)) return;
  event.preventDefault();
  box.focus();
});

// What is typed or scanned next replaces the last search.
box.addEventListener("focus", () => box.select());
