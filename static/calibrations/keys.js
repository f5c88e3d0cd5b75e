// Moving about a table as in a spreadsheet.

export function listenToKeys(table, type) {
  let startColumn = null; // where a run of Tabs began: Enter goes back to it
  let textOnArrival = "";
  let isEditing = false; // after F2 or a click, left and right move the caret

  table.table.addEventListener("focusin", ({ target }) => {
    textOnArrival = target.value;
    isEditing = false;
  });
  table.table.addEventListener("click", () => {
    isEditing = true;
    startColumn = null;
  });

  table.table.addEventListener("keydown", (event) => {
    const input = event.target;
    const at = table.locate(input);
    if (!at || event.altKey || event.isComposing) return;
    const rows = table.rows;
    const names = table.columns.map(({ name }) => name);
    const [y, x] = [rows.indexOf(at.row), names.indexOf(at.name)];
    const go = (toY, toX) => {
      event.preventDefault();
      if (rows[toY] && names[toX]) table.focus(rows[toY], names[toX]);
    };
    const { selectionStart: from, selectionEnd: to, value } = input;
    const isWholeSelected = from === 0 && to === value.length && !isEditing;
    const key = event.ctrlKey || event.metaKey ? `Ctrl+${event.key}` : event.shiftKey ? `Shift+${event.key}` : event.key;

    if (key.startsWith("Arrow")) startColumn = null;
    if (key === "Tab" || key === "Shift+Tab") {
      const next = y * names.length + x + (key === "Tab" ? 1 : -1);
      const toY = Math.floor(next / names.length);
      startColumn = toY === y ? (startColumn ?? x) : null;
      if (rows[toY]) go(toY, next % names.length); // past either end, Tab leaves the table
    } else if (key === "Enter") {
      go(y + 1, startColumn ?? x);
      startColumn = null;
    } else if (key === "ArrowDown") go(y + 1, x);
    else if (key === "ArrowUp" || key === "Shift+Enter") go(y - 1, x);
    else if (key === "ArrowLeft" && (isWholeSelected || to === 0)) go(y, x - 1);
    else if (key === "ArrowRight" && (isWholeSelected || from === value.length)) go(y, x + 1);
    else if (key === "F2") {
      isEditing = true;
      input.setSelectionRange(value.length, value.length);
    } else if (key === "Escape" || (key === "Ctrl+d" && y > 0)) {
      event.preventDefault();
      type(at.row, at.name, key === "Escape" ? textOnArrival : (rows[y - 1].cells[at.name] ?? ""));
      input.select();
    }
  });
}
