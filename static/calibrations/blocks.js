// Changes to many cells at once: pasting, filling down, and rows. Each can be undone.
import { chosenBy, withSymbols } from "./cells.js";
import { readingToTake } from "./order.js";
import { button, CONSTANTS, data, element, notify, say } from "./setup.js";

const NUMBER = /^[-+−]?[\d.,][\d.,\s]*([eE][-+]?\d+)?$/;
const STARTS_AS_AMOUNT = /^[-+−±<>≤≥=.,\d]/;

/** @typedef {import("./table.js").Table} Table */
/** @typedef {import("./table.js").Place} Place */

/**
 * Does `action` as one step of Undo. Returns a button that takes it back, if it changed anything.
 * @param {Table} table
 * @param {() => void} action
 */
function act(table, action) {
  const hasChanged = table.actions.do(table, action);
  table.changed();
  return hasChanged && button("undoButton", () => table.actions.undo());
}

/** @param {string[][]} block */
function startsWithHeadings([first, second]) {
  if (!second || first.length < 2 || new Set(first).size < first.length) return false;
  return first.every((text) => text && !STARTS_AS_AMOUNT.test(text)) && STARTS_AS_AMOUNT.test(second[0]);
}

/**
 * @param {Place} at
 * @param {string[][]} block
 * @param {number} more So many columns are first added to the last series that the block reaches.
 */
export function paste(at, block, more = 0) {
  const { table } = at;
  const x = table.columns.findIndex(({ name }) => name === at.name);
  const y = table.rows.indexOf(at.row);
  const start = table.columns[x].group;
  const hasHeadings = start.kind !== "standard" && startsWithHeadings(block);
  let lines = hasHeadings ? block.slice(1) : block;
  if (table.name === CONSTANTS) lines = [lines.flat()];
  const newRows = Math.max(0, y + lines.length - table.rows.length);
  const others = table.rows.slice(y, y + lines.length);
  const count = table.store.all.filter((row) => row.table !== CONSTANTS && !row.isBlank && !others.includes(row)).length;
  if (count + lines.length > data.limits.points || lines.flat().some((text) => text.length > data.limits.cell)) {
    return notify(say("tooMuch"));
  }
  const width = Math.max(1, ...lines.map((line) => line.findLastIndex(Boolean) + 1));
  const room = table.columns.slice(x, x + width);

  // Numbers that run on past the readings may be more readings, or a tolerance. Only the user knows.
  const lastReading = room.findLastIndex(({ group }) => group.count);
  const series = room[lastReading]?.group;
  const spill = series ? lines.flatMap((line) => line.slice(lastReading + 1)).filter(Boolean) : [];
  const extra = width - lastReading - 1;
  const mayBeReadings = !more && spill.length > 0 && spill.every((text) => NUMBER.test(text)) &&
    (series.count ?? 0) + extra <= data.limits.readings;
  /** @type {(word: string, isUndone: boolean, instead: (place: Place) => void) => HTMLElement} */
  const offer = (word, isUndone, instead) =>
    button(word, () => {
      if (isUndone) table.actions.undo();
      instead({ ...at, row: table.rows[y] ?? table.addRow() });
    });
  const asReadings = (isUndone = false) =>
    mayBeReadings && offer("asReadings", isUndone, (place) => paste(place, block, extra));
  if (room.length < width && !more) return notify(say("tooWide", { columns: width, room: room.length }), asReadings());

  let columns = room;
  const undo = act(table, () => {
    if (series?.count) series.count += more;
    columns = table.columns.slice(x, x + width);
    for (let n = 0; n < newRows; n++) table.addRow();
    table.rows.slice(y, y + lines.length).forEach((row, n) => {
      columns.forEach(({ name, group }, m) => row.type(name, chosenBy(group, lines[n][m] ?? "")));
    });
  });
  for (const row of table.rows.slice(y, y + lines.length)) {
    for (const { name } of columns) table.field(row, name)?.classList.add("pasted");
  }
  const mayBeASeries = Boolean(start.count) && width === 1 && lines.length > 1;
  const along = mayBeASeries && offer("alongTheRow", Boolean(undo), (place) => takeReadings(place, lines.flat()));
  const titles = { first: columns[0].title, last: columns[width - 1].title };
  const report = say("pasted", { rows: lines.length, columns: width, ...titles });
  const words = withSymbols(hasHeadings ? `${report} ${say("heading")}` : report, table.groups, true);
  notify(element("span", {}, ...words), undo, asReadings(Boolean(undo)), along);
}

