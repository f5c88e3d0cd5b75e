// Lays out a table with rows. A row is drawn again only when it has changed.
import { arrange, figureParts, headingOf, withSymbols } from "./cells.js";
import { AS_FOUND, data, element, fill, part, say } from "./setup.js";
import { columnsOf, placeOf, Table } from "./table.js";
import { widthsOf } from "./widths.js";

const MANY_ROWS = 60;
const NUMBER_WIDTH = 6;
/** @type {Record<string, string>} */
const MARKS = { pass: "✓", fail: "✗", conditional_pass: "?", conditional_fail: "?" };

/** @typedef {import("./rows.js").Row} Row */
/** @typedef {import("./setup.js").Group} Group */
/** @typedef {{ line: HTMLElement, messages: HTMLElement[], look: string }} DrawnRow */

export class Sheet extends Table {
  /** @type {WeakMap<Row, DrawnRow>} */
  #drawn = new WeakMap();
  /** @type {Map<Group, string | null>} The unit of each heading; null where the rows differ. */
  #units = new Map();
  #shape = "";
  /** @type {Row | undefined} */
  #spare;

  /** Where the results do not fit beside the readings, each row repeats its own in a line below them. */
  #widthWatcher = new ResizeObserver(() => {
    const frame = part(".sheet-frame", this.section);
    // Not at once: the lines change the height that is being observed.
    requestAnimationFrame(() => frame.classList.toggle("is-wide", frame.scrollWidth > frame.clientWidth + 1));
  });

  /** @override */
  get spare() {
    const last = this.rows.at(-1);
    return last && last === this.#spare && !Object.keys(last.cells).length ? last : undefined;
  }

  get #shownGroups() {
    return this.groups.filter(({ working }) => this.showsWorking || !working);
  }

  /** @override */
  draw() {
    if (this.stage === AS_FOUND || this.rows.length) this.section.hidden = false;
    if (this.section.hidden) return;
    if (!this.spare) this.#spare = this.addRow(); // as in a spreadsheet, there is always a row to go on in
    super.draw();
    const { rows } = this;
    const focused = /** @type {HTMLElement} */ (document.activeElement);
    this.#units = new Map(this.groups.map((group) => [group, sharedUnit(group, rows)]));
    const shape = JSON.stringify(this.#shownGroups.map((group) => [group.count, this.#units.get(group)]));
    if (shape !== this.#shape) fill(part("thead", this.section), this.#head());
    this.#shape = shape;

    const focusedRow = placeOf(focused)?.row;
    const lines = rows.flatMap((row, place) => this.#drawRow(row, place + 1, row === focusedRow));
    arrange(part("tbody", this.section), lines);
    if (focused !== document.activeElement && focused.isConnected) focused.focus({ preventScroll: true });
    this.#fit(rows);
    this.#drawFacts(rows);
  }

  #head() {
    const headings = this.#shownGroups.map((group) => {
      const unit = this.#units.get(group) ?? say("unitOfTheRow");
      const parts = namesOfParts(group).map((name) => element("span", {}, name));
      const title = element("div", {}, headingOf(group), element("small", {}, unit));
      const heading = element("th", { scope: "col", title: group.help, className: `is-${group.kind}` }, title, ...parts);
      heading.colSpan = group.count ?? 1;
      heading.style.gridColumn = `span ${spanOf(group)}`;
      return heading;
    });
    return element("tr", {}, element("th", { scope: "col", className: "number" }, "#"), ...headings);
  }

  /**
   * @param {Row} row
   * @param {number} number
   * @param {boolean} hasFocus
   */
  #drawRow(row, number, hasFocus) {
    const drawn = this.#drawn.get(row) ?? { line: element("tr"), messages: [], look: "" };
    this.#drawn.set(row, drawn);
    const look = `${number} ${row.changes} ${hasFocus} ${this.#shape}`;
    if (look === drawn.look) return [drawn.line, ...drawn.messages];
    drawn.look = look;

    const messages = this.messagesOf(row);
    const cells = this.#shownGroups.flatMap((group) => {
      if (!group.typed) return [this.#figure(row, group)];
      return columnsOf(group).map((column) => {
        const field = this.drawnField(row, column, say("cell", { column: column.title, row: number }), messages);
        return field.parentElement ?? element("td", {}, field);
      });
    });
    drawn.line.classList.toggle("is-stale", row.isUnsaved);
    const hasResult = Object.values(row.answer?.figures ?? {}).some((figure) => figure.U);
    drawn.line.dataset.summary = hasResult ? row.answer?.summary : "";
    arrange(drawn.line, [rowHeading(row, number), ...cells]);
    const lines = messages.map((message) => this.#messageLine(message));
    // A button that is drawn anew between press and release is never clicked.
    const isSame = lines.length === drawn.messages.length && lines.every((one, n) => one.isEqualNode(drawn.messages[n]));
    if (!isSame) drawn.messages = lines;
    return [drawn.line, ...drawn.messages];
  }

  /**
   * @param {Row} row
   * @param {Group} group
   */
  #figure(row, group) {
    const parts = figureParts(group, row.answer?.figures[group.name] ?? {}, this.#units.get(group) === null);
    const cell = element("td", { className: group.kind === "result" ? "worked-out outcome" : "worked-out" }, ...parts);
    cell.style.gridColumn = `span ${spanOf(group)}`;
    return cell;
  }

  /** @param {import("./table.js").DrawnMessage} message */
  #messageLine({ cell, isWarning, text }) {
    const title = this.groups.flatMap(columnsOf).find(({ name }) => name === cell)?.title;
    const place = title && element("strong", {}, ...withSymbols(`${title}: `, this.groups));
    const words = element("div", {}, place, text);
    return element("tr", { className: isWarning ? "message is-warning" : "message" }, element("td", {}, words));
  }

  /** @param {Row[]} rows */
  #fit(rows) {
    const widths = this.#shownGroups.flatMap((group) => widthsOf(group, rows, this.#units.get(group) === null));
    const table = part("table", this.section);
    const tracks = widths.map((width) => `minmax(${width}ch, ${width}fr)`);
    table.style.setProperty("--columns", `${NUMBER_WIDTH}ch ${tracks.join(" ")}`);
    table.style.minWidth = `${widths.reduce((sum, width) => sum + width, NUMBER_WIDTH)}ch`;
    table.classList.toggle("is-long", rows.length > MANY_ROWS);
    for (const watched of [table, part(".sheet-frame", this.section)]) this.#widthWatcher.observe(watched);
  }

  /** @param {Row[]} rows */
  #drawFacts(rows) {
    const place = this.current ? rows.indexOf(this.current.row) : -1;
    const facts = (rows[place]?.answer?.facts ?? []).map(([label, text]) =>
      element("span", { className: "fact" }, element("span", { className: "muted" }, ...withSymbols(`${label} `, this.groups)), text)
    );
    const name = facts.length > 0 && element("strong", {}, say("row", { row: place + 1 }));
    fill(part(".row-facts", this.section), name, ...facts);
  }
}

/**
 * @param {Group} group
 * @param {Row[]} rows
 */
function sharedUnit(group, rows) {
  const units = new Set(rows.map((row) => row.answer?.figures[group.name]?.unit));
  units.delete(undefined);
  return units.size > 1 ? null : ([...units][0] ?? group.unit);
}

/** @param {Group} group */
function namesOfParts({ count, kind, typed, judged }) {
  if (count) return Array.from({ length: count }, (_, n) => String(n + 1));
  const names = kind === "result" ? [say("value"), "U", "k"] : [""];
  if (judged && !typed) names.push(say("verdict"));
  return names.length > 1 ? names : [];
}

/** @param {Group} group */
function spanOf(group) {
  return namesOfParts(group).length || 1;
}

/**
 * It stays in sight while the results are scrolled away, so it shows the row's worst verdict.
 * @param {Row} row
 * @param {number} number
 */
function rowHeading(row, number) {
  const verdict = row.answer?.verdict;
  const mark = verdict && element("b", { className: `mark-${verdict}`, title: data.verdicts[verdict] }, MARKS[verdict]);
  return element("th", { scope: "row", className: "number" }, String(number), mark);
}
