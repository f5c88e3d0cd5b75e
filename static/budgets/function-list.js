// The list of functions under the equation: search it, and put the chosen call into the equation.

/**
 * @param {HTMLDetailsElement} list
 * @param {HTMLTextAreaElement} equation
 */
export function offerFunctions(list, equation) {
  const search = /** @type {HTMLInputElement} */ (list.querySelector("input"));
  const summary = /** @type {HTMLElement} */ (list.querySelector("summary"));
  const noMatch = /** @type {HTMLElement} */ (list.querySelector("[data-no-match]"));
  const entries = [...list.querySelectorAll("button")];
  const shown = () => entries.filter((entry) => !entry.hidden);

  function filter() {
    const words = search.value.toLowerCase().split(/\s+/);
    for (const entry of entries) {
      const text = (entry.dataset.search ?? "").toLowerCase();
      entry.hidden = !words.every((word) => text.includes(word));
    }
    noMatch.hidden = shown().length > 0;
  }

  /** The name itself comes before a function whose help only mentions it, as sin does before asin. */
  function bestMatch() {
    const name = search.value.trim().toLowerCase();
    return shown().find((entry) => entry.value.startsWith(`${name}(`)) ?? shown()[0];
  }

  /** @param {string} call Its first argument is left selected, so that typing replaces it. */
  function insert(call) {
    const start = equation.selectionStart;
    equation.setRangeText(call, start, equation.selectionEnd);
    list.open = false;
    equation.focus();
    equation.setSelectionRange(start + call.indexOf("(") + 1, start + call.search(/[,)]/));
    equation.dispatchEvent(new Event("input", { bubbles: true }));
  }

  /** @param {number} direction */
  function moveFocus(direction) {
    const stops = [search, ...shown()];
    const place = stops.findIndex((stop) => stop === document.activeElement);
    stops[place + direction]?.focus();
  }

  // Not on the toggle event, which comes too late for the first keys of a quick typist.
  summary.addEventListener("click", (event) => {
    event.preventDefault();
    list.open = !list.open;
    search.value = "";
    filter();
    if (list.open) search.focus();
  });

  search.addEventListener("input", filter);
  for (const entry of entries) entry.addEventListener("click", () => insert(entry.value));

  list.addEventListener("keydown", (event) => {
    if (!list.open) return;
    if (event.key === "ArrowDown") moveFocus(1);
    else if (event.key === "ArrowUp") moveFocus(-1);
    else if (event.key === "Enter" && event.target === search) bestMatch()?.click();
    else if (event.key === "Escape") {
      list.open = false;
      summary.focus();
    } else return;
    event.preventDefault();
  });

  for (const type of ["pointerdown", "focusin"]) {
    document.addEventListener(type, ({ target }) => {
      if (target instanceof Node && !list.contains(target)) list.open = false;
    });
  }
}
