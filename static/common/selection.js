// Ticking a list's rows: all at once, a range with Shift, and from the keyboard.

const form = /** @type {HTMLFormElement} */ (document.getElementById("selection"));
const count = /** @type {HTMLElement} */ (form.querySelector("[data-count]"));
const wholePage = /** @type {HTMLInputElement} */ (document.querySelector("thead .tick input"));
const everyPage = /** @type {HTMLInputElement | null} */ (form.querySelector("[name=all]"));
const boxes = /** @type {HTMLInputElement[]} */ ([...document.querySelectorAll("tbody .tick input")]);
/** @type {Record<string, number>} */
const STEPS = { ArrowDown: 1, ArrowUp: -1 };
let lastClicked = 0;

function draw() {
  const ticked = boxes.filter((box) => box.checked).length;
  wholePage.checked = ticked === boxes.length;
  wholePage.indeterminate = ticked > 0 && !wholePage.checked;
  if (everyPage && !wholePage.checked) everyPage.checked = false;
  const total = everyPage?.checked ? everyPage.value : String(ticked);
  count.textContent = (count.dataset.count ?? "").replace("{count}", total);
}

/**
 * @param {HTMLInputElement[]} some
 * @param {boolean} isTicked
 */
function tick(some, isTicked) {
  for (const box of some) box.checked = isTicked;
  draw();
}

/** @param {KeyboardEvent} event */
function move(event) {
  const box = /** @type {HTMLInputElement} */ (event.target);
  if (event.key === "Escape") tick(boxes, false);
  if (!Object.hasOwn(STEPS, event.key)) return;
  event.preventDefault();
  const stops = [wholePage, ...boxes];
  const next = stops[stops.indexOf(box) + STEPS[event.key]];
  next?.focus();
  if (next && event.shiftKey && boxes.includes(box) && boxes.includes(next)) tick([box, next], true);
}

boxes.forEach((box, place) => {
  box.addEventListener("click", (event) => {
    const from = event.shiftKey ? lastClicked : place;
    tick(boxes.slice(Math.min(from, place), Math.max(from, place) + 1), box.checked);
    lastClicked = place;
  });
});
for (const box of [wholePage, ...boxes]) {
  box.addEventListener("keydown", move);
  // Enter would press the first action, which the user has not chosen. It leads to the actions instead.
  box.addEventListener("keydown", (event) => {
    if (event.key !== "Enter") return;
    event.preventDefault();
    form.querySelector("button")?.focus();
  });
}
wholePage.addEventListener("change", () => tick(boxes, wholePage.checked));
everyPage?.addEventListener("change", () => tick(everyPage.checked ? boxes : [], true));
form.addEventListener("reset", () => {
  tick(boxes, false);
  wholePage.focus();
});
// The browser brings back the ticks when the user comes back to the page.
addEventListener("pageshow", draw);
if (wholePage.checked && "typedEarly" in wholePage.dataset) tick(boxes, true);
draw();
