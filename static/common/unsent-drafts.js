// Text that the server has not confirmed waits in this browser, so that a closed tab loses nothing.
// Each page has its own key, so that two tabs do not overwrite each other.

const FORMAT = 1;

/**
 * What earlier pages left behind.
 * @param {string} prefix
 * @returns {{ key: string, draft: Record<string, unknown> }[]}
 */
export function unsentDrafts(prefix) {
  try {
    const keys = Object.keys(localStorage).filter((key) => key.startsWith(prefix));
    const found = keys.map((key) => ({ key, draft: JSON.parse(localStorage[key]) }));
    return found.filter(({ draft }) => draft.format === FORMAT);
  } catch {
    return []; // storage is switched off, or holds something else under our name
  }
}

/**
 * Keeps a draft, or with null forgets it. Returns false when the browser has no room or no storage.
 * @param {string} key
 * @param {object | null} draft
 */
export function setUnsentDraft(key, draft) {
  try {
    if (draft) localStorage.setItem(key, JSON.stringify({ ...draft, format: FORMAT, at: Date.now() }));
    else localStorage.removeItem(key);
    return true;
  } catch {
    return false;
  }
}
