// What the server told the grid, and two small helpers for building it.

export const data = JSON.parse(document.getElementById("grid-data").textContent);

export function say(word, values = {}) {
  return data.words[word].replace(/\{(\w+)\}/g, (_, name) => values[name]);
}

export function element(tag, properties = {}, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children.filter(Boolean));
  return made;
}

export function button(word, onclick) {
  return element("button", { type: "button", className: "btn btn-sm btn-outline-secondary", onclick }, say(word));
}

export function notify(text, ...buttons) {
  document.getElementById("notice").replaceChildren(text, ...buttons.filter(Boolean));
}
