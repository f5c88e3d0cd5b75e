// How the grid saves: only the cells that were retyped. The answer brings the results, and what others have typed.
import { Autosave, newKey, request } from "../common/autosave.js";
import { reportConnection } from "../common/plateau.js";
import { setUnsentDraft, unsentDrafts } from "../common/unsent-drafts.js";

const RETRY_MS = 4000;
const POLL_MS = 1000;

export class Saver extends Autosave {
  hasFailed = false;
  isLeaving = false;

  // `report(state, refusal)` is called after every exchange; `state` is null when it failed.
  constructor(rows, { url, store }, report) {
    super({
      url,
      key: store + newKey(),
      isSaved: () => !rows.isUnsaved,
      payload: () => rows.edits(),
      draft: () => rows.edits(true),
      exchange: (options) => this.#exchange(options),
    });
    Object.assign(this, { rows, url, store, report });
  }

  // Takes over the unsaved edits of earlier pages.
  recover(restore) {
    const found = unsentDrafts(this.store);
    for (const { draft } of found) restore(draft);
    this.keep();
    if (this.isKept) for (const { key } of found) setUnsentDraft(key, null);
  }

  async #exchange({ startRuns = false, runAgain = false }) {
    if (this.isLeaving && !this.rows.isUnsaved) return;
    const edits = this.rows.edits();
    this.rows.noteSent(edits);
    const hasNews = edits.rows.length || edits.removed.length || startRuns || runAgain;
    const { status, answer } = await request(this.url, hasNews ? { ...edits, run_again: runAgain } : null);
    reportConnection(status);
    const state = answer?.rows ? answer : null;
    this.hasFailed = !state;
    if (state) this.rows.merge(state, edits);
    this.keep();
    this.report(state, answer?.error);
    if (!state && !answer?.error) this.saveIn(RETRY_MS);
    else if (state?.progress?.is_active) this.saveIn(POLL_MS);
    else if (state?.progress?.can_start && !startRuns && !state.notice) this.saveIn(POLL_MS, { startRuns: true });
    else if (state && this.rows.edits().rows.length) this.saveIn(POLL_MS);
  }
}
