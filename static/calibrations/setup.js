// What the server told the grid, and small helpers for building it.

/** @typedef {Record<string, string>} Cells */
/**
 * @typedef {object} Group A column of the procedure. A series has `count` cells, one for each reading.
 * @property {string} name
 * @property {"set" | "observed" | "standard" | "calculated" | "result"} kind
 * @property {"number" | "series" | "choice" | "check" | "text" | "tolerance"} type
 * @property {string} title
 * @property {string} symbol
 * @property {string} unit
 * @property {string} help
 * @property {string} default
 * @property {[string, string][]} choices Each name, with its words.
 * @property {string[]} usual The texts that are suggested.
 * @property {boolean} typed
 * @property {boolean} optional
 * @property {boolean} needed It is not optional, and has no default.
 * @property {boolean} descending
 * @property {boolean} judged
 * @property {boolean} working It is only a step on the way, and is folded away.
 * @property {number} [count]
 */
/**
 * @typedef {object} Layout
 * @property {Group[]} groups
 * @property {string} nominal The name of the column that places a row.
 * @property {"rows" | "columns" | "readings"} order
 * @property {boolean} is_open_ended It has no default rows, so rows are added as the work goes on.
 */
/**
 * @typedef {object} Figure What the server made of a cell.
 * @property {string} [text]
 * @property {string} [unit]
 * @property {string} [U]
 * @property {string} [k]
 * @property {string} [verdict]
 * @property {string} [obstacle]
 * @property {string} [raised] The mark of a U that was raised.
 * @property {Figure} [as_left] Of a constant that is calculated from the tables.
 */
/** @typedef {{ cell: string, text: string, is_warning: boolean }} Message */
/**
 * @typedef {object} StoredRow
 * @property {string} key
 * @property {string} table
 * @property {string} stage
 * @property {Cells} cells
 * @property {Record<string, Figure>} figures By the name of their group.
 * @property {Message[]} messages
 * @property {string} verdict
 * @property {string} summary
 * @property {[string, string][]} facts
 */
/** @typedef {{ key: string, cell: string, who: string }} Clash */
/**
 * @typedef {object} Progress
 * @property {number} finished
 * @property {number} total
 * @property {number} percent
 * @property {boolean} is_active
 * @property {boolean} can_start
 * @property {string} waiting_reason
 */
/**
 * @typedef {object} State What has changed since the answer whose token was sent.
 * @property {string} token
 * @property {number} version
 * @property {string} set_up It changes with the budgets or the procedure, and so with the columns.
 * @property {StoredRow[]} rows
 * @property {string[] | null} order
 * @property {string | null} outcome
 * @property {Progress | null} progress
 * @property {Clash[]} [clashes]
 * @property {string} [notice]
 */

export const CONSTANTS = "";
export const AS_FOUND = "as_found";
export const AS_LEFT = "as_left";

/**
 * @type {{
 *   tables: Record<string, Layout>,
 *   offers: Record<string, { text: string, label: string }>,
 *   limits: { cell: number, readings: number, points: number },
 *   words: Record<string, string>,
 *   verdicts: Record<string, string>,
 *   state: State,
 * }}
 */
export const data = JSON.parse(part("#grid-data").textContent ?? "");

/**
 * An element that the template is known to have.
 * @param {string} selector
 * @param {ParentNode} within
 */
export function part(selector, within = document) {
  return /** @type {HTMLElement} */ (within.querySelector(selector));
}

/**
 * @param {string} word
 * @param {Record<string, unknown>} values
 */
export function say(word, values = {}) {
  return data.words[word].replace(/\{(\w+)\}/g, (_, name) => String(values[name]));
}

/** @typedef {Node | string | false | null | undefined} Child */

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Partial<HTMLElementTagNameMap[Tag]>} properties
 * @param {Child[]} children
 */
export function element(tag, properties = {}, ...children) {
  const made = document.createElement(tag);
  Object.assign(made, properties);
  fill(made, ...children);
  return made;
}

/**
 * @param {Element} parent
 * @param {Child[]} children
 */
export function fill(parent, ...children) {
  parent.replaceChildren(.../** @type {(Node | string)[]} */ (children.filter(Boolean)));
}

/**
 * @param {string} word
 * @param {() => void} onclick
 */
export function button(word, onclick) {
  return element("button", { type: "button", className: "btn btn-sm btn-outline-secondary", onclick }, say(word));
}

/**
 * @param {Child} text
 * @param {Child[]} buttons
 */
export function notify(text, ...buttons) {
  fill(part("#notice"), text, ...buttons);
}
