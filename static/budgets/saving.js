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
  for (const { key, draft: kept } of unsentDrafts(stored.storage_key)) {
    // Release 1.0.0 kept the draft as `content` and the editing period as `sitting`.
    const copy = { draft: kept.content, editing_period: kept.sitting, ...kept, key };
    const hasArrived = copy.editing_period === stored.editing_period && copy.step <= stored.step;
    if (hasArrived) setUnsentDraft(key, null);
    else found.push(copy);
  }
  return found.sort((a, b) => b.at - a.at)[0];
}

export class Saver extends Autosave {
  step = 0; // counts the changes made on this page
  savedStep = 0;
  hasFailed = false;
  #waitingSince = null;

  constructor({ url, stored, draft, onAnswer, onState }) {
    const period = newKey();
    const editorRequest = () => ({ version: this.version, editing_period: period, step: this.step, draft });
    const exchange = () => this.#sendAll();
    const key = stored.storage_key + period;
    super({ url, key, isSaved: () => this.isSaved, body: editorRequest, draft: editorRequest, exchange });
    Object.assign(this, { url, editorRequest, onAnswer, onState, version: stored.version });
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
    const { status, answer } = await request(url, this.editorRequest());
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
