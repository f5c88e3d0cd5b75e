// How the grid saves: only the cells that were retyped. The answer brings the rows whose text or figures changed.
import { Autosave, newKey, request } from "../common/autosave.js";
import { reportConnection } from "../common/plateau.js";
import { setUnsentDraft, unsentDrafts } from "../common/unsent-drafts.js";
import { data } from "./setup.js";

const RETRY_MS = 4000;
const POLL_MS = 1000;

/** @typedef {import("./setup.js").State} State */

export class Saver extends Autosave {
  hasFailed = false;
  isLeaving = false;
  #token = data.state.token;

  /**
   * @param {import("./rows.js").Rows} rows
   * @param {DOMStringMap} addresses Where to save, and where to keep what is unsent.
   * @param {(state: State | null, refused?: string) => void} report After every exchange; with null if it failed.
   */
  constructor(rows, { url = "", store = "" }, report) {
    super({
      url,
      key: store + newKey(),
      isSaved: () => !rows.isUnsaved,
      body: () => ({ ...rows.edits(), since: this.#token }),
      draft: () => rows.edits(true),
      exchange: (options) => this.#exchange(options),
    });
    this.rows = rows;
    this.url = url;
    this.store = store;
    this.report = report;
  }

  /** @param {(edits: import("./rows.js").Edits) => void} restore Takes over the unsaved edits of earlier pages. */
  recover(restore) {
    const found = unsentDrafts(this.store);
    for (const { draft } of found) restore(/** @type {import("./rows.js").Edits} */ (draft));
    this.keep();
    if (this.isKept) for (const { key } of found) setUnsentDraft(key, null);
  }

  /** @param {{ startRuns?: boolean, runAgain?: boolean }} options */
  async #exchange({ startRuns = false, runAgain = false }) {
    if (this.isLeaving && !this.rows.isUnsaved) return;
    const edits = this.rows.edits();
    this.rows.noteSent(edits);
    const hasNews = edits.rows.length || edits.removed.length || startRuns || runAgain;
    const { status, answer } = hasNews
      ? await request(this.url, { ...edits, run_again: runAgain, since: this.#token })
      : await request(`${this.url}?since=${this.#token}`, null);
    reportConnection(status);
    /** @type {State | null} */
    const state = answer?.rows ? answer : null;
    this.hasFailed = !state;
    if (state) {
      this.rows.merge(state, edits);
      this.#token = state.token;
    }
    this.keep();
    this.report(state, answer?.error);
    if (!state && !answer?.error) this.saveIn(RETRY_MS);
    else if (state?.progress?.is_active) this.saveIn(POLL_MS);
    else if (state?.progress?.can_start && !startRuns && !state.notice) this.saveIn(POLL_MS, { startRuns: true });
    else if (state && this.rows.edits().rows.length) this.saveIn(POLL_MS);
  }
}
