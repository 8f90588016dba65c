// A table of rows, and a card around one.

import { ZONE, html, remark } from "./dom.js";

/** @typedef {[string, (row: any) => any, string?]} Column its heading, its cell, and a class */

/** On a phone each row becomes a block, in which every cell shows its heading. @param {Column[]} columns @param {any[]} rows @param {string} empty */
export function table(columns, rows, empty) {
  if (!rows.length) return remark(empty);
  const heading = ([name, , style = ""]) => html("th", { scope: "col", class: style }, name);
  const line = (row) => html("tr", {}, columns.map(([name, cell, style = ""]) => html("td", { class: style, "data-name": name }, cell(row))));
  return html("div", { class: "scroll", tabindex: 0 }, html("table", { class: "rows" }, html("thead", {}, html("tr", {}, columns.map(heading))), html("tbody", {}, rows.map(line))));
}

/** @param {string} name of the report @param {Record<string, string>} query */
export const reportRoute = (name, query = {}) => `reports/${name}?${new URLSearchParams({ ...query, zone: ZONE })}`;

/** A heading, with the report's download beside it. @param {string} title @param {string} name @param {Record<string, string>} [query] */
export function reportHeading(title, name, query) {
  const link = { class: "button quiet", href: `api/${reportRoute(`${name}.csv`, query)}`, download: `${name}.csv`, "aria-label": `${title} as CSV` };
  return html("div", { class: "row" }, html("h2", { class: "grow" }, title), html("a", link, "CSV"));
}
