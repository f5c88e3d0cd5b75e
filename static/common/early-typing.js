// A page shows before its scripts have loaded. What is done on it meanwhile is noted here, and replayed to them.
// This is the one script that the page waits for, so it is no module and imports nothing.
"use strict";

{
  // The parts of pages where Enter, a paste or a button means what a script says.
  const SCRIPTED = "#editor, #next-step, #grid, #values, .picker, [data-after-saving], [data-confirm]";
  const MOVING_KEYS = ["Enter", "ArrowDown", "ArrowUp"];
  const EDITING_KEYS = [...MOVING_KEYS, "ArrowLeft", "ArrowRight", "Tab", "Backspace", "Delete", "Escape"];
  const FOCUSABLE = "input, select, textarea, button, summary, a[href]";
  const REPLAYED = { bubbles: true, cancelable: true };

  /** @typedef {HTMLInputElement | HTMLTextAreaElement | HTMLSelectElement} Field */

  /** @type {Map<Element | Event, () => void>} What to replay, in order. */
  const steps = new Map();
  /** @type {Map<Field, { value: string, files: File[] }>} */
  const typed = new Map();
  const listening = new AbortController();
  // Once one key has had to wait, those after it wait too: only the script knows which field they are meant for.
  let isHolding = false;
  let mayLoseText = false;

  /**
   * @template {keyof WindowEventMap} Type
   * @param {Type} type
   * @param {(event: WindowEventMap[Type], target: HTMLElement) => void} listener
   */
  function listen(type, listener) {
    const options = { capture: true, signal: listening.signal };
    addEventListener(type, (event) => listener(event, /** @type {HTMLElement} */ (event.target)), options);
  }

  /**
   * @param {Event} event
   * @param {() => void} step
   * @param {Element | Event} key A step with the key of an earlier one replaces it.
   */
  function hold(event, step, key = event) {
    const target = /** @type {HTMLElement} */ (event.target);
    const isFirst = !isHolding;
    event.preventDefault();
    event.stopImmediatePropagation();
    isHolding = mayLoseText = true;
    steps.set(key, () => {
      if (isFirst) target.focus();
      step();
    });
  }

  /** @param {Element} target The grid has no cells yet, so keys for its first cell arrive at the page itself. */
  function isForTheGrid(target) {
    return target === document.body && document.getElementById("grid") !== null;
  }

  /** @param {string} text */
  function insert(text) {
    document.execCommand("insertText", false, text);
  }

  /**
   * The browser does nothing for a replayed key, so what no script has dealt with is done here.
   * @param {string} key
   * @param {boolean} shiftKey
   */
  function press(key, shiftKey) {
    const field = /** @type {Field} */ (document.activeElement);
    if (!field.matches("input, select, textarea")) return;
    if (!field.dispatchEvent(new KeyboardEvent("keydown", { key, shiftKey, ...REPLAYED }))) return;
    if (key.length === 1) insert(key);
    else if (key === "Backspace") document.execCommand("delete");
    else if (key === "Delete") document.execCommand("forwardDelete");
    else if (key === "ArrowLeft") getSelection()?.modify("move", "backward", "character");
    else if (key === "ArrowRight") getSelection()?.modify("move", "forward", "character");
    else if (key === "Tab") tabFrom(field, shiftKey ? -1 : 1);
    else if (key === "Enter" && field.matches("textarea")) insert("\n");
    else if (key === "Enter") [...(field.form?.querySelectorAll("button") ?? [])].find(submits)?.click();
  }

  /** @param {HTMLButtonElement} button */
  function submits(button) {
    return button.type === "submit";
  }

  /**
   * @param {HTMLElement} field
   * @param {number} direction
   */
  function tabFrom(field, direction) {
    const all = /** @type {HTMLElement[]} */ ([...document.querySelectorAll(FOCUSABLE)]);
    const stops = all.filter((one) => one.tabIndex >= 0 && one.checkVisibility());
    const next = stops[stops.indexOf(field) + direction];
    next?.focus();
    if (next instanceof HTMLInputElement) next.select();
  }

  /** @param {string} text */
  function paste(text) {
    const clipboardData = new DataTransfer();
    clipboardData.setData("text/plain", text);
    const event = Object.assign(new Event("paste", REPLAYED), { clipboardData });
    if (document.activeElement?.dispatchEvent(event)) insert(text);
  }

  /** @param {Field} field An earlier step may have changed it, so it gets back what it held. */
  function announce(field) {
    const held = typed.get(field);
    if (!held) return;
    if (field instanceof HTMLInputElement && field.type === "file") {
      const chosen = new DataTransfer();
      for (const file of held.files) chosen.items.add(file);
      field.files = chosen.files;
    } else if (field.value !== held.value) field.value = held.value;
    field.dispatchEvent(new Event("input", REPLAYED));
    const isChoice = field.matches("select, [type=file], [type=checkbox], [type=radio]");
    if (isChoice) field.dispatchEvent(new Event("change", REPLAYED));
  }

  listen("input", (_event, target) => {
    const field = /** @type {Field} */ (target);
    const files = field instanceof HTMLInputElement ? [...(field.files ?? [])] : [];
    field.dataset.typedEarly = ""; // tells a script that fills the page to leave this field alone
    mayLoseText ||= field.closest("#editor") !== null;
    typed.set(field, { value: field.value, files });
    steps.delete(field);
    steps.set(field, () => announce(field));
  });

  listen("keydown", (event, target) => {
    const { key, shiftKey } = event;
    const isShortcut = event.metaKey || (event.ctrlKey && !event.altKey); // AltGr counts as Ctrl+Alt
    if (isShortcut || event.isComposing || (key?.length !== 1 && !EDITING_KEYS.includes(key))) return;
    const isOneLine = target.matches("input, textarea[rows='1']");
    const moves = MOVING_KEYS.includes(key) && isOneLine && target.closest(SCRIPTED);
    const startsACell = isForTheGrid(target) && /^\S$/.test(key);
    if (isHolding || moves || startsACell) hold(event, () => press(key, shiftKey));
  });

  // A keyboard on a screen sends text without keys.
  listen("beforeinput", (event) => {
    const text = event.data;
    if (isHolding && text && event.cancelable) hold(event, () => insert(text));
  });

  listen("paste", (event, target) => {
    const text = event.clipboardData?.getData("text/plain") ?? "";
    const isBlock = /[\t\r\n]/.test(text) && target.closest(SCRIPTED);
    if (isHolding || isBlock || isForTheGrid(target)) hold(event, () => paste(text));
  });

  listen("click", (event, target) => {
    const button = target.closest("button");
    if (!button?.closest(SCRIPTED) && !button?.form?.querySelector(".picker, #values")) return;
    // An impatient second click must not send a form twice.
    hold(event, () => button.click(), submits(button) ? button : event);
  });

  listen("pointerdown", () => (isHolding = false));
  listen("focusin", (event) => (isHolding &&= !event.relatedTarget));
  listen("beforeunload", (event) => mayLoseText && event.preventDefault());

  // Every script has run by now. At the window, the event has also passed htmx, which starts on it.
  addEventListener("DOMContentLoaded", () => {
    listening.abort();
    const focused = /** @type {HTMLElement} */ (document.activeElement);
    for (const step of steps.values()) step();
    if (!isHolding) focused.focus({ preventScroll: true });
  });
}
