// Sends the draft to the server. One request is out at a time, so answers cannot overtake one another.

import { csrfToken, reportConnection } from "../common/plateau.js";
import { shelve, unshelve } from "../common/unsent-drafts.js";

const PAUSE_MS = 200;
const LONGEST_WAIT_MS = 1500;
const RETRY_MS = 2000;
const GIVE_UP_MS = 60_000;

export function newKey() {
  return Array.from(crypto.getRandomValues(new Uint8Array(8)), (byte) => byte.toString(16).padStart(2, "0")).join("");
}

export class Saver {
  sitting = newKey();
  step = 0; // counts the changes made on this page
  savedStep = 0;
  hasFailed = false;
  isShelved = true;
  #request = null;
  #timer = null;
  #waitingSince = null;

  constructor({ url, stored, content, onAnswer, onState }) {
    Object.assign(this, { url, stored, content, onAnswer, onState, version: stored.version });
    addEventListener("online", () => this.send());
    addEventListener("pagehide", () => this.#sendLast());
    addEventListener("beforeunload", (event) => {
      if (!this.isSaved && !this.isShelved) event.preventDefault();
    });
  }

  get isSaved() {
    return this.savedStep === this.step;
  }

  changed() {
    this.step += 1;
    this.isShelved = shelve(this.stored, this.#payload());
    this.#waitingSince ??= Date.now();
    // Someone who types without a pause is still saved now and then.
    this.#sendIn(Date.now() - this.#waitingSince > LONGEST_WAIT_MS ? 0 : PAUSE_MS);
    this.#report();
  }

  // Resolves, once all that was typed has been offered to the server, to whether it is saved.
  send() {
    this.#request ??= this.#sendAll().finally(() => (this.#request = null));
    return this.#request;
  }

  // Give up what is not saved, before leaving the page.
  abandon() {
    this.savedStep = this.step;
    unshelve(this.stored, this.sitting);
  }

  async post(url, options = { signal: AbortSignal.timeout(GIVE_UP_MS) }) {
    try {
      const headers = { "Content-Type": "application/json", "X-CSRFToken": csrfToken(), "HX-Request": "true" };
      const response = await fetch(url, { method: "POST", headers, body: JSON.stringify(this.#payload()), ...options });
      reportConnection(response.ok || [401, 403].includes(response.status) ? response.status : 0);
      return response.ok ? await response.json() : null;
    } catch {
      reportConnection(0);
      return null;
    }
  }

  async #sendAll() {
    let offered = this.savedStep;
    while (offered < this.step) {
      clearTimeout(this.#timer);
      this.#waitingSince = null;
      offered = this.step;
      const answer = await this.post(this.url);
      this.hasFailed = answer?.version === undefined;
      if (!answer) {
        this.#sendIn(RETRY_MS);
        break;
      }
      if (!this.hasFailed) [this.version, this.savedStep] = [answer.version, Math.max(offered, this.savedStep)];
      if (this.isSaved) unshelve(this.stored, this.sitting);
      else shelve(this.stored, this.#payload());
      // An answer about text that has changed since is not shown: the next one is about to be asked for.
      if (offered === this.step) this.onAnswer(answer);
    }
    this.#report();
    return this.isSaved;
  }

  #sendLast() {
    if (!this.isSaved) this.post(this.url, { keepalive: true });
  }

  #sendIn(milliseconds) {
    clearTimeout(this.#timer);
    this.#timer = setTimeout(() => this.send(), milliseconds);
  }

  #payload() {
    return { version: this.version, sitting: this.sitting, step: this.step, content: this.content };
  }

  #report() {
    this.onState(this.isSaved ? "saved" : this.hasFailed ? "unsaved" : "saving");
  }
}
