// What was done in the grid, so that it can be undone. Two people may work in one grid, so an action is kept as the
// cells and rows that it changed, and only those that still are as it left them are taken back.
import { UndoHistory } from "../common/undo.js";
import { tidy } from "./rows.js";
import { notify, say } from "./setup.js";

/** @typedef {import("./setup.js").Cells} Cells */
/** @typedef {import("./rows.js").Row} Row */
/** @typedef {import("./table.js").Table} Table */
/** @typedef {{ rows: Set<Row>, counts: (number | undefined)[], isHidden: boolean }} Shape */
/** @typedef {{ row: Row, before: Cells, after: Cells }} RowChange */
/** @typedef {{ table: Table, before: Shape, after: Shape, rows: RowChange[] }} Change */

export class Actions {
  #history;
  /** @type {RowChange | undefined} */
  #typed;

  /**
   * @param {Element} grid
   * @param {(field: HTMLInputElement) => void} reset
   */
  constructor(grid, reset) {
    this.#history = new UndoHistory(grid, reset);
  }

  /**
   * Does `action` as one step, and returns whether it changed anything.
   * @param {Table} table
   * @param {() => void} action
   * @param {Event} [event]
   */
  do(table, action, event) {
    const change = changeBy(table, action);
    if (!change) return false;
    // A button in the notice is about the action before this one.
    if (document.querySelector("#notice button")) notify("");
    this.#typed = change.rows[0];
    this.#history.add(stepBack(change), event);
    return true;
  }

  /**
   * @param {Table} table
   * @param {Row} row
   * @param {string} name
   * @param {string} text
   * @param {Event} [event]
   */
  type(table, row, name, text, event) {
    const typed = this.#typed;
    if (this.#history.continuesTyping(event) && typed && isSame(typed.after[name], row.cells[name])) {
      typed.after[name] = text;
      row.type(name, text);
    } else this.do(table, () => row.type(name, text), event);
  }

  undo() {
    this.#history.go("undo");
  }
}

/**
 * @param {Table} table
 * @returns {Shape}
 */
function shapeOf({ rows, spare, groups, section }) {
  return {
    rows: new Set(rows.filter((row) => row !== spare)),
    counts: groups.map(({ count }) => count),
    isHidden: Boolean(section.hidden),
  };
}

/**
 * @param {Table} table
 * @param {() => void} action
 * @returns {Change | null}
 */
function changeBy(table, action) {
  const before = shapeOf(table);
  const cells = new Map(table.rows.map((row) => [row, { ...row.cells }]));
  action();
  const after = shapeOf(table);
  const rows = [];
  for (const row of new Set([...before.rows, ...after.rows])) {
    const change = { row, before: cells.get(row) ?? {}, after: { ...row.cells } };
    const cameOrWent = before.rows.has(row) !== after.rows.has(row);
    if (cameOrWent || differing(change.before, change.after, Object.is).length) rows.push(change);
  }
  const isReshaped = String(before.counts) !== String(after.counts) || before.isHidden !== after.isHidden;
  return rows.length || isReshaped ? { table, before, after, rows } : null;
}

/**
 * @param {Change} change
 * @returns {import("../common/undo.js").Step}
 */
function stepBack(change) {
  return (direction) => {
    const { table } = change;
    let isWhole = true;
    const done = changeBy(table, () => (isWhole = takeBack(change)));
    table.changed();
    notify(say(isWhole ? direction : "theirsStays"));
    show(change);
    return done && stepBack(done);
  };
}

/** @param {Change} change Returns false if someone else's work stood in the way of some of it. */
function takeBack({ table, before, after, rows }) {
  const order = [...before.rows];
  const present = new Set(table.rows);
  let isWhole = true;
  for (const change of rows) {
    const { row } = change;
    if (!after.rows.has(row) && !present.has(row)) {
      const next = order.slice(order.indexOf(row) + 1).find((one) => present.has(one));
      table.store.bringBack(row, next ?? table.spare);
    }
    if (!table.store.all.includes(row) || !takeBackCells(change)) isWhole = false;
    else if (before.rows.has(row)) continue;
    else if (differing(row.cells, change.before, isSame).length) isWhole = false;
    else table.store.remove(row);
  }
  table.groups.forEach((group, n) => {
    if (before.counts[n] !== after.counts[n]) group.count = before.counts[n];
  });
  const { spare } = table;
  if (before.isHidden && table.rows.every((row) => row === spare)) {
    if (spare) table.store.remove(spare);
    table.section.hidden = true;
  } else table.section.hidden = false;
  return isWhole;
}

/** @param {RowChange} change */
function takeBackCells({ row, before, after }) {
  let isWhole = true;
  for (const name of differing(before, after, Object.is)) {
    if (name in row.clashes) row.takeTheirs(name);
    else if (isSame(row.cells[name], after[name])) row.type(name, before[name] ?? "");
    isWhole &&= isSame(row.cells[name], before[name]);
  }
  return isWhole;
}

/** @param {Change} change Goes to the first cell that it is about, so that nothing changes out of sight. */
function show({ table, before, after, rows: [first] }) {
  if (!first) return;
  const place = [...(before.rows.has(first.row) ? before : after).rows].indexOf(first.row);
  const row = table.rows.includes(first.row) ? first.row : (table.rows[place] ?? table.rows.at(-1));
  const names = differing(first.before, first.after, Object.is);
  const column = table.columns.find(({ name }) => names.includes(name)) ?? table.current ?? table.columns[0];
  // Arriving anew, so that Escape does not bring back the text that was undone.
  /** @type {HTMLElement} */ (document.activeElement).blur();
  table.focus(row, column.name);
}

/**
 * @param {Cells} one
 * @param {Cells} other
 * @param {(one: string, other: string) => boolean} isEqual
 */
function differing(one, other, isEqual) {
  return Object.keys({ ...one, ...other }).filter((name) => !isEqual(one[name] ?? "", other[name] ?? ""));
}

/** The server tidies spaces, which is no change by someone else. */
function isSame(one = "", other = "") {
  return tidy(one) === tidy(other);
}
