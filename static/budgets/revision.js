import { leftOver } from "./saving.js";

const stored = JSON.parse(document.getElementById("stored-draft").textContent);
document.getElementById("left-over").hidden = !leftOver(stored);