/**
 * From this cell on: along its series, which grows as needed, or else down its column.
 * @param {Place} at
 * @param {string[]} readings
 */
export function takeReadings(at, readings) {
  const { group } = at.table.column(at.name);
  if (!group.count) return paste(at, readings.map((text) => [text]));
  const needed = Number(at.name.slice(group.name.length + 1)) + readings.length;
  if (needed > data.limits.readings) return notify(say("tooMuch"));
  const first = needed - readings.length;
  const undo = act(at.table, () => {
    group.count = Math.max(group.count ?? 0, needed);
    readings.forEach((text, n) => at.row.type(`${group.name}.${first + n}`, text));
  });
  notify(say("taken", { count: readings.length }), undo);
}

/** @param {Table} table The series of the current cell, or else all. */
function seriesAt(table) {
  const group = table.columns.find(({ name }) => name === table.current?.name)?.group;
  return group?.count ? [group] : table.groups.filter(({ count }) => count);
}

/**
 * @param {(place: Place, y: number) => void} tool
 * @returns {(table: Table) => void}
 */
function onCurrentCell(tool) {
  return (table) => {
    const y = table.current ? table.rows.indexOf(table.current.row) : -1;
    if (table.current && y >= 0) tool(table.current, y);
    else notify(say("chooseCell"));
  };
}

/** @param {number} step The server keeps a row where it was added, so one that moves is stored anew. */
function mover(step) {
  return onCurrentCell(({ table, row, name }, y) => {
    const { rows, spare } = table;
    if (row.isBlank || !rows[y + step] || rows[y + step] === spare) return table.focus(row, name);
    act(table, () => {
      const moved = table.addRow(rows[step < 0 ? y - 1 : y + 2]);
      for (const [cell, text] of Object.entries(row.cells)) moved.type(cell, text);
      table.store.remove(row);
    });
    table.focus(table.rows[y + step], name);
  });
}

/** @type {Record<string, (table: Table) => void>} */
export const tools = {
  insert: onCurrentCell(({ table, row }, y) => {
    act(table, () => table.addRow(row));
    table.focus(table.rows[y], table.columns[0].name);
  }),

  remove: onCurrentCell(({ table, row, name }, y) => {
    const undo = act(table, () => table.store.remove(row));
    table.focus(table.rows[y] ?? table.rows.at(-1), name);
    notify(say("removed", { row: y + 1 }), undo);
  }),

  up: mover(-1),
  down: mover(1),

  fill: onCurrentCell(({ table, row, name }, y) => {
    const below = table.rows.slice(y + 1).filter((one) => !one.isBlank && !one.cells[name]);
    if (table.column(name).group.kind === "observed") notify(say("notCopied"));
    else notify(say("filled"), act(table, () => below.forEach((one) => one.type(name, row.cells[name] ?? ""))));
    table.focus(row, name);
  }),

  widen(table) {
    act(table, () => {
      for (const group of seriesAt(table)) group.count = Math.min((group.count ?? 0) + 1, data.limits.readings);
    });
  },

  narrow(table) {
    const groups = seriesAt(table).filter((group) => (group.count ?? 0) > Math.max(1, table.filled(group)));
    act(table, () => groups.forEach((group) => (group.count = (group.count ?? 0) - 1)));
    notify(groups.length ? "" : say("notEmpty"));
  },
};

/**
 * The as-left table starts with the as-found points' set-up, and none of their observations.
 * @param {Table} asFound
 * @param {Table} asLeft
 */
export function startAsLeft(asFound, asLeft) {
  const setUp = asFound.columns.filter(({ group }) => group.kind !== "observed");
  act(asLeft, () => {
    for (const found of asFound.rows.filter((row) => !row.isBlank)) {
      const row = asLeft.addRow();
      for (const { name } of setUp) row.type(name, found.cells[name] ?? "");
    }
    asLeft.groups = structuredClone(asFound.groups);
    asLeft.section.hidden = false;
  });
  const { row, name } = readingToTake([asLeft], asLeft) ?? { row: asLeft.rows[0], name: asLeft.columns[0].name };
  asLeft.focus(row, name);
}
