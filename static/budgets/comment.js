// A reviewer's unsent comment outlives the page: a run's buttons, a link and a new sign-in all load another.

const comment = document.getElementById("id_comment");
const { shelf } = comment.form.dataset;
try {
  comment.value ||= sessionStorage.getItem(shelf) ?? "";
  comment.addEventListener("input", () => sessionStorage.setItem(shelf, comment.value));
} catch {
  // Storage is switched off.
}
