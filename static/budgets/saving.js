// How the editor saves: the whole draft each time, with a count of its changes.
// `stored` describes the draft as the server had it when the page was made.

import { Autosave, newKey, request } from "../common/autosave.js";
import { reportConnection } from "../common/plateau.js";
import { setUnsentDraft, unsentDrafts } from "../common/unsent-drafts.js";

const PAUSE_MS = 200;
const LONGEST_WAIT_MS = 1500;
const RETRY_MS = 2000;

// The newest text that an earlier page left behind and that never reached the draft, or undefined.
export function leftOver(stored) {
  const found = [];
  for (const { key, draft } of unsentDrafts(stored.shelf)) {
    const hasArrived = draft.sitting === stored.sitting && draft.step <= stored.step;
    if (hasArrived) setUnsentDraft(key, null);
    else found.push({ ...draft, key });
  }
  return found.sort((a, b) => b.at - a.at)[0];
}

export class Saver extends Autosave {
  step = 0; // counts the changes made on this page
  savedStep = 0;
  hasFailed = false;
  #waitingSince = null;

  constructor({ url, stored, content, onAnswer, onState }) {
    const sitting = newKey();
    const payload = () => ({ version: this.version, sitting, step: this.step, content });
    const exchange = () => this.#sendAll();
    super({ url, key: stored.shelf + sitting, isSaved: () => this.isSaved, payload, draft: payload, exchange });
    Object.assign(this, { url, payload, onAnswer, onState, version: stored.version });
    addEventListener("online", () => this.save());
  }

  get isSaved() {
    return this.savedStep === this.step;
  }

  changed() {
    this.step += 1;
    this.keep();
    this.#waitingSince ??= Date.now();
    // Someone who types without a pause is still saved now and then.
    this.saveIn(Date.now() - this.#waitingSince > LONGEST_WAIT_MS ? 0 : PAUSE_MS);
    this.#report();
  }

  // Give up what is not saved, before leaving the page.
  abandon() {
    this.savedStep = this.step;
    this.keep();
  }

  async post(url) {
    const { status, answer } = await request(url, this.payload());
    const isAnswered = status === 200 && answer;
    reportConnection(isAnswered || [401, 403].includes(status) ? status : 0);
    return isAnswered ? answer : null;
  }

  // Resolves, once all that was typed has been offered to the server, to whether it is saved.
  async #sendAll() {
    let offered = this.savedStep;
    while (offered < this.step) {
      this.#waitingSince = null;
      offered = this.step;
      const answer = await this.post(this.url);
      this.hasFailed = answer?.version === undefined;
      if (!answer) {
        this.saveIn(RETRY_MS);
        break;
      }
      if (!this.hasFailed) [this.version, this.savedStep] = [answer.version, Math.max(offered, this.savedStep)];
      this.keep();
      // An answer about text that has changed since is not shown: the next one is about to be asked for.
      if (offered === this.step) this.onAnswer(answer);
    }
    this.#report();
    return this.isSaved;
  }

  #report() {
    this.onState(this.isSaved ? "saved" : this.hasFailed ? "unsaved" : "saving");
  }
}
