// The order in which readings are taken, which Enter follows.
import { AS_FOUND, CONSTANTS } from "./setup.js";

/** @typedef {import("./table.js").Table} Table */
/** @typedef {import("./table.js").Place} Place */
/** @typedef {import("./table.js").Column} Column */

/**
 * Along the rows, down the columns, or the series of a row in turn. A falling series goes from the last row up.
 * @param {Table} table
 * @param {Column[]} columns
 * @returns {Place[]}
 */
function inOrder(table, columns) {
  const rows = table.rows.filter((row) => !row.isBlank || table.name === CONSTANTS);
  if (table.layout.order === "columns") {
    return columns.flatMap(({ name, group }) =>
      (group.descending ? rows.toReversed() : rows).map((row) => ({ table, row, name }))
    );
  }
  const turn = (/** @type {Column} */ { group, name }) => (group.count ? Number(name.slice(group.name.length + 1)) : 0);
  const inRow = table.layout.order === "readings" ? columns.toSorted((one, other) => turn(one) - turn(other)) : columns;
  const along = (/** @type {boolean} */ descending) => {
    const names = inRow.filter(({ group }) => group.descending === descending).map(({ name }) => name);
    return (descending ? rows.toReversed() : rows).flatMap((row) => names.map((name) => ({ table, row, name })));
  };
  return [...along(false), ...along(true)];
}

/**
 * An optional column counts once it is in use. A remark never does, because an instrument would type into it.
 * @param {Table} table
 * @param {Column} column
 */
function isRead(table, { group, name }) {
  if (group.kind !== "observed") return false;
  if (!group.optional) return true;
  if (group.type === "text") return false;
  return group.count ? table.filled(group) > 0 : table.rows.some((row) => row.cells[name]);
}

/**
 * @param {Table} table
 * @param {string} [from] A column that counts in any case.
 */
function readingsOf(table, from) {
  return inOrder(table, table.columns.filter((column) => column.name === from || isRead(table, column)));
}

/** @param {Place} place */
function isEmpty({ row, name }) {
  return !row.cells[name];
}

/**
 * @param {Table} table
 * @returns {Place | undefined}
 */
function newRowOf(table) {
  const row = table.spare;
  return row && table.columns.length ? { table, row, name: table.columns[0].name } : undefined;
}

/**
 * Those of the same stage that come after it, and are not put away.
 * @param {Table[]} tables
 * @param {Table} table
 */
function tablesAfter(tables, table) {
  return tables.slice(tables.indexOf(table) + 1).filter((one) => one.stage === table.stage && one.isShown);
}

/**
 * Nothing comes after the last reading of a procedure.
 * @param {Table[]} tables
 * @param {Place} place
 */
export function nextReading(tables, { table, row, name }) {
  const readings = readingsOf(table, name);
  const next = readings[readings.findIndex((one) => one.row === row && one.name === name) + 1];
  if (next) return next;
  const later = tablesAfter(tables, table).map((one) => readingsOf(one)[0]).find(Boolean);
  // With only readings in it, a table has no set cells to tell how many rows it will have.
  return later ?? (table.layout.is_open_ended ? newRowOf(table) : undefined);
}

/**
 * Where to go once a table has been set up: its first reading still to take, or that of a later table.
 * @param {Table[]} tables
 * @param {Table} table
 */
export function readingToTake(tables, table) {
  const own = table.name === CONSTANTS ? [] : [table];
  for (const one of [...own, ...tablesAfter(tables, table)]) {
    const readings = readingsOf(one);
    const found = readings.length ? readings.find(isEmpty) : one !== table && newRowOf(one);
    if (found) return found;
  }
}

/**
 * Where the work stands when the page opens: the first constant that is needed, or else the first reading.
 * @param {Table[]} tables
 */
export function firstGap(tables) {
  const shown = tables.filter((table) => table.isShown && table.stage === AS_FOUND);
  for (const table of shown) {
    const needed = table.columns.filter(({ group }) => group.needed && group.kind !== "standard");
    const gap = inOrder(table, needed).find(isEmpty);
    // Fresh constants are gone through from the top, so that the optional ones are not overlooked.
    if (gap && table.name === CONSTANTS && gap.row.isBlank) return { ...gap, name: table.columns[0].name };
    if (gap) return gap;
    if (table.name !== CONSTANTS && table.rows.every((row) => row.isBlank)) return newRowOf(table);
  }
}
