// Changes to many cells at once: pasting, filling down, and rows. Each can be undone.
import { button, data, notify, say } from "./page.js";

const NUMBER = /^[-+−]?[\d.,][\d.,\s]*([eE][-+]?\d+)?$/;
const STARTS_AS_AMOUNT = /^[-+−±<>≤≥=.,\d]/;

// Does `action` as one step of Undo. Returns a button that takes it back, if it changed anything.
function act(table, action) {
  const hasChanged = table.actions.do(table, action);
  table.changed();
  return hasChanged && button("undoButton", () => table.actions.undo());
}

// `widening` gives the readings more columns first.
export function paste(table, at, block, widening = null) {
  const x = table.columns.findIndex(({ name }) => name === at.name);
  const [first, second] = block;
  const hasHeadings =
    second && first.length > 1 && new Set(first).size === first.length && !first.some((text) => STARTS_AS_AMOUNT.test(text)) &&
    first.every(Boolean) && STARTS_AS_AMOUNT.test(second[0]) && table.columns[x].group.kind !== "standards";
  const lines = hasHeadings ? block.slice(1) : block;
  const y = table.rows.indexOf(at.row);
  const newRows = Math.max(0, y + lines.length - table.rows.length);
  if (table.store.all.length + newRows > data.limits.points + 1 || lines.flat().some((text) => text.length > data.limits.cell)) {
    return notify(say("tooMuch"));
  }
  const width = Math.max(1, ...lines.map((line) => line.findLastIndex(Boolean) + 1));
  const room = table.columns.slice(x, x + width);

  // Numbers that run on past the readings may be more readings, or a tolerance. Only the user knows.
  const lastReading = room.findLastIndex(({ group }) => group.count);
  const spill = lastReading < 0 ? [] : lines.flatMap((line) => line.slice(lastReading + 1)).filter(Boolean);
  const group = room[lastReading]?.group;
  const extra = width - lastReading - 1;
  const mayBeReadings = spill.length && spill.every((text) => NUMBER.test(text)) && group.count + extra <= data.limits.readings;
  const asReadings = (wasPasted) =>
    mayBeReadings && !widening &&
    button("asReadings", () => {
      if (wasPasted) table.actions.undo();
      paste(table, { row: table.rows[y] ?? table.addRow(), name: at.name }, block, () => (group.count += extra));
    });

  if (room.length < width && !widening) return notify(say("tooWide", { columns: width, room: room.length }), asReadings(false));
  let columns, entries;
  const undo = act(table, () => {
    widening?.();
    columns = table.columns.slice(x, x + width);
    for (let n = 0; n < newRows; n++) table.addRow();
    const rows = table.rows.slice(y);
    entries = lines.flatMap((line, n) => columns.map(({ name }, m) => [rows[n], name, line[m] ?? ""]));
    for (const [row, name, text] of entries) row.type(name, text);
  });
  for (const [row, name] of entries) table.input(row, name).classList.add("pasted");
  const report = say("pasted", { rows: lines.length, columns: width, first: columns[0].title, last: columns.at(-1).title });
  notify(hasHeadings ? `${report} ${say("heading")}` : report, undo, asReadings(Boolean(undo)));
}

const readingsAt = (table) => {
  const group = table.columns.find(({ name }) => name === table.current?.name)?.group;
  return group?.count ? [group] : table.groups.filter(({ count }) => count);
};

const onCurrentCell = (tool) => (table) =>
  table.rows.includes(table.current?.row) ? tool(table, table.current) : notify(say("chooseCell"));

export const tools = {
  insert: onCurrentCell((table, { row }) => {
    const y = table.rows.indexOf(row);
    act(table, () => table.addRow(row));
    table.focus(table.rows[y], "nominal");
  }),

  remove: onCurrentCell((table, { row, name }) => {
    const y = table.rows.indexOf(row);
    const undo = act(table, () => table.store.remove(row));
    table.focus(table.rows[y] ?? table.rows.at(-1), name);
    notify(say("removed", { row: y + 1 }), undo);
  }),

  fill: onCurrentCell((table, { row, name }) => {
    const below = table.rows.slice(table.rows.indexOf(row) + 1).filter((one) => !one.isBlank && !one.cells[name]);
    notify(say("filled"), act(table, () => below.forEach((one) => one.type(name, row.cells[name] ?? ""))));
    table.focus(row, name);
  }),

  widen(table) {
    act(table, () => {
      for (const group of readingsAt(table)) group.count = Math.min(group.count + 1, data.limits.readings);
    });
  },

  narrow(table) {
    const groups = readingsAt(table).filter((group) => group.count > Math.max(1, table.filled(group)));
    act(table, () => groups.forEach((group) => (group.count -= 1)));
    notify(groups.length ? "" : say("notEmpty"));
  },
};

// The as-left table starts with the as-found points' set-up, and none of their readings.
export function startAsLeft(asFound, asLeft) {
  act(asLeft, () => {
    for (const found of asFound.rows.filter((row) => !row.isBlank)) {
      const row = asLeft.addRow();
      for (const [name, text] of Object.entries(found.cells)) if (!name.startsWith("readings.")) row.type(name, text);
    }
    asLeft.groups = structuredClone(asFound.groups);
    asLeft.section.hidden = false;
  });
  const firstReading = asLeft.columns.find(({ group }) => group.kind === "readings");
  const hasSetUp = asLeft.rows.some((row) => !row.isBlank);
  asLeft.focus(asLeft.rows[0], hasSetUp && firstReading ? firstReading.name : "nominal");
}
