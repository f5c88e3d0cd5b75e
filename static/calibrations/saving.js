// Sends what was typed, one request at a time, and keeps a copy in the browser until the server has it.
import { csrfToken, reportConnection } from "../common/plateau.js";
import { newKey } from "./rows.js";

const RETRY_MS = 4000;
const POLL_MS = 1000;
const PATIENCE_MS = 60000;

export class Saver {
  hasFailed = false;
  isKept = true;
  isLeaving = false;
  #queue = Promise.resolve();
  #waiting = null; // the options of the one exchange that waits behind the one in flight
  #timer = 0;

  // `report(state, refusal)` is called after every exchange; `state` is null when it failed.
  constructor(rows, { url, store }, report) {
    Object.assign(this, { rows, url, store, report, ownStore: store + newKey() });
  }

  // The unsaved edits of earlier pages. Each page has its own entry, so that two tabs do not overwrite each other.
  recover(restore) {
    try {
      const names = Object.keys(localStorage).filter((name) => name.startsWith(this.store));
      const kept = names.map((name) => JSON.parse(localStorage.getItem(name)));
      kept.filter(({ format }) => format === 1).forEach(restore);
      this.keep();
      if (this.isKept) names.forEach((name) => localStorage.removeItem(name));
    } catch {
      this.isKept = false;
    }
  }

  keep() {
    try {
      if (this.rows.isUnsaved) localStorage.setItem(this.ownStore, JSON.stringify({ format: 1, ...this.rows.edits(true) }));
      else localStorage.removeItem(this.ownStore);
      this.isKept = true;
    } catch {
      this.isKept = false; // storage is full, or turned off
    }
  }

  saveIn(milliseconds, options) {
    clearTimeout(this.#timer);
    this.#timer = setTimeout(() => this.save(options), milliseconds);
  }

  save(options = {}) {
    clearTimeout(this.#timer);
    if (!this.#waiting) {
      this.#queue = this.#queue.catch(reportError).then(() => {
        const waiting = this.#waiting;
        this.#waiting = null;
        return this.isLeaving && !this.rows.isUnsaved ? null : this.#exchange(waiting);
      });
    }
    this.#waiting = { ...this.#waiting, ...options };
    return this.#queue;
  }

  // A last try as the page goes. If it arrives, the copy in the browser turns out to match and is dropped.
  leave() {
    if (this.rows.isUnsaved) this.#post(this.rows.edits(), { keepalive: true }).catch(() => {});
  }

  #post(edits, options) {
    const headers = { "X-CSRFToken": csrfToken(), "Content-Type": "application/json", "HX-Request": "true" };
    return fetch(this.url, { method: "POST", headers, body: JSON.stringify(edits), ...options });
  }

  async #exchange({ startRuns = false, runAgain = false }) {
    const edits = this.rows.edits();
    this.rows.noteSent(edits);
    const signal = AbortSignal.timeout(PATIENCE_MS);
    const request =
      edits.rows.length || edits.removed.length || startRuns || runAgain
        ? this.#post({ ...edits, run_again: runAgain }, { signal })
        : fetch(this.url, { headers: { "HX-Request": "true" }, signal });
    const response = await request.catch(() => null);
    const answer = await response?.json().catch(() => null);
    reportConnection(response?.status ?? 0);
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
