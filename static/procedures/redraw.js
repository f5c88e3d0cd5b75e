// Brings a part of the page up to date with the server's HTML. Elements that stay are not replaced, so the focus, the
// caret, what is unfolded and how far a table is scrolled all stay as they are.

/**
 * @param {Element} root
 * @param {string} html
 */
export function redraw(root, html) {
  const template = document.createElement("template");
  template.innerHTML = html;
  updateChildren(root, template.content);
}

/**
 * @param {Node} old
 * @param {Node} fresh
 */
function updateChildren(old, fresh) {
  const unused = [...old.childNodes];
  const children = [...fresh.childNodes].map((child) => {
    const place = unused.findIndex((one) => one.nodeName === child.nodeName && idOf(one) === idOf(child));
    return place < 0 ? child : update(unused.splice(place, 1)[0], child);
  });
  for (const child of unused) child.remove();
  // Moving an element takes the focus out of it, so the others are put around the one that has it.
  /** @type {ChildNode | null} */
  let next = null;
  for (const child of children.reverse()) {
    const isInPlace = child.parentNode === old && child.nextSibling === next;
    if (!isInPlace && !child.contains(document.activeElement)) old.insertBefore(child, next);
    else if (!isInPlace) moveAhead(child, next);
    next = child;
  }
}

/**
 * Whatever stands between the two goes ahead of the first.
 * @param {ChildNode} first
 * @param {ChildNode | null} second
 */
function moveAhead(first, second) {
  while (first.nextSibling && first.nextSibling !== second) first.before(first.nextSibling);
}

/** @param {Node} node */
function idOf(node) {
  return node instanceof Element ? node.id : "";
}

/**
 * @param {ChildNode} old
 * @param {ChildNode} fresh
 */
function update(old, fresh) {
  if (old.isEqualNode(fresh)) return old;
  if (!(old instanceof Element && fresh instanceof Element)) {
    old.nodeValue = fresh.nodeValue;
    return old;
  }
  for (const name of old.getAttributeNames()) {
    if (!fresh.hasAttribute(name) && name !== "open") old.removeAttribute(name);
  }
  for (const { name, value } of fresh.attributes) {
    if (old.getAttribute(name) !== value) old.setAttribute(name, value);
  }
  updateChildren(old, fresh);
  return old;
}
