// The bar under the grid: the cell being typed, whether all is saved, the outcome and Monte Carlo.
import { badge, withSymbols } from "./cells.js";
import { CONSTANTS, element, fill, part, say } from "./setup.js";

/** @param {import("./table.js").Place | undefined} place */
export function drawHint(place) {
  const column = place?.table.column(place.name);
  if (!place || !column) return;
  const { table, row } = place;
  const { group } = column;
  const unit = row.answer?.figures[group.name]?.unit ?? group.unit;
  const isConstant = table.name === CONSTANTS;
  // The row's nominal value may be scrolled away, and it says what to apply.
  const point = row.cells[table.layout.nominal];
  const title = point && place.name !== table.layout.nominal ? `${point} · ${column.title}` : column.title;
  const keys = group.choices.length ? say(group.type === "check" ? "checkKeys" : "choiceKeys") : "";
  fill(
    part("#hint"),
    element("strong", {}, ...withSymbols(unit ? say("inUnit", { title, unit }) : title, [group])),
    element("span", { className: "muted" }, `${group.help} ${keys}`),
    !isConstant && !row.isUnsaved && element("span", {}, ...withSymbols(row.answer?.summary ?? "", table.groups)),
  );
}

/** @param {import("./saving.js").Saver} saver */
export function drawSaving(saver) {
  let state = "saving";
  if (saver.rows.hasClashes) state = "clashes";
  else if (!saver.rows.isUnsaved) state = "saved";
  else if (saver.hasFailed) state = saver.isKept ? "unsaved" : "unkept";
  part("#saving").dataset.state = state;
  part("#saving").textContent = say(state);
}

/** @param {import("./setup.js").State} state */
export function drawProgress({ progress, outcome }) {
  fill(part("#outcome"), outcome && `${say("outcome")} `, badge(outcome));
  part("#runs").hidden = !progress;
  if (!progress) return;
  part("#runs label").textContent = `${say("runs", progress)} ${progress.waiting_reason}`;
  part("#runs progress").setAttribute("value", String(progress.percent));
  part("#runs button").hidden = progress.is_active || !progress.can_start;
}
