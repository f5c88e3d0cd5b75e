// While a formula is typed, the names and functions that begin like the word at the caret are offered below it.

const WORD_AT_END = /[\p{L}_][\p{L}\p{N}_.]*$/u;
const OPEN_CALL = /(\w+)\([^()]*$/;

/** @param {HTMLElement} editor */
export function offerNames(editor) {
  const part = (/** @type {string} */ id) => /** @type {HTMLElement} */ (document.getElementById(id));
  const offers = part("offers");
  const buttons = () => [...offers.querySelectorAll("button")];

  function formula() {
    const field = document.activeElement;
    return field instanceof HTMLInputElement && field.matches(".as-formula") ? field : null;
  }

  /** @param {HTMLInputElement} field */
  function beforeCaret(field) {
    return field.value.slice(0, field.selectionStart ?? 0);
  }

  function show() {
    const field = formula();
    const typed = field ? beforeCaret(field) : "";
    const word = typed.match(WORD_AT_END)?.[0].toLowerCase() ?? "";
    for (const button of buttons()) button.hidden = !button.dataset.insert?.toLowerCase().startsWith(word);
    offers.hidden = !field;
    const called = `${typed.match(OPEN_CALL)?.[1]}(`;
    part("function-help").textContent = buttons().find((one) => one.dataset.insert === called)?.title ?? "";
  }

  editor.addEventListener("focusin", () => {
    part("offered-names").replaceChildren(...part("names").cloneNode(true).childNodes);
    show();
  });
  for (const type of ["input", "keyup", "click", "focusout"]) editor.addEventListener(type, show);

  offers.addEventListener("mousedown", (event) => event.preventDefault()); // the formula keeps the focus
  offers.addEventListener("click", ({ target }) => {
    const field = formula();
    const text = /** @type {HTMLElement} */ (target).dataset.insert;
    if (!field || !text) return;
    const start = beforeCaret(field).replace(WORD_AT_END, "").length;
    const closing = text.endsWith("(") ? ")" : "";
    field.setRangeText(text + closing, start, field.selectionEnd ?? start);
    field.setSelectionRange(start + text.length, start + text.length);
    field.dispatchEvent(new Event("input", { bubbles: true }));
  });
}
