// Building elements and calling the daemon. Text only ever enters the page as text nodes.

/** @typedef {Node | string | number | false | null | undefined} Child */

/** @param {Element} node @param {Record<string, any>} attributes @param {(Child | Child[])[]} children */
function fill(node, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (name.startsWith("on")) node.addEventListener(name.slice(2), value);
    else if (value !== false) node.setAttribute(name, value);
  }
  node.append(...children.flat().filter((child) => child || child === 0));
  return node;
}

/** @param {string} tag @param {Record<string, any>} attributes @param {...(Child | Child[])} children @returns {any} */
export const html = (tag, attributes = {}, ...children) => fill(document.createElement(tag), attributes, children);

/** @param {string} tag @param {Record<string, any>} attributes @param {...(Child | Child[])} children @returns {any} */
export const svg = (tag, attributes = {}, ...children) =>
  fill(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);

/** @type {WeakMap<Element, string>} */
const shown = new WeakMap();

/**
 * Rebuilds a box only when its data has changed, so that a button is not replaced under a finger. Says whether it did.
 * @template T @param {Element} box @param {T} data @param {(data: T) => Child | Child[]} build
 */
export function render(box, data, build) {
  const key = JSON.stringify(data);
  if (shown.get(box) === key) return false;
  shown.set(box, key);
  box.replaceChildren();
  fill(box, {}, [build(data)]);
  return true;
}

/** @param {...(string | number)} levels */
export const path = (...levels) => levels.map(encodeURIComponent).join("/");

const PATIENCE_MS = { read: 8000, write: 60000 };

/** @param {string} route @param {BodyInit} [body] @returns {Promise<any>} */
export async function api(route, body) {
  const signal = AbortSignal.timeout(body ? PATIENCE_MS.write : PATIENCE_MS.read);
  // From the origin, since fetch refuses an address that has a password in it.
  const url = `${location.origin}${location.pathname}api/${route}`;
  const response = await fetch(url, body ? { method: "POST", headers: { "X-Packd": "1" }, body, signal } : { signal });
  const answer = await response.json().catch(() => ({ message: response.statusText }));
  if (!response.ok) throw new Error(answer.message);
  return answer;
}

let noticeTimer = 0;

/** @param {string} text */
export function notify(text) {
  const notice = document.querySelector("#notice");
  [notice.textContent, notice.hidden] = [text, false];
  clearTimeout(noticeTimer);
  noticeTimer = setTimeout(() => (notice.hidden = true), 8000);
}

/**
 * A button that sends one order to a cell.
 * @param {string} label @param {string} cell @param {string} source
 * @param {object | (() => object)} order @param {string} [question] asked first
 */
export function orderButton(label, cell, source, order, question) {
  const send = async () => {
    if (question && !confirm(question)) return;
    button.disabled = true;
    const payload = JSON.stringify(typeof order === "function" ? order() : order);
    await api(path("cells", cell, "in", source), payload).catch((error) => notify(error.message));
    button.disabled = false;
  };
  const button = html("button", { onclick: send }, label);
  return button;
}

/** @param {number} share */
export const percent = (share) => `${(100 * share).toFixed(1)}%`;
/** @param {string} time */
export const when = (time) => new Date(time).toLocaleString([], { dateStyle: "medium", timeStyle: "short" });
/** @param {string} status */
export const badge = (status) => html("span", { class: `badge ${status}` }, status);
/** @param {[string, Child]} pair */
export const tile = ([name, value]) => html("div", { class: "card" }, html("h3", {}, name), html("b", {}, value));

/** @param {string} href @param {boolean} chosen @param {string} name @param {string} detail @param {Child} mark */
export const listEntry = (href, chosen, name, detail, mark) =>
  html("a", { href, class: chosen && "chosen" }, html("span", { class: "grow" }, name, html("small", {}, detail)), mark);
