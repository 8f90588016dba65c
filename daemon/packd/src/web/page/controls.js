// Controls that each edit one field of an object in place, and a table of them for a list.

import { html, labelled, remark, svg } from "./dom.js";

/** @typedef {import("./kinds.js").Control} Control @typedef {{length?: string, mass?: string}} Units */

const PAGE_ROWS = 50;
const ANY_SIDE = ["length", "width", "height"];

const get = (object, field) => field.split(".").reduce((inner, name) => inner?.[name], object) ?? undefined;

/** Without a value, it removes the field and whatever that leaves empty. @param {any} object @param {string[]} names @param {any} value */
function set(object, [name, ...rest], value) {
  if (rest.length) {
    object[name] ??= /^\d+$/.test(rest[0]) ? [] : {};
    set(object[name], rest, value);
    value = Object.keys(object[name]).length ? object[name] : undefined;
  }
  if (value === undefined) delete object[name];
  else object[name] = value;
}

/** What is no plain number goes to the daemon as it was typed, to be read or refused there. @param {string} text */
const numberOf = (text) => (Number.isFinite(Number(text)) ? Number(text) : text);
const NUMBER = [String, numberOf];
/** For each type that is typed: how a value is shown, and how text is read. */
const TYPED = {
  text: [String, String],
  number: NUMBER,
  length: NUMBER,
  mass: NUMBER,
  share: [(share) => String(Number((100 * share).toFixed(6))), (text) => (Number.isFinite(Number(text.replace(",", "."))) ? Number(text.replace(",", ".")) / 100 : text)],
  names: [(names) => [names].flat().join(", "), (text) => text.split(",").map((name) => name.trim())],
};

/** @param {{outline: number[][], holes?: number[][][]}} part */
function thumbnail({ outline, holes }) {
  if (!Array.isArray(outline)) return "";
  const span = (axis) => outline.reduce(([low, high], point) => [Math.min(low, point[axis]), Math.max(high, point[axis])], [Infinity, -Infinity]);
  const [[left, right], [bottom, top]] = [span(0), span(1)];
  const size = [right - left, top - bottom].map((side) => Number(side.toFixed(1))).join(" × ");
  const rings = [outline, ...(holes ?? [])].map((ring) => `M${ring.map(([x, y]) => `${x},${-y}`).join("L")}Z`);
  const picture = svg("svg", { viewBox: `${left} ${-top} ${right - left} ${top - bottom}`, "aria-hidden": true }, svg("path", { d: rings.join("") }));
  return html("span", { class: "thumbnail" }, picture, size);
}

/** @param {any} object @param {Control} control @param {() => void} [changed] */
export function input(object, [, field, type, absent], changed) {
  const value = get(object, field);
  const store = (given) => {
    set(object, field.split("."), given);
    changed?.();
  };
  if (type === "outline") return thumbnail(object);
  if (typeof type === "object") {
    // A value that no choice has, as from a file, is kept.
    const shown = JSON.stringify(value ?? absent);
    const choices = Object.entries(type).some(([, own]) => JSON.stringify(own) === shown) ? type : { ...type, [shown]: value };
    const options = Object.entries(choices).map(([label, own]) => html("option", { selected: JSON.stringify(own) === shown }, label));
    return html("select", { name: field, onchange: ({ target }) => store(choices[target.value]) }, options);
  }
  if (type === "flag") return html("input", { name: field, type: "checkbox", checked: Boolean(value ?? absent), onchange: ({ target }) => store(target.checked) });
  if (type === "upright") {
    const checked = value === undefined || String(value) === "height";
    return html("input", { name: field, type: "checkbox", checked, onchange: ({ target }) => store(target.checked ? undefined : ANY_SIDE) });
  }
  const [show, read] = TYPED[type];
  const attributes = { name: field, value: value === undefined ? "" : show(value), placeholder: absent ?? "", class: type, inputmode: ["text", "names"].includes(type) ? "text" : "decimal" };
  return html("input", { ...attributes, onchange: ({ target }) => store(target.value.trim() ? read(target.value.trim()) : undefined) });
}

/** @param {Control} control @param {Units} units */
function title([label, , type], units) {
  const unit = type === "share" ? "%" : typeof type === "string" && units[type];
  return unit ? `${label} (${unit})` : label;
}

/** @param {any} object @param {Control[]} controls @param {Units} units @param {() => void} [changed] */
export const form = (object, controls, units, changed) =>
  controls.map((control) =>
    control[2] === "flag" ? html("label", { class: "check" }, input(object, control, changed), control[0]) : labelled(title(control, units), input(object, control, changed)),
  );

/** @param {any[]} rows @param {Control[]} controls @param {Units} units */
export function editableList(rows, controls, units) {
  const root = html("div", { class: "stack" });
  const canAdd = !controls.some(([, , type]) => type === "outline");
  const button = (label, onclick, more = {}) => html("button", { type: "button", class: "quiet", onclick, ...more }, label);

  function show(first) {
    const line = (row, offset) => {
      const number = first + offset + 1;
      const cell = (control) => {
        const element = input(row, control);
        if (element.name) element.ariaLabel = `${control[0]}, row ${number}`;
        return html("td", {}, element);
      };
      const remove = () => {
        rows.splice(number - 1, 1);
        show(first < rows.length ? first : Math.max(0, first - PAGE_ROWS));
        root.querySelector(".add")?.focus();
      };
      return html("tr", {}, html("th", { scope: "row" }, number), controls.map(cell), html("td", {}, button("×", remove, { "aria-label": `Remove row ${number}` })));
    };
    const add = () => {
      rows.push({});
      show(Math.floor((rows.length - 1) / PAGE_ROWS) * PAGE_ROWS);
      root.querySelector("tbody tr:last-child input").focus();
    };
    const [last, headings] = [Math.min(rows.length, first + PAGE_ROWS), ["Row", ...controls.map((control) => title(control, units)), ""]];
    const grid = html("table", { class: "edit" }, html("thead", {}, html("tr", {}, headings.map((name) => html("th", { scope: "col" }, name)))), html("tbody", {}, rows.slice(first, last).map(line)));
    const pages = rows.length > PAGE_ROWS && [
      button("Previous", () => show(first - PAGE_ROWS), { disabled: !first }),
      button("Next", () => show(last), { disabled: last === rows.length }),
      remark(`Rows ${first + 1} to ${last} of ${rows.length}`),
    ];
    root.replaceChildren(rows.length ? html("div", { class: "scroll" }, grid) : remark(canAdd ? "Choose a file, or add rows here." : "Choose a drawing."));
    root.append(html("div", { class: "row" }, canAdd && button("Add a row", add, { class: "quiet add" }), pages));
  }
  show(0);
  return root;
}
