// One table in one stage, or the constants: its rows, its cells and their fields. A subclass lays them out.
import { drawField, newField, withSymbols } from "./cells.js";
import { Row } from "./rows.js";
import { AS_FOUND, button, data, element, part, say } from "./setup.js";

/** @typedef {import("./setup.js").Group} Group */
/** @typedef {import("./cells.js").Field} Field */
/** @typedef {{ group: Group, name: string, title: string }} Column One that is typed in. */
/** @typedef {{ table: Table, row: Row, name: string }} Place */
/** @typedef {{ cell: string, isWarning: boolean, text: HTMLElement }} DrawnMessage */
/**
 * @typedef {object} Grid What all tables share.
 * @property {import("./rows.js").Rows} rows
 * @property {import("./actions.js").Actions} actions
 * @property {(pause?: number) => void} changed
 */

/** @type {WeakMap<EventTarget, Place>} */
const places = new WeakMap();

/** @param {EventTarget | null} field */
export function placeOf(field) {
  return field ? places.get(field) : undefined;
}

export class Table {
  /** @type {Place | null} The cell that last had the focus. */
  current = null;
  showsWorking = false;
  /** @type {WeakMap<Row, Map<string, Field>>} Kept between drawings, so that the focus and the caret stay. */
  #fields = new WeakMap();

  /**
   * @param {HTMLElement} section
   * @param {Grid} grid
   */
  constructor(section, { rows, actions, changed }) {
    this.section = section;
    this.store = rows;
    this.actions = actions;
    this.changed = changed;
    this.name = section.dataset.table ?? "";
    this.stage = section.dataset.stage ?? AS_FOUND;
    this.layout = data.tables[this.name];
    this.groups = structuredClone(this.layout.groups);
  }

  get rows() {
    return this.store.of(this.name, this.stage);
  }

  /** @returns {Row | undefined} The empty row at the end, which is there only to go on in. */
  get spare() {
    return undefined;
  }

  get isShown() {
    return !this.section.hidden && !this.section.closest("details:not([open])");
  }

  /** @returns {Column[]} */
  get columns() {
    return this.groups.filter(({ typed }) => typed).flatMap(columnsOf);
  }

  /** @param {string} name */
  column(name) {
    return /** @type {Column} */ (this.columns.find((column) => column.name === name));
  }

  /** @param {Row} [before] */
  addRow(before) {
    return this.store.add(new Row(this.name, this.stage), before);
  }

  /** @param {Group} group How many of a series' cells are needed for the text that the rows hold. */
  filled(group) {
    const prefix = `${group.name}.`;
    let most = 0;
    for (const { cells } of this.rows) {
      for (const name in cells) {
        if (cells[name] && name.startsWith(prefix)) most = Math.max(most, Number(name.slice(prefix.length)) + 1);
      }
    }
    return most;
  }

  /** Subclasses go on from here. */
  draw() {
    for (const group of this.groups) if (group.count) group.count = Math.max(group.count, this.filled(group));
  }

  /**
   * @param {Row} row
   * @param {string} name
   */
  field(row, name) {
    return this.#fields.get(row)?.get(name);
  }

  /**
   * @param {Row} row
   * @param {Column} column
   * @param {string} label
   * @param {DrawnMessage[]} messages
   */
  drawnField(row, { name, group }, label, messages) {
    const fields = this.#fields.get(row) ?? new Map();
    this.#fields.set(row, fields);
    if (!fields.has(name)) {
      fields.set(name, newField(name, group));
      places.set(fields.get(name), { table: this, row, name });
    }
    /** @type {Field} */
    const field = fields.get(name);
    field.ariaLabel = label;
    drawField(field, row, group, messages.filter(({ cell }) => cell === name));
    return field;
  }

  /**
   * What was said about text that has since been retyped is left out.
   * @param {Row} row
   * @returns {DrawnMessage[]}
   */
  messagesOf(row) {
    const isBeingFilled = placeOf(document.activeElement)?.row === row;
    const messages = [];
    for (const { cell, text, is_warning: isWarning } of row.answer?.messages ?? []) {
      const isAboutReadingsToCome = isWarning && isBeingFilled && this.field(row, cell) && !row.cells[cell];
      if (cell in row.seen || isAboutReadingsToCome) continue;
      messages.push({ cell, isWarning, text: element("span", {}, ...withSymbols(text, this.groups)) });
    }
    for (const cell of Object.keys(row.clashes)) messages.push({ cell, isWarning: false, text: this.#clash(row, cell) });
    messages.forEach(({ text }, n) => (text.id = `${row.key}-message-${n}`));
    return messages;
  }

  /**
   * @param {Row} row
   * @param {string} name
   */
  #clash(row, name) {
    const settle = (/** @type {boolean} */ keepMine) => {
      const mine = row.cells[name] ?? "";
      row.takeTheirs(name);
      // To keep mine is to type it over theirs, so that Undo brings theirs back.
      if (keepMine) this.actions.type(this, row, name, mine);
      this.changed();
      this.focus(row, name);
    };
    const text = say("clash", { who: row.clashes[name], theirs: row.stored?.[name] ?? "" });
    return element("span", {}, text, button("keepMine", () => settle(true)), button("takeTheirs", () => settle(false)));
  }

  /**
   * @param {Row} row
   * @param {string} name
   */
  focus(row, name) {
    this.section.closest("details")?.setAttribute("open", "");
    const field = this.field(row, name);
    field?.focus({ preventScroll: true });
    if (field instanceof HTMLInputElement) field.select();
  }
}

/**
 * @param {Group} group
 * @returns {Column[]}
 */
export function columnsOf(group) {
  const title = [group.title, group.symbol].filter(Boolean).join(" ");
  if (!group.count) return [{ group, name: group.name, title }];
  return Array.from({ length: group.count }, (_, n) => ({ group, name: `${group.name}.${n}`, title: `${title} ${n + 1}` }));
}

/** Scrolls the cell being typed, and its messages, clear of the headings and the bar. */
export function reveal() {
  const field = document.activeElement;
  if (!field || !placeOf(field)) return;
  document.documentElement.style.scrollPaddingBottom = `${part(".grid-bar").offsetHeight + 8}px`;
  const frame = /** @type {HTMLElement | null} */ (field.closest(".sheet-frame"));
  if (frame) frame.style.scrollPaddingTop = `${part("thead", frame).offsetHeight}px`;
  // A slip shows only after Enter has moved on, so the row's first message counts too.
  const ofTheRow = field.closest("tr")?.nextElementSibling?.querySelector(".message div");
  const ids = field.getAttribute("aria-describedby")?.split(" ") ?? [];
  const messages = ids.map((id) => document.getElementById(id)?.parentElement);
  for (const one of [ofTheRow, ...messages, field]) {
    one?.scrollIntoView({ block: "nearest", inline: "nearest", behavior: "instant" });
  }
}
