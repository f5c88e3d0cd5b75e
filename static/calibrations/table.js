// Draws one table of the grid. Inputs are kept between drawings, so that the focus and the caret stay where they are.
import { button, data, element, say } from "./page.js";
import { Row } from "./rows.js";

function symbol(name) {
  const [base, ...rest] = name.split("_");
  return base && rest.join("") ? element("var", {}, base, element("sub", {}, rest.join(","))) : element("var", {}, name);
}

export class Table {
  current = null; // the row and column that last had the focus
  #drawn = new Map();
  #shape = "";
  #spare = null;

  constructor(section, rows, actions, changed) {
    Object.assign(this, { section, store: rows, actions, changed, stage: section.dataset.stage });
    this.revision = Number(section.dataset.revision);
    this.groups = structuredClone(data.columns[this.revision]);
    this.table = section.querySelector("table");
  }

  get rows() {
    return this.store.of(this.revision, this.stage);
  }

  // The empty row at the end, which is there only to go on in.
  get spare() {
    const last = this.rows.at(-1);
    return last === this.#spare && !Object.keys(last.cells).length ? last : undefined;
  }

  get columns() {
    return this.groups.flatMap((group) => {
      const title = [group.title, group.symbol].filter(Boolean).join(" ");
      if (!group.count) return [{ group, name: group.name, title }];
      return Array.from({ length: group.count }, (_, n) => ({ group, name: `${group.name}.${n}`, title: `${title} ${n + 1}` }));
    });
  }

  addRow(before) {
    return this.store.add(new Row(this.revision, this.stage), before);
  }

  input(row, name) {
    return this.#drawn.get(row)?.inputs.get(name);
  }

  locate(input) {
    const row = this.rows.find((one) => this.input(one, input.name) === input);
    return row && { row, name: input.name };
  }

  focus(row, name) {
    const input = this.input(row, name);
    input?.focus({ preventScroll: true });
    input?.select();
    input?.scrollIntoView({ block: "nearest", inline: "nearest", behavior: "instant" });
  }

  // How many of a group's columns hold text in some row.
  filled(group) {
    const names = this.rows.flatMap((row) => Object.keys(row.cells).filter((name) => row.cells[name] && name.startsWith(`${group.name}.`)));
    return names.reduce((most, name) => Math.max(most, Number(name.split(".").pop()) + 1), 0);
  }

