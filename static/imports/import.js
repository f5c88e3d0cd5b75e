// An import page has one source at a time: the chosen file, or the pasted cells.

const file = document.getElementById("file");
const text = document.getElementById("text");

file.addEventListener("change", () => (text.value = ""));

// A browser reports no change when the same file is chosen again after it was corrected.
file.addEventListener("click", () => {
  if (file.value) document.getElementById("preview").replaceChildren();
  file.value = "";
});

text.addEventListener("input", ({ inputType }) => {
  file.value = "";
  if (inputType === "insertFromPaste") text.dispatchEvent(new Event("change", { bubbles: true }));
});
