// A form that is saved only by its button asks before a reload, Back, a link or a closed tab loses what it holds.
// It is marked data-saved-by-button, which is "returned" if the server sent it back with text that is not stored.

const FORM = "form[data-saved-by-button]:not(:has([type=password]))";
let hasTyped = false;
let meansToLeave = false;

/**
 * @param {Event} event
 * @param {string} selector
 */
function isWithin({ target }, selector) {
  return target instanceof Element && target.closest(selector) !== null;
}

for (const type of ["input", "paste"]) {
  document.addEventListener(type, (event) => {
    hasTyped ||= isWithin(event, FORM);
    meansToLeave = false;
  }, { capture: true });
}
document.addEventListener("submit", () => (meansToLeave = true), { capture: true });
document.addEventListener("click", (event) => (meansToLeave ||= isWithin(event, `${FORM} .actions a`)));
for (const type of ["htmx:afterSwap", "htmx:sendError", "htmx:responseError"]) {
  document.addEventListener(type, () => (meansToLeave = false));
}

addEventListener("beforeunload", (event) => {
  const isReturned = document.querySelector(`${FORM}[data-saved-by-button=returned]`) !== null;
  if ((hasTyped || isReturned) && !meansToLeave) event.preventDefault();
});
