// Suggests what to type in a standard's cell: its name, and after the @ each piece that the sum does not have yet.
import { request } from "../common/autosave.js";
import { fill, part } from "./setup.js";

const list = part("#standards");
const names = [...list.children];
/** @type {Map<string, Promise<string[]>>} */
const piecesByName = new Map();
let latest = "";

/**
 * @param {string} text
 * @param {string} url
 */
export async function suggestStandards(text, url) {
  latest = text;
  const at = text.lastIndexOf("@");
  if (at < 0) {
    if (list.firstChild !== names[0]) fill(list, ...names);
    return;
  }
  const name = text.slice(text.lastIndexOf("+", at) + 1, at).trim();
  if (!piecesByName.has(name)) {
    const asked = request(`${url}?standard=${encodeURIComponent(name)}`, null);
    piecesByName.set(name, asked.then(({ answer }) => answer?.pieces ?? []));
  }
  const pieces = (await piecesByName.get(name)) ?? [];
  if (text !== latest) return;
  const start = text.slice(0, Math.max(at, text.lastIndexOf("+")) + 1);
  const taken = start.slice(at + 1).split("+").map((piece) => piece.trim());
  fill(list, ...pieces.filter((piece) => !taken.includes(piece)).map((piece) => new Option("", `${start} ${piece}`)));
}
