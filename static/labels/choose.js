// The first free position is asked only for a sheet, and holds only for the sheet that it was given for.

const format = /** @type {HTMLSelectElement | null} */ (document.getElementById("id_format"));
const position = /** @type {HTMLInputElement} */ (document.getElementById("id_first_position"));
const question = /** @type {HTMLElement} */ (document.getElementById("div_id_first_position"));

if (format) {
  const sheets = format.dataset.sheets?.split(" ") ?? [];
  const showForSheets = () => (question.hidden = !sheets.includes(format.value));

  // Also after Back, when the browser has put the earlier choice into the form again.
  addEventListener("pageshow", showForSheets);
  format.addEventListener("change", () => {
    position.value = "1";
    showForSheets();
  });
  showForSheets();
}
