// The editor's lists of rows. Each row's text lives in a plain object of the draft; its fields only write to it.

import { newKey } from "../common/autosave.js";

// A field widens with its text, so that no digit is out of sight.
const WIDENS_BEYOND = { "is-wide": 8, "is-long": 17 };
const rowOf = new WeakMap();

export class RowList {
  constructor(name, rows, columns) {
    Object.assign(this, { name, rows, columns });
    this.section = document.querySelector(`[data-list="${name}"]`);
    this.holder = this.section.querySelector("[data-rows]");
    this.template = document.getElementById(`${name}-row`).content.firstElementChild;
    this.holder.append(...rows.map((row) => this.#draw(row)));
  }

  get elements() {
    return [...this.holder.children];
  }

  rowOf(element) {
    return rowOf.get(element);
  }

  add(typed = {}, place = this.rows.length) {
    const row = { ...Object.fromEntries(this.columns.map((name) => [name, ""])), ...typed };
    const element = this.#draw(row);
    this.holder.insertBefore(element, this.holder.children[place] ?? null);
    this.rows.splice(place, 0, row);
    return element;
  }

  // Returns a function that puts the row back.
  remove(element) {
    const place = this.elements.indexOf(element);
    const [row] = this.rows.splice(place, 1);
    element.remove();
    return () => this.add(row, Math.min(place, this.rows.length));
  }

  move(element, by) {
    const place = this.elements.indexOf(element);
    const neighbour = this.holder.children[place + by];
    if (!neighbour) return;
    [this.rows[place], this.rows[place + by]] = [this.rows[place + by], this.rows[place]];
    if (by < 0) element.after(neighbour);
    else element.before(neighbour);
  }

  capture() {
    return { rows: structuredClone(this.rows) };
  }

  restore({ rows }) {
    this.rows.splice(0, Infinity, ...structuredClone(rows));
    this.holder.replaceChildren(...this.rows.map((row) => this.#draw(row)));
  }

  #draw(row) {
    const element = document.importNode(this.template, true);
    rowOf.set(element, row);
    for (const control of element.querySelectorAll("[name]")) control.value = row[control.name];
    return element;
  }
}

export class InputList extends RowList {
  // The keys of rows that the equation brought and nobody has touched. Only these ever leave by themselves.
  #untouched = new Set();

  constructor(draft, rules) {
    super("inputs", draft.inputs, rules.fields);
    Object.assign(this, { rules, settings: draft.settings });
    this.arrangeAll();
  }

  get hasModel() {
    return Boolean(this.settings.model.trim());
  }

  add(typed = {}, place = this.rows.length) {
    const element = super.add({ key: newKey(), ...typed }, place);
    this.arrange(element);
    return element;
  }

  capture() {
    return { ...super.capture(), untouched: [...this.#untouched] };
  }

  restore(state) {
    super.restore(state);
    this.#untouched = new Set(state.untouched);
    this.arrangeAll();
  }

  touched(element) {
    this.#untouched.delete(this.rowOf(element).key);
    this.arrange(element);
  }

  // When the page opens: a row that holds nothing but a symbol of the equation is as the equation left it.
  adoptEmptyRows(spare) {
    for (const row of this.rows) {
      const isEmpty = this.columns.every((name) => name === "symbol" || !row[name]);
      if (isEmpty && !spare.includes(row.key)) this.#untouched.add(row.key);
    }
  }

  // Returns whether any row came or went.
  follow({ missing, spare }) {
    const leaving = this.elements.filter((element) => {
      const { key } = this.rowOf(element);
      return spare.includes(key) && this.#untouched.has(key) && !element.contains(document.activeElement);
    });
    for (const element of leaving) this.remove(element);
    for (const symbol of missing) this.#untouched.add(this.rowOf(this.add({ symbol })).key);
    return leaving.length + missing.length > 0;
  }

  arrangeAll() {
    for (const element of this.elements) this.arrange(element);
  }

  // Show the fields that the row's kind asks for. The others keep their text, out of sight.
  arrange(element) {
    const row = this.rowOf(element);
    const { hasModel } = this;
    const asked = new Set(["symbol", "description", "unit", "kind", ...this.rules.asks[row.kind]]);
    const chosen = {};
    for (const [name, offers] of Object.entries(this.rules.offers)) {
      const select = element.querySelector(`[name=${name}]`);
      if (asked.has(name)) chosen[name] = this.#offer(select, offers[row.kind], row[name]);
    }
    asked.add(this.rules.shapeAsks[chosen.distribution]);
    if (!hasModel) asked.add("sensitivity");
    if (row.kind === "readings" && !row.pooled_sd.trim()) asked.delete("dof");
    if (row.k.trim() && !row.confidence) asked.delete("confidence");

    for (const field of element.querySelectorAll("[data-field]")) {
      field.hidden = !asked.has(field.dataset.field);
      if (!field.matches(".field-medium, .field-small, .field-tiny, .field-symbol")) continue;
      const { length } = row[field.dataset.field];
      for (const [name, most] of Object.entries(WIDENS_BEYOND)) field.classList.toggle(name, length > most);
    }
    for (const control of element.querySelectorAll("[data-unit]")) {
      const hasOwnUnit = !/^[-+−±\d\s.,']*(e[-+]?\d*)?\s*$/i.test(control.firstElementChild.value);
      control.dataset.unit = hasOwnUnit ? "" : row.unit.trim();
    }
    const isFixed = asked.has("reading") && chosen.source === "budget" && /^\s*[-+−.,\d]/.test(row.reading);
    const hints = [chosen.source, isFixed && "specification", !row.kind && hasModel && row.symbol.trim() && "parameter"];
    for (const hint of element.querySelectorAll("[data-hint]")) hint.hidden = !hints.includes(hint.dataset.hint);
    // Readings from a file are converted to the row's unit.
    element.querySelector("[name=unit]").id = `unit-${row.key}`;
    element.querySelector("[name=readings]").dataset.readingsUnit = `unit-${row.key}`;
    element.querySelector(".input-answers").hidden = !row.kind;
    element.setAttribute("aria-label", `${element.dataset.label} ${row.symbol}`.trim());
  }

  #offer(select, offered, wanted) {
    for (const option of select.options) option.hidden = option.disabled = !offered.includes(option.value);
    select.value = offered.includes(wanted) ? wanted : offered[0];
    return select.value;
  }
}
