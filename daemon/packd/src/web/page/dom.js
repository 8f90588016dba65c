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

const PATIENCE_MS = { read: 20000, write: 60000 };
/** Without an answer in this time, the page says that it is out of date. */
const STATE_PATIENCE_MS = 8000;

/** @param {string} route @param {BodyInit} [body] @returns {Promise<any>} */
export async function api(route, body) {
  const signal = AbortSignal.timeout(body ? PATIENCE_MS.write : route === "cells" ? STATE_PATIENCE_MS : PATIENCE_MS.read);
  // From the origin, since fetch refuses an address that has a password in it.
  const url = `${location.origin}${location.pathname}api/${route}`;
  const response = await fetch(url, body ? { method: "POST", headers: { "X-Packd": "1" }, body, signal } : { signal });
  const answer = await response.json().catch(() => ({ message: response.statusText }));
  if (!response.ok) throw Object.assign(new Error(answer.message), { status: response.status });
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
/** @param {string} time */
export const exactly = (time) => new Date(time).toLocaleString([], { dateStyle: "medium", timeStyle: "medium" });
/** @param {number} number @param {string} [unit] */
export const amount = (number, unit) => `${number.toLocaleString([], { maximumFractionDigits: Math.abs(number) < 100 ? 2 : 0 })}${unit ? ` ${unit}` : ""}`;
/** @param {number} seconds */
export function duration(seconds) {
  const [size, unit] = [[86400, "d"], [3600, "h"], [60, "min"]].find(([size]) => seconds >= 1.5 * size) ?? [1, "s"];
  return `${(Math.max(0, seconds) / size).toLocaleString([], { maximumFractionDigits: size > 60 ? 1 : 0 })} ${unit}`;
}

let clockError = 0;
/** A wall screen's own clock may be far off. @param {number} now the daemon's, in milliseconds */
export const setClock = (now) => (clockError = Date.now() - now);
/** @param {string | number} time */
export const secondsSince = (time) => (Date.now() - clockError - new Date(time).getTime()) / 1000;
/** @param {string | number} time */
export const ago = (time) => `${duration(secondsSince(time))} ago`;
export const ZONE = Intl.DateTimeFormat().resolvedOptions().timeZone;

/** @param {string} status @param {string} [words] */
export const badge = (status, words = status) => html("span", { class: `badge ${status}` }, words);
/** @param {[string, Child, string?]} figure its name, its value and a class */
export const tile = ([name, value, mood = ""]) => html("div", { class: `card ${mood}` }, html("h3", {}, name), html("b", {}, value));
/** @param {string} text */
export const remark = (text) => html("p", { class: "dim" }, text);
/** @param {string} label @param {Element} control */
export const labelled = (label, control) => html("label", {}, label, control);

/** @param {string} href @param {boolean} chosen @param {string} name @param {string} detail @param {Child} mark */
export const listEntry = (href, chosen, name, detail, mark) =>
  html("a", { href, class: chosen && "chosen", "aria-current": chosen && "true" }, html("span", { class: "grow" }, name, html("small", {}, detail)), mark);
