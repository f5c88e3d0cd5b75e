// Changes to many cells at once: pasting, filling down, and rows. Each can be undone.
import { button, data, notify, say } from "./page.js";

const NUMBER = /^[-+−]?[\d.,][\d.,\s]*([eE][-+]?\d+)?$/;
const STARTS_AS_AMOUNT = /^[-+−±<>≤≥=.,\d]/;

// Excel's clipboard: tabs between cells, and quotes around a cell that holds a tab, a line break or a quote.
export function readBlock(text) {
  const lines = [[]];
  const cell = /(?:"((?:[^"]|"")*)"(?=\t|\n|$)|([^\t\n]*))(\t|\n|$)/gy;
  for (const [, quoted, plain, end] of text.replace(/\r\n?/g, "\n").replace(/\n+$/, "").matchAll(cell)) {
    lines.at(-1).push((quoted?.replaceAll('""', '"') ?? plain).replace(/\s+/g, " ").trim());
    if (end === "\n") lines.push([]);
    if (!end) break;
  }
  return lines;
}

// Writes [row, name, text] entries, and returns the function that takes them back.
function write(table, entries) {
  const before = entries.map(([row, name]) => row.cells[name] ?? "");
  for (const [row, name, text] of entries) row.type(name, text);
  table.changed();
  return () => {
    // A cell that has been retyped since is left as it is.
    entries.forEach(([row, name, text], n) => (row.cells[name] ?? "") === text && row.type(name, before[n]));
    for (const row of table.rows.reverse()) {
      if (!row.isBlank || !table.rows.at(-2)?.isBlank) break;
      table.store.remove(row);
    }
    notify("");
    table.changed();
  };
}

export function paste(table, at, block) {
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
  const columns = table.columns.slice(x, x + width);

  // Numbers that run on past the readings may be more readings, or a tolerance. Only the user knows.
  const lastReading = columns.findLastIndex(({ group }) => group.count);
  const spill = lastReading < 0 ? [] : lines.flatMap((line) => line.slice(lastReading + 1)).filter(Boolean);
  const group = columns[lastReading]?.group;
  const extra = width - lastReading - 1;
  const mayBeReadings = spill.length && spill.every((text) => NUMBER.test(text)) && group.count + extra <= data.limits.readings;
  const asReadings = (undo) =>
    mayBeReadings &&
    button("asReadings", () => {
      undo?.();
      group.count += extra;
      paste(table, { row: table.rows[y] ?? table.addRow(), name: at.name }, block);
    });

  if (columns.length < width) return notify(say("tooWide", { columns: width, room: columns.length }), asReadings());
  for (let n = 0; n < newRows; n++) table.addRow();
  const rows = table.rows.slice(y);
  const entries = lines.flatMap((line, n) => columns.map(({ name }, m) => [rows[n], name, line[m] ?? ""]));
  const undo = write(table, entries);
  for (const [row, name] of entries) table.input(row, name).classList.add("pasted");
  const report = say("pasted", { rows: lines.length, columns: width, first: columns[0].title, last: columns.at(-1).title });
  notify(hasHeadings ? `${report} ${say("heading")}` : report, button("undo", undo), asReadings(undo));
}

const readingsAt = (table) => {
  const group = table.columns.find(({ name }) => name === table.current?.name)?.group;
  return group?.count ? [group] : table.groups.filter(({ count }) => count);
};

const onCurrentCell = (tool) => (table) =>
  table.rows.includes(table.current?.row) ? tool(table, table.current) : notify(say("chooseCell"));

export const tools = {
  insert: onCurrentCell((table, { row }) => {
    const added = table.addRow(row);
    table.draw();
    table.focus(added, "nominal");
  }),

  remove: onCurrentCell((table, { row, name }) => {
    const y = table.rows.indexOf(row);
    table.store.remove(row);
    table.changed();
    table.focus(table.rows[y] ?? table.rows.at(-1), name);
    const undo = () => {
      const restored = table.addRow(table.rows[y]);
      write(table, Object.entries(row.cells).map(([cell, text]) => [restored, cell, text]));
      notify("");
    };
    notify(say("removed", { row: y + 1 }), button("undo", undo));
  }),

  fill: onCurrentCell((table, { row, name }) => {
    const below = table.rows.slice(table.rows.indexOf(row) + 1).filter((one) => !one.isBlank && !one.cells[name]);
    notify(say("filled"), button("undo", write(table, below.map((one) => [one, name, row.cells[name] ?? ""]))));
    table.focus(row, name);
  }),

  widen(table) {
    for (const group of readingsAt(table)) group.count = Math.min(group.count + 1, data.limits.readings);
    table.draw();
  },

  narrow(table) {
    const groups = readingsAt(table).filter((group) => group.count > Math.max(1, table.filled(group)));
    for (const group of groups) group.count -= 1;
    notify(groups.length ? "" : say("notEmpty"));
    table.draw();
  },
};

// The as-left table starts with the as-found points' set-up, and none of their readings.
export function startAsLeft(asFound, asLeft) {
  const entries = asFound.rows.filter((row) => !row.isBlank).flatMap((found) => {
    const row = asLeft.addRow();
    return Object.entries(found.cells).filter(([name]) => !name.startsWith("readings.")).map(([name, text]) => [row, name, text]);
  });
  asLeft.groups = structuredClone(asFound.groups);
  asLeft.section.hidden = false;
  write(asLeft, entries);
  const firstReading = asLeft.columns.find(({ group }) => group.kind === "readings");
  asLeft.focus(asLeft.rows[0], entries.length && firstReading ? firstReading.name : "nominal");
}
