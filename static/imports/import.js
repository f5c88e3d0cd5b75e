// An import page has one source at a time: the chosen file, or the pasted cells.

const file = document.getElementById("file");
const text = document.getElementById("text");

file.addEventListener("change", () => (text.value = ""));

// A browser reports no change when the same file is chosen again after it was corrected.
file.addEventListener("click", () => {
  if (file.value) document.getElementById("preview").replaceChildren();
  file.value = "";
});

let pause;
text.addEventListener("input", () => {
  file.value = "";
  clearTimeout(pause);
  pause = setTimeout(() => text.form.dispatchEvent(new Event("change")), 300);
});

// Leaving the box must not redraw the preview under the click that left it.
text.addEventListener("change", (event) => event.stopPropagation());
