// Lays out the constants: those that are typed before the tables, and those that are calculated after them.
import { arrange, badge, headingOf } from "./cells.js";
import { data, element, fill, part, say } from "./setup.js";
import { columnsOf, placeOf, Table } from "./table.js";

/** @typedef {import("./setup.js").Group} Group */
/** @typedef {import("./table.js").DrawnMessage} DrawnMessage */

export class Constants extends Table {
  /** @type {Map<Group, { item: HTMLElement, fields: HTMLElement, unit: HTMLElement, notes: HTMLElement }>} */
  #drawn = new Map();
  #look = "";

  /** @override */
  draw() {
    super.draw();
    const [row] = this.rows;
    const look = `${row.changes} ${placeOf(document.activeElement)?.row === row}`;
    if (look === this.#look) return;
    this.#look = look;
    const messages = this.messagesOf(row);
    const typed = this.groups.filter((group) => group.typed);
    arrange(part(".constants", this.section), typed.map((group) => this.#item(row, group, messages)));
    this.section.hidden = !typed.length;

    const calculated = this.groups.filter((group) => !group.typed).flatMap((group) => {
      const figure = row.answer?.figures[group.name] ?? {};
      const notes = messages.filter(({ cell }) => cell === group.name).map(note);
      const hasNews = figure.text || (figure.obstacle && !group.optional);
      if (!notes.length && (group.working || !hasNews)) return [];
      const asLeft = figure.as_left && element("span", {}, ` · ${say("asLeft")} `, statement(figure.as_left));
      return [element("dt", { title: group.help }, headingOf(group)), element("dd", {}, statement(figure), asLeft, ...notes)];
    });
    fill(part("#calculated dl"), ...calculated);
    part("#calculated").hidden = !calculated.length;
  }

  /**
   * @param {import("./rows.js").Row} row
   * @param {Group} group
   * @param {DrawnMessage[]} messages
   */
  #item(row, group, messages) {
    const columns = columnsOf(group);
    const drawn = this.#drawn.get(group) ?? newItem(group, `constant-${columns[0].name}`);
    this.#drawn.set(group, drawn);
    const fields = columns.map((column) => this.drawnField(row, column, column.title, messages));
    for (const field of fields) field.id = `constant-${field.name}`;
    // A unit that was typed takes the place of the one beside the field.
    const hasOwnUnit = /[^\d.,\s]\s*$/.test(row.cells[columns[0].name] ?? "");
    drawn.unit.textContent = hasOwnUnit ? "" : (row.answer?.figures[group.name]?.unit ?? group.unit);
    arrange(drawn.fields, [...fields, drawn.unit]);
    const own = messages.filter(({ cell }) => columns.some(({ name }) => name === cell));
    const notes = element("div", {}, ...own.map(note), this.#offer(row, group));
    if (!notes.isEqualNode(drawn.notes)) fill(drawn.notes, ...notes.children);
    return drawn.item;
  }

  /**
   * @param {import("./rows.js").Row} row
   * @param {Group} group
   */
  #offer(row, { name }) {
    const offer = data.offers[name];
    if (!offer || row.cells[name]) return null;
    const onclick = () => {
      this.actions.type(this, row, name, offer.text);
      this.changed();
      this.focus(row, name);
    };
    // Tab goes from field to field, as it does where nothing is offered.
    return element("button", { type: "button", className: "earlier-entry", tabIndex: -1, onclick }, offer.label);
  }
}

/**
 * @param {Group} group
 * @param {string} htmlFor
 */
function newItem(group, htmlFor) {
  const label = element("label", { htmlFor, title: group.help }, headingOf(group));
  const fields = element("div", { className: "fields" });
  const notes = element("div");
  const item = element("div", { className: group.count ? "constant is-series" : "constant" }, label, fields, notes);
  return { item, fields, notes, unit: element("span", { className: "muted" }) };
}

/** @param {DrawnMessage} message */
function note({ isWarning, text }) {
  return element("div", { className: isWarning ? "message is-warning" : "message" }, text);
}

/** @param {import("./setup.js").Figure} figure */
function statement({ text, unit = "", U, k, raised, verdict, obstacle }) {
  if (!text) return element("span", { className: "muted" }, obstacle);
  const uncertainty = U && say("uncertainty", { U: `${U} ${unit}`.trim() + (raised ?? ""), k });
  return element("span", {}, element("strong", {}, `${text} ${unit}`), uncertainty, " ", badge(verdict));
}
