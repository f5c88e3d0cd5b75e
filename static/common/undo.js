// Undo and redo for a part of a page. They replace the browser's own, which knows nothing of rows or pasted blocks,
// and takes back the last typing in whichever field it was.

const MOST_STEPS = 200;
const KEYSTROKE = /^(insertText|insertCompositionText|insertLineBreak|deleteContent|deleteWord)/;
const TEXT_FIELD = "textarea, input:not([type=checkbox], [type=radio], [type=file])";

/** @typedef {"undo" | "redo"} Direction */
/** @typedef {(direction: Direction) => Step | null} Step Takes an action back, and returns the step that repeats it. */

export class UndoHistory {
  /** @type {Record<Direction, Step[]>} */
  #steps = { undo: [], redo: [] };
  /** @type {EventTarget | null} */
  #typingIn = null;

  /**
   * @param {Element} root
   * @param {(field: HTMLInputElement) => void} reset Puts back the text of a field that the browser has changed.
   */
  constructor(root, reset) {
    /** @param {EventTarget | null} target */
    const isInside = (target) => target instanceof Node && root.contains(target);

    document.addEventListener("keydown", (event) => {
      const direction = directionOfKey(event);
      const target = /** @type {Element} */ (event.target);
      const isElsewhere = !isInside(target) && target.closest(`dialog, ${TEXT_FIELD}`);
      if (!direction || isElsewhere) return;
      event.preventDefault();
      this.go(direction);
    });

    // From a menu. The event goes to the field that the browser would change, which need not have the focus.
    document.addEventListener("beforeinput", (event) => {
      const direction = directionOfInput(event);
      if (!direction || !(isInside(event.target) || isInside(document.activeElement))) return;
      event.preventDefault();
      if (event.cancelable && !document.querySelector("dialog[open]")) this.go(direction);
    });

    // Where the browser could not be stopped.
    root.addEventListener("input", (event) => {
      const direction = directionOfInput(event);
      if (!direction) return;
      event.stopImmediatePropagation();
      reset(/** @type {HTMLInputElement} */ (event.target));
      this.go(direction);
    }, { capture: true });

    root.addEventListener("focusout", ({ target }) => {
      // A field keeps the focus while another window is in front, or while its row is redrawn.
      queueMicrotask(() => {
        if (target === this.#typingIn && target !== document.activeElement) this.#typingIn = null;
      });
    });
  }

  /**
   * @param {Step} step
   * @param {Event} [event] The input event, if the action was typing.
   */
  add(step, event) {
    this.#steps = { undo: [...this.#steps.undo, step].slice(-MOST_STEPS), redo: [] };
    this.#typingIn = event && isKeystroke(event) ? event.target : null;
  }

  /** @param {Event} [event] All that is typed in a field at one go is one action. */
  continuesTyping(event) {
    return event !== undefined && event.target === this.#typingIn && isKeystroke(event);
  }

  /** @param {Direction} direction */
  go(direction) {
    this.#typingIn = null;
    const opposite = this.#steps[direction].pop()?.(direction);
    if (opposite) this.#steps[direction === "undo" ? "redo" : "undo"].push(opposite);
  }
}

/**
 * Undo for a form that only this page changes, so that an earlier state can be put back whole.
 * Call `record` after each action of the user's, and `amend` after a change that followed from the last one.
 * @template State
 * @param {Element} root
 * @param {() => State} capture
 * @param {(state: State) => void} restore
 */
export function undoByStates(root, capture, restore) {
  let current = capture();
  const history = new UndoHistory(root, () => restore(current));
  const fields = () => /** @type {HTMLInputElement[]} */ ([...root.querySelectorAll("[name]")]);

  /** @type {(state: State) => Step} */
  const backTo = (state) => () => {
    const left = current;
    const texts = fields().map((field) => field.value);
    const place = fields().findIndex((field) => field === document.activeElement);
    current = state;
    restore(state);
    const changed = fields().find((field, n) => field.value !== texts[n]);
    changed?.closest("details")?.setAttribute("open", "");
    (changed ?? fields()[place])?.focus();
    return backTo(left);
  };

  return {
    /** @param {Event} [event] */
    record(event) {
      if (!history.continuesTyping(event)) history.add(backTo(current), event);
      current = capture();
    },
    amend() {
      current = capture();
    },
  };
}

/** @param {Event} event */
function isKeystroke(event) {
  return event instanceof InputEvent && KEYSTROKE.test(event.inputType);
}

/**
 * @param {KeyboardEvent} event
 * @returns {Direction | null}
 */
function directionOfKey({ key, ctrlKey, metaKey, altKey, shiftKey, isComposing }) {
  if (!(ctrlKey || metaKey) || altKey || isComposing) return null; // AltGr+Z is a letter in Polish
  if (key.toLowerCase() === "z") return shiftKey ? "redo" : "undo";
  return key.toLowerCase() === "y" && ctrlKey ? "redo" : null;
}

/**
 * @param {Event} event
 * @returns {Direction | null}
 */
function directionOfInput(event) {
  if (!(event instanceof InputEvent)) return null;
  if (event.inputType === "historyUndo") return "undo";
  return event.inputType === "historyRedo" ? "redo" : null;
}
