// Draws one cell: a field to type in, or a figure that the server worked out.
import { CONSTANTS, data, element, say } from "./setup.js";

/** @typedef {import("./setup.js").Group} Group */
/** @typedef {import("./setup.js").Figure} Figure */
/** @typedef {HTMLInputElement | HTMLSelectElement} Field */

/**
 * @param {string} name
 * @param {Group} group
 * @returns {Field}
 */
export function newField(name, { kind, type, choices, usual }) {
  const className = `is-${kind} holds-${type}`;
  if (choices.length) {
    const options = choices.map(([value, words]) => new Option(words, value));
    return element("select", { name, className }, new Option("", ""), ...options);
  }
  const maxLength = data.limits.cell;
  const input = element("input", { type: "text", name, className, maxLength, autocomplete: "off", spellcheck: false });
  if (kind === "standard") input.setAttribute("list", "standards");
  else if (usual.length) input.setAttribute("list", listOf(usual).id);
  else if (type === "number" || type === "series") input.inputMode = "decimal";
  return input;
}

/** @type {Map<string[], HTMLElement>} */
const lists = new Map();

/** @param {string[]} texts */
function listOf(texts) {
  const options = texts.map((text) => new Option("", text));
  const list = lists.get(texts) ?? document.body.appendChild(element("datalist", { id: `usual-${lists.size}` }, ...options));
  lists.set(texts, list);
  return list;
}

/**
 * @param {Field} field
 * @param {import("./rows.js").Row} row
 * @param {Group} group
 * @param {import("./table.js").DrawnMessage[]} messages
 */
export function drawField(field, row, group, messages) {
  const text = row.cells[field.name] ?? "";
  let standIn = standInOf(row, group);
  if (row.table === CONSTANTS && group.optional) standIn ||= say("optional");
  if (row.table !== CONSTANTS && row.isBlank) standIn = "";
  if (field instanceof HTMLInputElement) field.placeholder = standIn;
  else {
    field.options[0].text = wordsOf(group, standIn);
    field.length = group.choices.length + 1;
    // Text that was pasted stays in sight, also if it is none of the choices.
    if (text && !group.choices.some(([name]) => name === text)) field.add(new Option(text, text));
  }
  if (field.value !== text) field.value = text;
  field.ariaInvalid = String(messages.some(({ isWarning }) => !isWarning));
  field.classList.toggle("has-warning", messages.some(({ isWarning }) => isWarning));
  field.classList.toggle("has-failed", row.answer?.figures[group.name]?.verdict === "fail");
  if (messages.length) field.setAttribute("aria-describedby", messages.map(({ text }) => text.id).join(" "));
  else field.removeAttribute("aria-describedby");
}

/**
 * What counts while a set cell is left empty.
 * @param {import("./rows.js").Row} row
 * @param {Group} group
 */
export function standInOf(row, group) {
  return group.default || (row.answer?.figures[group.name]?.text ?? "");
}

/**
 * @param {Group} group
 * @param {string} text
 */
export function wordsOf({ choices }, text) {
  return choices.find(([name]) => name === text)?.[1] ?? text;
}

/**
 * The name of the choice that a pasted text means, or else the text.
 * @param {Group} group
 * @param {string} text
 */
export function chosenBy({ choices }, text) {
  return choices.find((choice) => choice.some((one) => one.toLowerCase() === text.toLowerCase()))?.[0] ?? text;
}

/** @param {Group} group */
export function headingOf(group) {
  const { title, symbol } = group;
  return element("span", {}, ...withSymbols(title, [group]), title && symbol && " ", symbol && typeset(symbol));
}

/**
 * A text in which the symbols of these columns have their subscripts. What is quoted was typed, and stays.
 * @param {string} text
 * @param {Group[]} groups
 * @param {boolean} quotesHeadings Then nothing in it was typed.
 */
export function withSymbols(text, groups, quotesHeadings = false) {
  const symbols = new Set(groups.flatMap(({ symbol, name }) => [symbol, name]));
  const pieces = text.split(quotesHeadings ? /([^\s,.:;“”]+)/ : /(“[^”]*”|[^\s,.:;]+)/);
  return pieces.map((piece) => (piece.includes("_") && symbols.has(piece) ? typeset(piece) : piece));
}

/** @param {string} symbol */
function typeset(symbol) {
  const [base, ...rest] = symbol.split("_");
  const hasSubscript = base && rest.join("");
  const written = hasSubscript ? [base, element("sub", {}, rest.join(","))] : [symbol];
  return element("var", {}, ...written);
}

/** @param {string | null} [verdict] */
export function badge(verdict) {
  return verdict && element("span", { className: `state state-${verdict}` }, data.verdicts[verdict]);
}

/**
 * The texts of a figure that stand side by side, but for its verdict.
 * @param {Group} group
 * @param {Figure} figure
 * @param {boolean} withUnit
 */
export function textsOf(group, { text = "", unit, U = "", k = "" }, withUnit) {
  const value = withUnit && text && unit ? `${text} ${unit}` : text;
  return group.kind === "result" ? [value, U, k] : [value];
}

/**
 * @param {Group} group
 * @param {Figure} figure
 * @param {boolean} withUnit
 */
export function figureParts(group, figure, withUnit) {
  if (figure.obstacle) {
    const groups = Object.values(data.tables).flatMap((table) => table.groups);
    return [element("span", { className: "obstacle", title: figure.obstacle }, ...withSymbols(figure.obstacle, groups))];
  }
  const parts = textsOf(group, figure, withUnit).map((text) => element("span", {}, text));
  if (figure.raised) parts[1].append(element("span", { className: "sign", title: say(figure.raised) }, figure.raised));
  if (group.judged) parts.push(element("span", { className: "verdict-cell" }, badge(figure.verdict)));
  return parts;
}

/**
 * Moves as little as it can: an element that is moved loses the focus.
 * @param {Element} parent
 * @param {Element[]} wanted
 */
export function arrange(parent, wanted) {
  const kept = new Set(wanted);
  for (const child of [...parent.children]) if (!kept.has(child)) child.remove();
  let next = parent.firstElementChild;
  for (const child of wanted) {
    if (child === next) next = child.nextElementSibling;
    else parent.insertBefore(child, next);
  }
}
