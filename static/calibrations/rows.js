// The rows of the grid: what is stored, what has been typed since, and how the two are merged.
import { newKey } from "../common/autosave.js";

export class Row {
  cells = {}; // as shown
  stored = null; // as the server last had them; null until it has the row
  seen = {}; // for each cell that is not saved yet, the stored text that it replaces
  clashes = {}; // for each cell that someone else changed first, who that was
  sent = {}; // as they last went to the server, which may have them although no answer came
  result = null;

  constructor(revision, stage, key = newKey()) {
    Object.assign(this, { revision, stage, key });
  }

  get isBlank() {
    return !Object.values(this.cells).some((text) => text.trim());
  }

  get isUnsaved() {
    return Object.keys(this.seen).length > 0;
  }

  type(name, text) {
    if (text === (this.cells[name] ?? "")) return;
    this.seen[name] ??= this.stored?.[name] ?? "";
    this.cells[name] = text;
  }

  takeTheirs(name) {
    delete this.clashes[name];
    this.seen[name] = this.stored?.[name] ?? "";
    this.cells[name] = this.seen[name];
  }

  // `sent` is this row as it went to the server. Typing has gone on meanwhile.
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
  }

  merge(theirs) {
    this.stored = theirs.cells;
    this.result = theirs.result ?? null;
    for (const name of Object.keys({ ...this.cells, ...this.stored })) {
      // The server trims spaces, and must not take away one that was typed a moment ago.
      if (!(name in this.seen) && tidy(this.cells[name]) !== tidy(this.stored[name])) this.cells[name] = this.stored[name] ?? "";
    }
  }
}

export class Rows {
  all = [];
  removed = new Map(); // by key, until the server has removed them too

  of(revision, stage) {
    return this.all.filter((row) => row.revision === revision && row.stage === stage);
  }

  add(row, before) {
    const place = this.all.indexOf(before);
    this.all.splice(place < 0 ? this.all.length : place, 0, row);
    return row;
  }

  remove(row) {
    this.all = this.all.filter((other) => other !== row);
    this.removed.set(row.key, row); // even if it seems unstored: its first save may be on its way
  }

  // All its cells are sent again, because the server may or may not have removed it yet.
  bringBack(row, before) {
    if (this.all.some(({ key }) => key === row.key)) return;
    this.removed.delete(row.key);
    for (const name of Object.keys(row.cells)) row.seen[name] ??= row.stored?.[name] ?? "";
    this.add(row, before);
  }

  get isUnsaved() {
    return this.removed.size > 0 || this.all.some((row) => row.isUnsaved);
  }

  get hasClashes() {
    return this.all.some((row) => Object.keys(row.clashes).length);
  }

  // What to send. With `withClashes`, all that would be lost with the page.
  edits(withClashes = false) {
    const rows = [];
    for (const [place, row] of this.all.entries()) {
      const seen = Object.entries(row.seen).filter(([name]) => withClashes || !(name in row.clashes));
      if (!seen.length) continue;
      const { key, revision, stage } = row;
      const next = this.all.slice(place + 1).find((one) => one.stored && one.revision === revision && one.stage === stage);
      rows.push({ key, revision, stage, before: next?.key, cells: { ...row.cells }, seen: Object.fromEntries(seen) });
    }
    const known = [...this.removed].map(([key, row]) => [key, [row.stored ?? {}, row.sent]]);
    return { rows, removed: [...this.removed.keys()], known: Object.fromEntries(known) };
  }

  noteSent(edits) {
    const rows = new Map(this.all.map((row) => [row.key, row]));
    for (const { key, cells } of edits.rows) rows.get(key).sent = cells;
  }

  merge(state, sent = { rows: [], removed: [] }) {
    // A removed row comes back if someone else had changed it.
    const mine = new Map([...this.removed, ...this.all.map((row) => [row.key, row])]);
    for (const key of sent.removed) {
      this.removed.delete(key);
      Object.assign(mine.get(key), { stored: null, clashes: {}, result: null });
    }
    // Also for a row that has been removed meanwhile: Undo may bring it back.
    for (const row of sent.rows) mine.get(row.key).confirm(row, state.clashes ?? []);
    const merged = [];
    for (const theirs of state.rows.filter(({ key }) => !this.removed.has(key))) {
      const row = mine.get(theirs.key) ?? new Row(theirs.revision, theirs.stage, theirs.key);
      row.merge(theirs);
      merged.push(row);
    }
    // Rows that only this page has stay before the row that they stood before.
    for (const [place, row] of [...this.all.entries()].reverse()) {
      if (merged.includes(row) || (row.stored && !row.isUnsaved)) continue;
      if (row.stored) Object.assign(row, { stored: null, clashes: {}, result: null }); // removed by someone else
      const next = this.all.slice(place + 1).find((one) => one.revision === row.revision && one.stage === row.stage && merged.includes(one));
      merged.splice(next ? merged.indexOf(next) : merged.length, 0, row);
    }
    this.all = merged;
  }

  // Put back what `edits(true)` gave on an earlier page. Returns the text for which `fits` found no cell.
  restore(edits, fits) {
    const leftovers = [];
    const find = (key) => this.all.find((row) => row.key === key);
    for (const row of edits.removed.map(find).filter(Boolean)) this.remove(row);
    for (const { key, revision, stage, before, cells, seen } of edits.rows) {
      const row = find(key) ?? new Row(revision, stage, key);
      for (const name of Object.keys(row.stored ? seen : cells)) {
        const text = cells[name] ?? "";
        if (tidy(text) === tidy(row.cells[name])) continue;
        if (row.revision === revision && fits(revision, name)) {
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
