// Elements are made only here, and text goes in only as text.

/** @typedef {Record<string, string | number | boolean | undefined>} Attributes */
/** @typedef {Node | string | false | undefined | null} Child */

/** @template {Element} T @param {T} element @param {Attributes} attributes @param {Child[]} children */
function filled(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (value !== undefined && value !== false) element.setAttribute(name, String(value));
  }
  fill(element, ...children);
  return element;
}

/** @param {Element} element @param {Child[]} children */
export function fill(element, ...children) {
  element.replaceChildren(...children.flatMap((child) => (child ? [child] : [])));
}

/** Gives an element these children, and moves none that it has, as that would take the focus from it.
 * @param {Element} element @param {Element[]} children Those that it has are in the order that they have. */
export function arrange(element, children) {
  for (const old of Array.from(element.children)) if (!children.includes(old)) old.remove();
  children.forEach((child, i) => {
    if (element.children[i] !== child) element.insertBefore(child, element.children[i] ?? null);
  });
}

/** Writing even the same text again has the page laid out anew. @param {Element} element @param {string} text */
export function setText(element, text) {
  if (element.textContent !== text) element.textContent = text;
}

/** As `setText`, it writes only a change. @param {Element} element @param {string} name @param {string} value */
export function setAttribute(element, name, value) {
  if (element.getAttribute(name) !== value) element.setAttribute(name, value);
}

/** @template {keyof HTMLElementTagNameMap} K @param {K} tag @param {Attributes} attributes @param {Child[]} children */
export function html(tag, attributes = {}, ...children) {
  return filled(document.createElement(tag), attributes, children);
}

/** @param {keyof SVGElementTagNameMap} tag @param {Attributes} attributes @param {Child[]} children */
export function svg(tag, attributes = {}, ...children) {
  return filled(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);
}

/** @param {Child} label @param {() => void} action @param {Attributes} attributes */
export function button(label, action, attributes = {}) {
  const made = html("button", attributes, label);
  made.addEventListener("click", action);
  return made;
}

/** @template {Element} T @param {string} id @param {new () => T} type */
export function byId(id, type) {
  const found = document.getElementById(id);
  if (!(found instanceof type)) throw new Error(`The page has no ${id}.`);
  return found;
}

/** @param {string} id */
export const part = (id) => byId(id, HTMLElement);

/** The focus returns to the child with the same `data-key`. @param {Element} element @param {() => void} change */
function keepingFocus(element, change) {
  const key = element.contains(document.activeElement) && document.activeElement?.getAttribute("data-key");
  change();
  const again = key && element.querySelector(`[data-key="${CSS.escape(key)}"]`);
  if (again instanceof HTMLElement || again instanceof SVGElement) again.focus({ preventScroll: true });
}

/** Fills an element anew. @param {Element} element @param {Child[]} children */
export const refill = (element, ...children) => keepingFocus(element, () => fill(element, ...children));

/** @param {Element} old @param {Element} wanted */
function matchAttributes(old, wanted) {
  for (const name of old.getAttributeNames()) if (!wanted.hasAttribute(name)) old.removeAttribute(name);
  for (const name of wanted.getAttributeNames()) {
    // The page's content policy takes a style only as a property.
    if (name === "style" && old instanceof HTMLElement) old.style.cssText = wanted.getAttribute(name) ?? "";
    else setAttribute(old, name, wanted.getAttribute(name) ?? "");
  }
}

/** @param {Element} parent @param {Node[]} wanted */
function matchChildren(parent, wanted) {
  const olds = [...parent.childNodes];
  for (const old of olds.slice(wanted.length)) old.remove();
  wanted.forEach((node, i) => {
    const old = olds[i];
    if (!old) parent.append(node);
    else if (!isSamePart(old, node)) old.replaceWith(node);
    else if (!old.isEqualNode(node)) match(old, node);
  });
}

/** @param {Node} old @param {Node} wanted */
function isSamePart(old, wanted) {
  const keyOf = (/** @type {Node} */ node) => node instanceof Element && node.getAttribute("data-key");
  return old.nodeName === wanted.nodeName && keyOf(old) === keyOf(wanted);
}

/** @param {Node} old @param {Node} wanted */
function match(old, wanted) {
  if (old instanceof Element && wanted instanceof Element) {
    matchAttributes(old, wanted);
    matchChildren(old, [...wanted.childNodes]);
  } else {
    old.nodeValue = wanted.nodeValue;
  }
}

/** As `refill`, but it changes only what differs, which is quicker to lay out. An element that stays keeps its
 * listeners, so one that has any needs a `data-key` that says what they do.
 * @param {Element} element @param {Child[]} children */
export function patch(element, ...children) {
  const nodes = children.flatMap((child) => (child ? [typeof child === "string" ? new Text(child) : child] : []));
  keepingFocus(element, () => matchChildren(element, nodes));
}

/** @type {WeakMap<Element, string>} */
const shown = new WeakMap();

/** Whether `content` differs from what was last given for this element.
 * @param {Element} element @param {unknown} content */
export function isNew(element, content) {
  const text = JSON.stringify(content);
  const differs = shown.get(element) !== text;
  shown.set(element, text);
  return differs;
}

/** Of a row of buttons. @param {Element} row @param {string | undefined} name */
export function pressOnly(row, name) {
  for (const each of row.children) setAttribute(each, "aria-pressed", String(each.getAttribute("name") === name));
}

/** @param {string} name @param {string} text */
export function download(name, text) {
  const href = URL.createObjectURL(new Blob([text], { type: "application/octet-stream" }));
  html("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

/** @param {string} text */
export const capital = (text) => text.charAt(0).toUpperCase() + text.slice(1);

/** With a true minus sign, and none on zero. @param {number} value @param {number} decimals */
export const fixed = (value, decimals) =>
  value
    .toFixed(decimals)
    .replace(/^-(?=[0.]*$)/, "")
    .replace("-", "−");
