// The designer's form on its way to the server and back. The server saves it, does what a button asked, and draws it.
import { Autosave, newKey, request } from "../common/autosave.js";
import { reportConnection } from "../common/plateau.js";
import { setUnsentDraft, unsentDrafts } from "../common/unsent-drafts.js";

const PAUSE_MS = 300;
const RETRY_MS = 3000;

/** @typedef {{ texts: Record<string, string>, lists: Record<string, string[]> }} Form Never changed in place. */
/** @typedef {{ do: string, on: string, what?: string, lines?: string[][] }} Action */
/**
 * @typedef {object} Answer
 * @property {Form} form
 * @property {number} version
 * @property {string} conflict
 * @property {string} title
 * @property {string} section
 * @property {string} place The section, as an address names it.
 * @property {string} opened The key of the entry that was added.
 * @property {string} go_to
 * @property {string} procedure
 * @property {string} example
 */
/** @typedef {{ form: Form, version: number, editing_period: string, step: number }} Unsent */

export class Draft {
  /** @type {Answer | null} The answer that told of someone else's change. */
  conflict = null;
  #changes = 0;
  #savedChanges = 0;
  #replacements = 0;
  #step = 0;
  #period = newKey();
  /** @type {Record<string, string>} */
  #typedMeanwhile = {};
  /** @type {Action[]} */
  #actions = [];
  #version;
  #url;
  #page;
  #autosave;

  /**
   * @param {string} url
   * @param {{ form: Form, version: number, section: string, storage_key: string }} start
   * @param {{ draw: (answer: Answer) => void, tell: (state: string) => void }} page
   */
  constructor(url, start, page) {
    this.form = start.form;
    this.section = start.section;
    this.#version = start.version;
    this.#url = url;
    this.#page = page;
    this.#autosave = new Autosave({
      url,
      key: start.storage_key + this.#period,
      isSaved: () => this.isSaved,
      body: () => this.#body(),
      draft: () => this.#body(),
      exchange: () => this.#exchange(),
    });
  }

  get isSaved() {
    return this.#changes === this.#savedChanges;
  }

  /**
   * Takes up what a closed page could not send, as that page. Returns whether there was any.
   * @param {{ storage_key: string, editing_period: string, step: number }} stored
   */
  recover(stored) {
    const [left] = unsentDrafts(stored.storage_key);
    if (!left) return false;
    const unsent = /** @type {Unsent} */ (left.draft);
    setUnsentDraft(left.key, null);
    const didArrive = unsent.editing_period === stored.editing_period && unsent.step <= stored.step;
    if (didArrive) return false;
    this.#version = unsent.version;
    this.#period = unsent.editing_period;
    this.#step = unsent.step + 1;
    this.replace(unsent.form);
    return true;
  }

  /**
   * @param {string} name
   * @param {string} text
   */
  type(name, text) {
    this.form = { ...this.form, texts: { ...this.form.texts, [name]: text } };
    this.#typedMeanwhile[name] = text;
    this.#changed(PAUSE_MS);
  }

  /** @param {Action} action */
  act(action) {
    this.#actions.push(action);
    this.#changed(0);
  }

  /** @param {Form} form */
  replace(form) {
    this.form = form;
    this.#actions = [];
    this.#replacements += 1;
    this.#changed(0);
  }

  send() {
    return this.#autosave.save();
  }

  overwrite() {
    this.#version = this.conflict?.version ?? this.#version;
    this.#changed(0);
  }

  abandon() {
    this.#savedChanges = this.#changes;
    this.#autosave.keep();
  }

  /** @param {number} pause */
  #changed(pause) {
    this.#changes += 1;
    this.#autosave.keep();
    this.#autosave.saveIn(pause);
    this.#page.tell(this.conflict ? "unsaved" : "saving");
  }

  #body() {
    return {
      form: this.form,
      actions: [...this.#actions],
      section: this.section,
      is_changed: !this.isSaved,
      version: this.#version,
      editing_period: this.#period,
      step: ++this.#step,
    };
  }

  async #exchange() {
    const sent = this.#body();
    const changes = this.#changes;
    const replacements = this.#replacements;
    this.#typedMeanwhile = {};
    const reply = await request(this.#url, sent);
    reportConnection(reply.status);
    if (reply.status !== 200 || !reply.answer) {
      this.#page.tell(this.isSaved ? "saved" : "unsaved");
      this.#autosave.saveIn(RETRY_MS);
      return;
    }
    const answer = /** @type {Answer} */ (reply.answer);
    if (sent.is_changed) this.conflict = answer.conflict ? answer : null;
    if (sent.is_changed && !this.conflict) {
      this.#version = answer.version;
      this.#savedChanges = changes;
    }
    // After an undo, this answer is about a form that is gone.
    if (replacements === this.#replacements) {
      this.#actions.splice(0, sent.actions.length);
      this.form = { ...answer.form, texts: { ...answer.form.texts, ...this.#typedMeanwhile } };
      if (this.section === sent.section) this.section = answer.section;
      this.#page.draw(answer);
    }
    this.#autosave.keep();
    if (this.conflict) this.#page.tell("unsaved");
    else this.#page.tell(this.isSaved ? "saved" : "saving");
  }
}
