// The rows of the grid: what is stored, what has been typed since, and how the two are merged.
import { newKey } from "../common/autosave.js";

/** @typedef {import("./setup.js").Cells} Cells */
/** @typedef {import("./setup.js").StoredRow} StoredRow */
/**
 * @typedef {object} RowEdit
 * @property {string} key
 * @property {string} table
 * @property {number} [revision] Names the table in a draft that release 1.0.0 left in the browser.
 * @property {string} stage
 * @property {string} [before]
 * @property {Cells} cells
 * @property {Cells} seen
 */
/**
 * @typedef {object} Edits
 * @property {RowEdit[]} rows
 * @property {string[]} partial The rows that the server has, of which only the retyped cells are sent.
 * @property {string[]} removed
 * @property {Record<string, Cells[]>} known
 */

export class Row {
  /** @type {Cells} As shown. */
  cells = {};
  /** @type {Cells | null} As the server last had them; null until it has the row. */
  stored = null;
  /** @type {Cells} For each cell that is not saved yet, the stored text that it replaces. */
  seen = {};
  /** @type {Cells} For each cell that someone else changed first, who that was. */
  clashes = {};
  /** @type {Cells} As they last went to the server, which may have them although no answer came. */
  sent = {};
  /** @type {StoredRow | null} */
  answer = null;
  /** It counts up whenever the row must be drawn again. */
  changes = 0;
  #isMerged = false;

  /**
   * @param {string} table
   * @param {string} stage
   */
  constructor(table, stage, key = newKey()) {
    this.table = table;
    this.stage = stage;
    this.key = key;
  }

  get isBlank() {
    return !Object.values(this.cells).some((text) => text.trim());
  }

  get isUnsaved() {
    return Object.keys(this.seen).length > 0;
  }

  /**
   * @param {string} name
   * @param {string} text
   */
  type(name, text) {
    if (text === (this.cells[name] ?? "")) return;
    this.seen[name] ??= this.stored?.[name] ?? "";
    this.cells[name] = text;
    this.changes++;
  }

  /** @param {string} name */
  takeTheirs(name) {
    delete this.clashes[name];
    this.seen[name] = this.stored?.[name] ?? "";
    this.cells[name] = this.seen[name];
    this.changes++;
  }

  /**
   * @param {RowEdit} sent This row as it went to the server. Typing has gone on meanwhile.
   * @param {import("./setup.js").Clash[]} clashes
   */
  confirm(sent, clashes) {
    for (const name of Object.keys(sent.seen)) {
      const clash = clashes.find((one) => one.key === this.key && one.cell === name);
      if (clash) {
        this.clashes[name] = clash.who;
        continue;
      }
      // Not the server's text, which a third save may already have changed.
      this.stored = { ...this.stored, [name]: tidy(sent.cells[name]) };
      if ((this.cells[name] ?? "") === (sent.cells[name] ?? "")) delete this.seen[name];
      else this.seen[name] = this.stored[name];
    }
    this.#isMerged = false;
  }

  /** @param {StoredRow} theirs */
  merge(theirs) {
    if (this.#isMerged && theirs === this.answer) return;
    this.#isMerged = true;
    this.answer = theirs;
    this.stored = theirs.cells;
    for (const name of Object.keys({ ...this.cells, ...theirs.cells })) {
      // The server trims spaces, and must not take away one that was typed a moment ago.
      const differs = tidy(this.cells[name]) !== tidy(theirs.cells[name]);
      if (differs && !(name in this.seen)) this.cells[name] = theirs.cells[name] ?? "";
    }
    this.changes++;
  }

  /** The server no longer has it. */
  forget() {
    this.stored = this.answer = null;
    this.clashes = {};
    this.changes++;
  }
}

export class Rows {
  /** @type {Row[]} */
  all = [];
  /** @type {Map<string, Row>} Until the server has removed them too. */
  removed = new Map();
  /** @type {Map<string, StoredRow>} All that the server has, in order. Each answer brings only what changed. */
  #stored = new Map();

  /**
   * @param {string} table
   * @param {string} stage
   */
  of(table, stage) {
    return this.all.filter((row) => row.table === table && row.stage === stage);
  }

  /**
   * @param {Row} row
   * @param {Row} [before]
   */
  add(row, before) {
    const place = before ? this.all.indexOf(before) : -1;
    this.all.splice(place < 0 ? this.all.length : place, 0, row);
    return row;
  }

  /** @param {Row} row */
  remove(row) {
    this.all = this.all.filter((other) => other !== row);
    this.removed.set(row.key, row); // even if it seems unstored: its first save may be on its way
  }

  /**
   * All its cells are sent again, because the server may or may not have removed it yet.
   * @param {Row} row
   * @param {Row} [before]
   */
  bringBack(row, before) {
    if (this.all.some(({ key }) => key === row.key)) return;
    this.removed.delete(row.key);
    for (const name of Object.keys(row.cells)) row.seen[name] ??= row.stored?.[name] ?? "";
    row.changes++;
    this.add(row, before);
  }

