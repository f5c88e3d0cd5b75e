// Sends what was typed, and keeps a copy in the browser until the server has it.
// One request is out at a time, so answers cannot overtake one another.
import { csrfToken } from "./plateau.js";
import { setUnsentDraft } from "./unsent-drafts.js";

const PATIENCE_MS = 60_000;

/**
 * @typedef {object} Page What a page tells its autosave.
 * @property {string} url
 * @property {string} key Where its unsent draft is kept.
 * @property {() => boolean} isSaved
 * @property {() => object} body What there is to send.
 * @property {() => object} draft All that would be lost with the page.
 * @property {(options: object) => unknown} exchange Sends the body and deals with the answer.
 */

export class Autosave {
  isKept = true;
  #page;
  /** @type {Promise<unknown>} */
  #queue = Promise.resolve();
  /** @type {object | null} The options of the one exchange that waits behind the one in flight. */
  #waiting = null;
  #timer = 0;

  /** @param {Page} page */
  constructor(page) {
    this.#page = page;
    // A last try as the page goes. If it arrives, the copy in the browser turns out to match and is dropped.
    addEventListener("pagehide", () => page.isSaved() || request(page.url, page.body(), { keepalive: true }));
    addEventListener("beforeunload", (event) => {
      if (!page.isSaved() && !this.isKept) event.preventDefault();
    });
  }

  keep() {
    this.isKept = setUnsentDraft(this.#page.key, this.#page.isSaved() ? null : this.#page.draft());
  }

  /** @param {number} milliseconds */
  saveIn(milliseconds, options = {}) {
    clearTimeout(this.#timer);
    this.#timer = setTimeout(() => this.save(options), milliseconds);
  }

  /** Resolves to what the exchange returns. */
  save(options = {}) {
    clearTimeout(this.#timer);
    if (!this.#waiting) {
      this.#queue = this.#queue.catch(reportError).then(() => {
        const waiting = { ...this.#waiting };
        this.#waiting = null;
        return this.#page.exchange(waiting);
      });
    }
    this.#waiting = { ...this.#waiting, ...options };
    return this.#queue;
  }
}

/**
 * Posts `body`, or with null only asks. The status is 0 when no answer came.
 * @param {string} url
 * @param {object | null} body
 * @param {RequestInit} options
 */
export async function request(url, body, options = { signal: AbortSignal.timeout(PATIENCE_MS) }) {
  const headers = { "Content-Type": "application/json", "X-CSRFToken": csrfToken(), "HX-Request": "true" };
  const posting = body && { method: "POST", body: JSON.stringify(body) };
  const response = await fetch(url, { headers, ...posting, ...options }).catch(() => null);
  return { status: response?.status ?? 0, answer: await response?.json().catch(() => null) };
}

// crypto.randomUUID needs https, which a laboratory's own network may not have.
export function newKey() {
  return Array.from(crypto.getRandomValues(new Uint8Array(8)), (byte) => byte.toString(16).padStart(2, "0")).join("");
}
