// Making the page's elements. A string child always becomes a text node, never markup.

/** @typedef {Node | string | null | undefined | false} Child */

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Partial<HTMLElementTagNameMap[Tag]>} properties
 * @param {...Child} children
 */
export function make(tag, properties = {}, ...children) {
  const element = Object.assign(document.createElement(tag), properties);
  for (const child of children) if (child) element.append(child);
  return /** @type {HTMLElementTagNameMap[Tag]} */ (element);
}

/**
 * Gives an element these children by changing those it has, so that focus, half-typed text and a
 * click in progress survive a redraw.
 * @param {Element} parent @param {Node[]} children
 */
export function patch(parent, children) {
  while (parent.childNodes.length > children.length) parent.lastChild?.remove();
  children.forEach((fresh, place) => {
    const old = parent.childNodes[place];
    if (!old) parent.append(fresh);
    else if (old.nodeName !== fresh.nodeName) old.replaceWith(fresh);
    else if (old instanceof HTMLElement && fresh instanceof HTMLElement) {
      for (const name of old.getAttributeNames())
        if (!fresh.hasAttribute(name)) old.removeAttribute(name);
      for (const { name, value } of fresh.attributes) {
        if (old.getAttribute(name) !== value) old.setAttribute(name, value);
      }
      old.onclick = fresh.onclick;
      old.onsubmit = fresh.onsubmit;
      patch(old, [...fresh.childNodes]);
    } else if (old.nodeValue !== fresh.nodeValue) old.nodeValue = fresh.nodeValue;
  });
}

/** A label with its value. @param {Child} label @param {Child} [value] */
export function row(label, value) {
  return make(
    "div",
    { className: "row" },
    make("span", {}, label),
    value ? make("span", {}, value) : null,
  );
}

/** Rows under a heading; nothing if there are none. @param {string} title @param {Node[]} rows */
export function group(title, rows) {
  const properties = { role: "group", ariaLabel: title, hidden: rows.length === 0 };
  return make("div", properties, make("h3", {}, title), ...rows);
}

/** An element of `index.html`. @param {string} id */
export function byId(id) {
  const element = document.getElementById(id);
  if (!element) throw new Error(`the page has no element '${id}'`);
  return element;
}

/** @param {string} id */
export const inputById = (id) => /** @type {HTMLInputElement} */ (byId(id));

/** @param {string} text */
export const muted = (text) => make("span", { className: "muted" }, text);

/** @param {string} text @param {string} title @param {() => void} onclick */
export function quietButton(text, title, onclick) {
  return make(
    "button",
    { type: "button", className: "quiet", title, ariaLabel: title, onclick },
    text,
  );
}

/**
 * Shows a line above the panes in place of the last on that subject; no text takes it away.
 * @param {string} subject @param {string | null | undefined} text @param {boolean} isError
 */
export function notify(subject, text, isError = false) {
  const id = `notice-${subject}`;
  const old = document.getElementById(id);
  if (old?.textContent === text) return;
  old?.remove();
  if (text) byId("notices").append(make("p", { id, className: isError ? "error" : "" }, text));
}

/** A figure to six significant digits, or a whole number in full. @param {number} value */
export function figure(value) {
  return String(Number.isInteger(value) ? value : Number(value.toPrecision(6)));
}

/** @param {number} count @param {string} noun */
export function counted(count, noun) {
  return `${count.toLocaleString("en-GB")} ${noun}${count === 1 ? "" : "s"}`;
}