  get isUnsaved() {
    return this.removed.size > 0 || this.all.some((row) => row.isUnsaved);
  }

  get hasClashes() {
    return this.all.some((row) => Object.keys(row.clashes).length);
  }

  /**
   * What to send. With `isDraft`, all that would be lost with the page.
   * @returns {Edits}
   */
  edits(isDraft = false) {
    const rows = [];
    const partial = [];
    /** @type {Map<string, string>} */
    const nextStored = new Map();
    for (const row of this.all.toReversed()) {
      const { key, table, stage } = row;
      const seen = Object.entries(row.seen).filter(([name]) => isDraft || !(name in row.clashes));
      if (seen.length) {
        let cells = { ...row.cells };
        if (row.stored && !isDraft) {
          cells = Object.fromEntries(seen.map(([name]) => [name, row.cells[name] ?? ""]));
          partial.push(key);
        }
        rows.push({ key, table, stage, before: nextStored.get(stage + table), cells, seen: Object.fromEntries(seen) });
      }
      if (row.stored) nextStored.set(stage + table, key);
    }
    const known = [...this.removed].map(([key, row]) => [key, [row.stored ?? {}, row.sent]]);
    return { rows: rows.reverse(), partial, removed: [...this.removed.keys()], known: Object.fromEntries(known) };
  }

  /** @param {Edits} edits */
  noteSent(edits) {
    const keys = new Set(edits.rows.map(({ key }) => key));
    for (const row of this.all) if (keys.has(row.key)) row.sent = { ...row.cells };
  }

  /**
   * @param {import("./setup.js").State} state
   * @param {Edits} [sent]
   */
  merge(state, sent) {
    this.#note(state);
    // A removed row comes back if someone else had changed it.
    const mine = new Map(this.removed);
    for (const row of this.all) mine.set(row.key, row);
    for (const key of sent?.removed ?? []) {
      this.removed.delete(key);
      mine.get(key)?.forget();
    }
    // A row that someone else had removed was not saved. It stays unsaved, and is sent again whole.
    const saved = sent?.rows.filter(({ key }) => this.#stored.has(key)) ?? [];
    for (const edit of saved) mine.get(edit.key)?.confirm(edit, state.clashes ?? []);

    const merged = [];
    for (const theirs of this.#stored.values()) {
      if (this.removed.has(theirs.key)) continue;
      const row = mine.get(theirs.key) ?? new Row(theirs.table, theirs.stage, theirs.key);
      row.merge(theirs);
      merged.push(row);
    }
    this.all = this.#withUnstored(merged);
  }

  /** @param {import("./setup.js").State} state */
  #note({ rows, order }) {
    for (const row of rows) {
      if (JSON.stringify(row) !== JSON.stringify(this.#stored.get(row.key))) this.#stored.set(row.key, row);
    }
    if (order) this.#stored = new Map(order.map((key) => [key, /** @type {StoredRow} */ (this.#stored.get(key))]));
  }

  /** @param {Row[]} merged Rows that only this page has stay before the row that they stood before. */
  #withUnstored(merged) {
    /** @type {Map<string, Row>} */
    const following = new Map();
    for (const row of this.all.toReversed()) {
      if (!this.#stored.has(row.key)) {
        if (row.stored && !row.isUnsaved) continue;
        if (row.stored) row.forget();
        const next = following.get(row.stage + row.table);
        merged.splice(next ? merged.indexOf(next) : merged.length, 0, row);
      }
      following.set(row.stage + row.table, row);
    }
    return merged;
  }

  /**
   * Puts back the draft of an earlier page. Returns the text for which `fits` found no cell.
   * @param {Edits} edits
   * @param {(table: string, name: string) => boolean} fits
   */
  restore(edits, fits) {
    const leftovers = [];
    const find = (key = "") => this.all.find((row) => row.key === key);
    for (const row of edits.removed.map((key) => find(key))) if (row) this.remove(row);
    for (const { key, revision, table = `budget${revision}`, stage, before, cells, seen } of edits.rows) {
      const row = find(key) ?? new Row(table, stage, key);
      for (const name of Object.keys(row.stored ? seen : cells)) {
        const text = cells[name] ?? "";
        if (tidy(text) === tidy(row.cells[name])) continue;
        if (row.table === table && fits(table, name)) {
          row.cells[name] = text;
          row.seen[name] = seen[name] ?? "";
        } else if (text) leftovers.push(text);
      }
      if (!find(key) && row.isUnsaved) this.add(row, find(before));
    }
    return leftovers;
  }
}

export function tidy(text = "") {
  return text.trim().replace(/\s+/g, " ");
}
