// Text that the server has not confirmed waits in this browser, so that a closed tab loses nothing.
// `stored` describes the draft as the server had it when the page was made.

// The newest text that an earlier page left behind and that never reached the draft, or undefined.
export function leftOver(stored) {
  const found = [];
  try {
    for (const key of Object.keys(localStorage).filter((key) => key.startsWith(stored.shelf))) {
      const copy = JSON.parse(localStorage.getItem(key));
      const arrived = copy.sitting === stored.sitting && copy.step <= stored.step;
      if (arrived) localStorage.removeItem(key);
      else if (copy.format === 1) found.push(copy);
    }
  } catch {
    // Storage is switched off, or holds something else under our name.
  }
  return found.sort((a, b) => b.at - a.at)[0];
}

// False when the browser has no room or no storage.
export function shelve(stored, copy) {
  try {
    localStorage.setItem(stored.shelf + copy.sitting, JSON.stringify({ ...copy, format: 1, at: Date.now() }));
    return true;
  } catch {
    return false;
  }
}

export function unshelve(stored, sitting) {
  try {
    localStorage.removeItem(stored.shelf + sitting);
  } catch {
    // Without storage there is nothing to remove.
  }
}
