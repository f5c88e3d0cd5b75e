// Shows what the server said about the draft. It never writes to a field, and never moves the focus.

const drawn = new WeakMap();
let messageCount = 0;

// The HTML comes from the server's templates, which escape what was typed.
export function fill(element, html) {
  if (drawn.get(element) === html) return;
  drawn.set(element, html);
  const focused = element.contains(document.activeElement) && document.activeElement.id;
  element.innerHTML = html;
  if (focused) document.getElementById(focused)?.focus({ preventScroll: true });
}

export function showFeedback({ parts, outcomes, messages }, lists) {
  for (const [id, html] of Object.entries(parts)) fill(document.getElementById(id), html);
  for (const element of lists.inputs.elements) showOutcome(element, outcomes[lists.inputs.rowOf(element).key]);
  showMessages(messages, lists);
}

function showOutcome(element, outcome) {
  const box = element.querySelector(".outcome");
  box.classList.toggle("is-empty", !outcome);
  for (const slot of box.querySelectorAll("[data-show]")) slot.textContent = outcome?.[slot.dataset.show] ?? "";
  if (outcome) box.querySelector("use").setAttribute("href", `#shape-${outcome.shape}`);
  box.querySelector("progress").value = outcome?.bar ?? 0;
  box.querySelector(".outcome-share").classList.toggle("invisible", !outcome?.share);
}

function showMessages(messages, lists) {
  const editor = document.getElementById("editor");
  for (const message of editor.querySelectorAll(".validation")) message.remove();
  for (const control of editor.querySelectorAll("[aria-invalid]")) {
    control.classList.remove("is-invalid", "is-missing");
    control.removeAttribute("aria-invalid");
    describe(control, "");
  }
  for (const { level, place, html } of messages) {
    const { control, holder } = locate(place, lists);
    const line = Object.assign(document.createElement("p"), { innerHTML: html, id: `validation-${++messageCount}` });
    line.className = `validation validation-${level}`;
    // An empty “What do you know?” speaks for itself, to those who see it.
    line.classList.toggle("visually-hidden", level === "missing" && control?.name === "kind");
    holder.append(line);
    holder.closest("details")?.setAttribute("open", "");
    if (!control || level === "warning") continue;
    control.classList.add(level === "error" ? "is-invalid" : "is-missing");
    control.setAttribute("aria-invalid", "true");
    describe(control, line.id);
  }
}

// A field's help text stays part of its description.
function describe(control, messageId) {
  const help = document.getElementById(`${control.id}_helptext`)?.id ?? "";
  control.setAttribute("aria-describedby", `${messageId} ${help}`.trim());
}

// The field that a message is about, if any, and where the message goes.
function locate(place, lists) {
  const [name, which, column] = place.split(".");
  const list = lists[name];
  if (!list) {
    const control = document.getElementById(`id_${name}`);
    const equation = document.querySelector(`#typeset [data-line="${which}"]`);
    return { control, holder: equation ?? control.closest(".mb-3") };
  }
  const row = name === "inputs" ? list.elements.find((each) => list.rowOf(each).key === which) : list.elements[which];
  if (!row) return { holder: list.section };
  return { control: row.querySelector(`[name="${column}"]`), holder: row.querySelector(".validation-messages") ?? row };
}

export function goToFirstError() {
  const control = document.querySelector("#editor [aria-invalid]");
  control?.closest("details")?.setAttribute("open", "");
  if (control) control.focus();
  else document.querySelector("#editor .validation")?.scrollIntoView({ block: "center" });
}

// One line beside each folded section, so that nothing in it is forgotten.
export function showSummaries({ settings, inputs, parameters, correlations, paired }) {
  const chosen = (name) => document.getElementById(`id_${name}`).selectedOptions[0]?.text;
  const summaries = {
    parameters: parameters.filter((row) => row.name).map((row) => `${row.name} = ${row.value.replace(/^\s*=/, "")}`),
    dependence: [
      ...correlations.filter((row) => row.first).map((row) => `r(${row.first}, ${row.second}) = ${row.coefficient}`),
      ...paired.map((row) => row.symbols),
    ],
    method: [settings.coverage_probability, chosen("method"), chosen("rounding")],
    notes: [settings.description.slice(0, 200)],
  };
  for (const [name, texts] of Object.entries(summaries)) {
    document.querySelector(`[data-summary=${name}]`).textContent = texts.filter(Boolean).slice(0, 20).join(" · ");
  }
  const title = document.getElementById("shown-title");
  title.textContent = settings.title.trim() || title.dataset.untitled;
  document.getElementById("div_id_k").hidden = settings.method !== "fixed_k";
  const symbols = inputs.map((row) => row.symbol).filter(Boolean);
  const suggestions = document.getElementById("symbols");
  if (drawn.get(suggestions) !== symbols.join()) suggestions.replaceChildren(...symbols.map((text) => new Option(text)));
  drawn.set(suggestions, symbols.join());
}
