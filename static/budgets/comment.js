// A reviewer's unsent comment outlives the page: a run's buttons, a link and a new sign-in all load another.

const comment = document.getElementById("id_comment");
const { storageKey } = comment.form.dataset;
try {
  const unsent = sessionStorage.getItem(storageKey) ?? "";
  const isMissing = !comment.defaultValue && !comment.value.includes(unsent);
  if (isMissing) {
    // What was typed before this script had loaded goes after it.
    comment.value = [unsent, comment.value].filter(Boolean).join("\n");
    comment.dispatchEvent(new Event("input", { bubbles: true }));
  }
  comment.addEventListener("input", () => sessionStorage.setItem(storageKey, comment.value));
} catch {
  // Storage is switched off.
}
