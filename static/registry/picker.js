// A search box that suggests records. The chosen record's id goes into the hidden input beside it.
import { reportConnection } from "../common/plateau.js";

const TYPING_PAUSE_MS = 150;
let newestSearch = 0;

function partsOf(element) {
  const picker = element.closest?.(".picker");
  if (!picker) return null;
  const [chosen, box] = picker.querySelectorAll("input");
  return { picker, chosen, box, popup: picker.querySelector(".picker-popup"), list: picker.querySelector("ul") };
}

function setOpen({ box, popup }, open) {
  popup.hidden = !open;
  box.setAttribute("aria-expanded", open);
  if (!open) box.removeAttribute("aria-activedescendant");
}

function highlight({ box, list }, option) {
  for (const other of list.children) other.setAttribute("aria-selected", other === option);
  box.setAttribute("aria-activedescendant", option.id);
}

function setChosen({ chosen }, id) {
  if (chosen.value === id) return;
  chosen.value = id;
  chosen.dispatchEvent(new Event("change", { bubbles: true }));
}

function choose(parts, option) {
  newestSearch++;
  parts.box.value = option.firstChild.textContent;
  setChosen(parts, option.dataset.id);
  setOpen(parts, false);
}

function optionFor({ id, label, detail }, list) {
  const option = Object.assign(document.createElement("li"), { id: `${list.id}-${id}`, role: "option" });
  option.dataset.id = id;
  option.append(label, " ", Object.assign(document.createElement("span"), { textContent: detail }));
  return option;
}

async function suggest(parts) {
  const { picker, chosen, box, popup, list } = parts;
  const search = ++newestSearch;
  await new Promise((resume) => setTimeout(resume, TYPING_PAUSE_MS));
  if (search !== newestSearch) return;
  const query = new URLSearchParams({ q: chosen.value ? "" : box.value });
  const response = await fetch(`${picker.dataset.url}?${query}`).catch(() => null);
  reportConnection(response?.status ?? 0);
  if (!response?.ok) return;
  const { options, more } = await response.json();
  if (search !== newestSearch || document.activeElement !== box) return;
  list.replaceChildren(...options.map((option) => optionFor(option, list)));
  popup.querySelector("p").textContent = options.length ? (more ? picker.dataset.more : "") : picker.dataset.none;
  setOpen(parts, true);
  if (options.length && box.value && !chosen.value) highlight(parts, list.firstChild);
}

document.addEventListener("input", ({ target }) => {
  const parts = partsOf(target);
  if (!parts) return;
  setChosen(parts, "");
  setOpen(parts, false); // suggestions for the earlier text must not be chosen by a quick Enter
  suggest(parts);
});

document.addEventListener("keydown", (event) => {
  const parts = partsOf(event.target);
  if (!parts) return;
  const options = parts.popup.hidden ? [] : [...parts.list.children];
  const current = options.findIndex((option) => option.getAttribute("aria-selected") === "true");
  const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
  if (step && options.length) highlight(parts, options.at((current + step) % options.length));
  else if (step) suggest(parts);
  else if (event.key === "Enter" && current >= 0) choose(parts, options[current]);
  else if (event.key === "Escape" && !parts.popup.hidden) setOpen(parts, false);
  else if (event.key !== "Enter" || parts.chosen.value || !parts.box.value) return;
  event.preventDefault();
});

document.addEventListener("mousedown", (event) => {
  const parts = partsOf(event.target);
  const option = event.target.closest("[role=option]");
  if (parts && option) {
    event.preventDefault(); // keeps the focus in the box
    choose(parts, option);
  } else if (parts && event.target === parts.box) {
    suggest(parts);
  }
});

document.addEventListener("focusout", ({ target }) => {
  const parts = partsOf(target);
  if (parts) setOpen(parts, false);
});