  draw() {
    if (this.stage === "as_found" || this.rows.length) this.section.hidden = false;
    if (this.section.hidden) return;
    if (!this.spare) this.#spare = this.addRow(); // as in a spreadsheet, there is always a row to go on in
    for (const group of this.groups) if (group.count) group.count = Math.max(group.count, this.filled(group));
    const { rows, columns } = this;
    const hadFocus = this.table.contains(document.activeElement) && document.activeElement;
    if (this.#shape !== String(columns.map(({ name }) => name))) this.#drawHead(columns);
    const lines = rows.flatMap((row, place) => this.#drawRow(row, place + 1, columns));
    for (const row of this.#drawn.keys()) if (!rows.includes(row)) this.#drawn.delete(row);
    arrange(this.table.tBodies[0], lines);
    if (hadFocus && hadFocus !== document.activeElement) hadFocus.focus();
    this.#fit(rows, columns);
    this.drawFacts();
  }

  #drawHead(columns) {
    this.#shape = String(columns.map(({ name }) => name));
    const heading = ({ title, symbol: name, unit, count, description = "" }) => {
      const span = count ? { colSpan: count, scope: "colgroup" } : { rowSpan: 2, scope: "col" };
      return element("th", { ...span, title: description }, title && `${title} `, name && symbol(name), unit && element("small", {}, unit));
    };
    const unit = () => element("small", {}, data.units[this.revision]);
    const figures = [[say("result"), unit()], [symbol("U"), unit()], [symbol("k")]].map((parts) => element("span", {}, ...parts));
    const outcome = element("div", {}, ...figures, element("span", { className: "verdict-cell" }, say("verdict")));
    const numbers = columns.filter(({ group }) => group.count).map(({ name }) => String(Number(name.split(".").pop()) + 1));
    this.table.tHead.replaceChildren(
      element("tr", {},
        element("th", { rowSpan: 2, scope: "col", className: "number" }, "#"),
        ...this.groups.map(heading),
        element("th", { rowSpan: 2, scope: "col", className: "outcome" }, outcome),
      ),
      element("tr", { className: "numbers" }, ...numbers.map((number) => element("th", { scope: "col" }, number))),
    );
  }

  #drawRow(row, number, columns) {
    if (!this.#drawn.has(row)) {
      const ends = { head: element("th", { scope: "row", className: "number" }), outcome: element("td", { className: "outcome" }) };
      this.#drawn.set(row, { line: element("tr"), inputs: new Map(), messages: [], ...ends });
    }
    const drawn = this.#drawn.get(row);
    const look = JSON.stringify([number, this.#shape, row.cells, row.seen, row.clashes, row.stored, row.result]);
    if (look === drawn.look) return [drawn.line, ...drawn.messages];
    drawn.look = look;

    const cellErrors = this.#cellErrors(row);
    const warnings = (row.result?.warnings ?? []).filter(({ cell }) => !(cell in row.seen));
    const messages = [
      ...Object.entries(cellErrors).map(([name, parts]) => ({ name, parts, className: "message" })),
      ...warnings.map(({ cell, message }) => ({ name: cell, parts: [message], className: "message is-warning" })),
    ].map((message, n) => ({ ...message, id: `${row.key}-message-${n}` }));
    const cells = columns.map(({ name, title, group }) => {
      if (!drawn.inputs.has(name)) drawn.inputs.set(name, newInput(name, group.kind));
      const input = drawn.inputs.get(name);
      if (input.value !== (row.cells[name] ?? "")) input.value = row.cells[name] ?? "";
      input.setAttribute("aria-label", say("cell", { column: title, row: number }));
      input.setAttribute("aria-invalid", name in cellErrors);
      input.classList.toggle("has-warning", warnings.some(({ cell }) => cell === name));
      const described = messages.filter((message) => message.name === name).map(({ id }) => id);
      if (described.length) input.setAttribute("aria-describedby", described.join(" "));
      else input.removeAttribute("aria-describedby");
      return input.parentElement;
    });
    drawn.head.textContent = number;
    drawn.outcome.replaceChildren(outcomeOf(row.result));
    drawn.line.classList.toggle("is-stale", row.isUnsaved);
    arrange(drawn.line, [drawn.head, ...cells, drawn.outcome]);
    drawn.messages = messages.map(({ name, parts, className, id }) => {
      const indent = Math.max(columns.findIndex((column) => column.name === name), 0) + 1;
      const text = element("span", { id }, ...parts);
      return element("tr", { className }, element("td", { colSpan: indent }), element("td", { colSpan: columns.length + 2 - indent }, text));
    });
    return [drawn.line, ...drawn.messages];
  }

  #cellErrors(row) {
    const errors = Object.entries(row.result?.errors ?? {}).filter(([name]) => !(name in row.seen));
    const cellErrors = Object.fromEntries(errors.map(([name, message]) => [name, [message]]));
    for (const [name, who] of Object.entries(row.clashes)) {
      const settle = (keepMine) => () => {
        const mine = row.cells[name] ?? "";
        row.takeTheirs(name);
        // To keep mine is to type it over theirs, so that Undo brings theirs back.
        if (keepMine) this.actions.type(this, row, name, mine);
        this.changed();
        this.focus(row, name);
      };
      cellErrors[name] = [say("clash", { who, theirs: row.stored?.[name] ?? "" }), button("keepMine", settle(true)), button("takeTheirs", settle(false))];
    }
    return cellErrors;
  }

  // Every column is as wide as its longest text: a digit that is cut off is a digit that nobody checks.
  #fit(rows, columns) {
    const longest = (textOf) => Math.max(...rows.map((row) => (textOf(row) ?? "").length));
    for (const { name, group } of columns) {
      const characters = Math.min(longest((row) => row.cells[name]), group.kind === "label" ? 20 : 32);
      this.input(rows[0], name).style.setProperty("--characters", characters);
    }
    const { style } = this.table;
    style.setProperty("--estimate", `${Math.max(3, 0.58 * longest((row) => row.result?.estimate))}rem`);
    style.setProperty("--uncertainty", `${Math.max(2.5, 0.58 * longest((row) => row.result?.U))}rem`);
    style.setProperty("--verdict", `${Math.max(4.5, 1.5 + 0.5 * longest((row) => row.result?.verdict_text))}rem`);
    this.table.parentElement.style.setProperty("--outcome-width", `${this.table.querySelector(".outcome").offsetWidth}px`);
  }

  drawFacts() {
    const row = this.current?.row;
    const result = this.rows.includes(row) && row.result;
    const parts = !result ? [] : [
      element("strong", {}, say("row", { row: this.rows.indexOf(row) + 1 })),
      ...(result.status === "incomplete" ? [element("span", {}, result.obstacle)] : []),
      ...result.facts.map(([label, text]) => element("span", { className: "fact" }, element("span", { className: "muted" }, `${label} `), text)),
    ];
    this.section.querySelector(".row-facts").replaceChildren(...parts);
  }
}

function newInput(name, kind) {
  const input = element("input", { type: "text", name, size: 1, maxLength: data.limits.cell, autocomplete: "off", spellcheck: false });
  if (kind === "standards") input.setAttribute("list", "standards");
  else if (kind !== "label" && kind !== "tolerance") input.inputMode = "decimal";
  element("td", {}, input);
  return input;
}

function outcomeOf(result) {
  if (!result) return element("div");
  if (result.status !== "ready") {
    const text = result.status === "invalid" && !result.errors[""] ? say("invalid") : result.obstacle;
    return element("div", {}, element("span", { className: "obstacle", title: text }, text));
  }
  const sign = (text, title) => element("span", { className: "sign", title }, text);
  return element("div", {},
    element("span", { className: "figure" }, result.estimate),
    element("span", { className: "figure" }, result.U, result.raised_to_cmc && sign("†", say("raised"))),
    element("span", {}, result.k),
    element("span", { className: "verdict-cell" },
      result.verdict && element("span", { className: `state state-${result.verdict}` }, result.verdict_text),
      result.warnings.length > 0 && element("strong", { className: "warning-mark" }, " !"),
    ),
  );
}

// Moves as little as it can: an element that is moved loses the focus.
function arrange(parent, wanted) {
  const kept = new Set(wanted);
  for (const child of [...parent.children]) if (!kept.has(child)) child.remove();
  let next = parent.firstElementChild;
  for (const child of wanted) {
    if (child === next) next = next.nextElementSibling;
    else parent.insertBefore(child, next);
  }
}
