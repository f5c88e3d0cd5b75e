// Excel's clipboard: tabs between cells, and quotes around a cell that holds a tab, a line break or a quote.
const CELL = /(?:"((?:[^"]|"")*)"(?=\t|\n|$)|([^\t\n]*))(\t|\n|$)/gy;

/**
 * What was pasted, as text and as lines of cells. `isBlock` is false for text with no tab and no line break.
 * @param {ClipboardEvent} event
 */
export function readClipboard(event) {
  const text = event.clipboardData?.getData("text/plain") ?? "";
  /** @type {string[][]} */
  const lines = [[]];
  for (const [, quoted, plain, end] of text.replace(/\r\n?/g, "\n").replace(/\n+$/, "").matchAll(CELL)) {
    lines[lines.length - 1].push((quoted?.replaceAll('""', '"') ?? plain).replace(/\s+/g, " ").trim());
    if (end === "\n") lines.push([]);
    if (!end) break;
  }
  return { text, lines, isBlock: /[\t\r\n]/.test(text) };
}
