// Which equations are stated as results. With no row in the list of results, the first equation is the result.

/** @typedef {Record<string, string>} TypedFields */

/**
 * @typedef {object} ResultList
 * @property {TypedFields[]} rows
 * @property {HTMLElement[]} elements
 * @property {HTMLElement} section
 * @property {(typed: TypedFields) => HTMLElement} add
 * @property {(element: HTMLElement) => unknown} remove
 */

/** @param {string} symbol Some letters, such as µ, have two code points. */
function symbolKey(symbol) {
  return symbol.trim().normalize("NFC").replaceAll("µ", "μ").replaceAll("∆", "Δ").replaceAll("'", "′");
}

/**
 * @param {ResultList} list
 * @param {string} symbol
 */
function placeIn(list, symbol) {
  return list.rows.findIndex((row) => symbolKey(row.symbol) === symbolKey(symbol));
}

/**
 * Removes the symbol's row, and returns its text.
 * @param {ResultList} list
 * @param {string} symbol
 * @returns {TypedFields}
 */
function takeOut(list, symbol) {
  const place = placeIn(list, symbol);
  if (place < 0) return { symbol };
  const row = list.rows[place];
  list.remove(list.elements[place]);
  return row;
}

export class StatedResults {
  /**
   * @param {HTMLElement} equations Holds the typeset equations, each with a box to tick.
   * @param {{ results: ResultList, intermediates: ResultList }} lists
   * @param {TypedFields} settings
   * @param {() => void} onChange
   */
  constructor(equations, { results, intermediates }, settings, onChange) {
    this.equations = equations;
    this.results = results;
    this.intermediates = intermediates;
    this.settings = settings;
    equations.addEventListener("change", ({ target }) => {
      this.#toggle(/** @type {HTMLInputElement} */ (target));
      onChange();
    });
    equations.addEventListener("click", ({ target }) => {
      if (!(target instanceof HTMLButtonElement && target.matches("[data-describe]"))) return;
      const row = this.#rowFor(target.value);
      onChange();
      /** @type {HTMLElement} */ (row.querySelector("[name=unit]")).focus();
    });
  }

  get #boxes() {
    return [...this.equations.querySelectorAll("input")];
  }

  /** @param {string} symbol */
  #isStated(symbol) {
    if (!this.results.rows.length) return symbol === this.#boxes[0].value;
    return placeIn(this.results, symbol) >= 0;
  }

  #listTheFirst() {
    if (this.results.rows.length) return;
    this.results.add({ unit: this.settings.unit, ...takeOut(this.intermediates, this.#boxes[0].value) });
  }

  /** @param {string} symbol Its row is added if it has none. */
  #rowFor(symbol) {
    const list = this.#isStated(symbol) ? this.results : this.intermediates;
    if (list === this.results) this.#listTheFirst();
    return list.elements[placeIn(list, symbol)] ?? list.add({ symbol });
  }

  /** @param {HTMLInputElement} box What was typed about the equation moves with it. */
  #toggle({ value: symbol, checked }) {
    this.#listTheFirst();
    if (checked) {
      this.results.add(takeOut(this.intermediates, symbol));
      return;
    }
    const row = takeOut(this.results, symbol);
    if (row.unit || row.description) this.intermediates.add(row);
  }

  /** Bring the page into line with the draft. */
  show() {
    for (const list of [this.results, this.intermediates]) list.section.hidden = !list.rows.length;
    document.getElementById("div_id_unit")?.toggleAttribute("hidden", this.results.rows.length > 0);
    for (const box of this.#boxes) {
      box.checked = this.#isStated(box.value);
      // A budget states at least one result.
      box.disabled = box.checked && this.results.rows.length <= 1;
    }
  }
}
