// The Reports tab: how a shift went, and where a lot or a fish went.

import { ZONE, amount, api, badge, duration, exactly, html, labelled, path, percent, remark, render, when } from "./dom.js";
import { reportHeading, reportRoute, table } from "./table.js";

const HOURS = [["00:00", "00:00", "Whole day"], ["06:00", "14:00"], ["14:00", "22:00"], ["22:00", "06:00"]];
/** A period that has not ended is read again this often. */
const FRESH_MS = 15000;
const SHOWN_ROWS = 500;

/** As an input has it, on the viewer's clock. @param {Date} time */
const dateOf = (time) => new Date(time.getTime() - 60000 * time.getTimezoneOffset()).toISOString().slice(0, 10);
/** @param {string} date @param {number} days */
const later = (date, days) => new Date(Date.parse(date) + days * 86400000).toISOString().slice(0, 10);
const orDash = (value, show) => (value === null ? "–" : show(value));

/** @type {import("./table.js").Column[]} */
const SHIFT = [
  ["Line", (row) => row.cell],
  ["Items", (row) => amount(row.items), "number"],
  ["Mass", (row) => orDash(row.mass, (mass) => amount(mass, "kg")), "number"],
  ["Fill", (row) => orDash(row.fill, percent), "number"],
  ["Containers", (row) => amount(row.containers), "number"],
  ["Missed", (row) => (row.missed ? `${amount(row.missed)} (${row.missed_as})` : 0), "number"],
  ["Stops", (row) => row.stops, "number"],
  ["Stopped for", (row) => duration(60 * row.stopped_minutes), "number"],
];
/** @type {import("./table.js").Column[]} */
const STOPS = [
  ["Began", (row) => exactly(row.began_at), "time"],
  ["Line", (row) => row.cell],
  ["Kind", (row) => badge(row.kind)],
  ["Length", (row) => duration(((row.ended_at ? Date.parse(row.ended_at) : Date.now()) - Date.parse(row.began_at)) / 1000), "number"],
  ["Cause", (row) => row.cause],
  ["Cleared by", (row) => (!row.ended_at ? "Still stopped" : row.cleared_by ? `${row.cleared_by}${row.cleared_with ? `, with ${row.cleared_with}` : ""}` : "A fault followed")],
];
/** @type {import("./table.js").Column[]} */
const TRACE = [
  ["Container", (row) => html("a", { class: "link", href: `#history/${path(row.container)}` }, row.container)],
  ["Tub", (row) => row.tub],
  ["Holds", (row) => (row.found === "lot" ? `${amount(row.items)} fish of this lot` : `This ${row.found}${row.layer ? `, in layer ${row.layer}` : ""}`)],
  ["Lot", (row) => row.lot],
  ["Mass", (row) => orDash(row.mass, (mass) => amount(mass, "kg")), "number"],
  ["Packed", (row) => (row.first_at === row.last_at ? exactly(row.last_at) : `${when(row.first_at)} to ${when(row.last_at)}`)],
];

/** @param {import("./table.js").Column[]} columns @param {{rows: any[], is_cut: boolean}} report @param {string} empty */
const shortened = (columns, { rows, is_cut: isCut }, empty) => [
  table(columns, rows.slice(0, SHOWN_ROWS), empty),
  rows.length > SHOWN_ROWS && remark(`These are the first ${SHOWN_ROWS} of ${isCut ? "over " : ""}${amount(rows.length)}. The CSV has ${isCut ? "more" : "all"}.`),
];

/** One line's items in each hour or day. @param {string} cell @param {{began_at: string, items: number}[]} parts */
function bars(cell, parts) {
  const byDay = parts.length > 1 && Date.parse(parts[1].began_at) - Date.parse(parts[0].began_at) > 3600000;
  const name = ({ began_at }) => new Date(began_at).toLocaleString([], byDay ? { month: "short", day: "numeric" } : { hour: "2-digit", minute: "2-digit" });
  const most = Math.max(...parts.map(({ items }) => items));
  const bar = (part) => {
    const element = html("i", { title: `${name(part)}: ${amount(part.items)}` });
    element.style.height = `${(100 * part.items) / (most || 1)}%`;
    return element;
  };
  const caption = `${cell} · items ${byDay ? "a day" : "an hour"}, at most ${amount(most)}`;
  const marks = [...new Set([0, 0.25, 0.5, 0.75].map((share) => parts[Math.floor(share * parts.length)]))];
  return html(
    "figure",
    { class: "bars", role: "img", "aria-label": caption },
    html("figcaption", {}, caption),
    html("div", {}, parts.map(bar)),
    html("footer", {}, marks.map((part) => html("span", {}, name(part)))),
  );
}

function shiftReport() {
  const today = () => dateOf(new Date());
  const [from, to] = ["from", "to"].map((id) => html("input", { id, type: "datetime-local", onchange: () => load() }));
  const result = html("div", { class: "stack", id: "shift" });
  let [hours, asked, readAt] = [HOURS[0], "", 0];

  function choose(date, [start, end] = hours) {
    hours = [start, end];
    [from.value, to.value] = [`${date}T${start}`, `${later(date, end <= start ? 1 : 0)}T${end}`];
    load();
  }
  async function load() {
    const query = { from: from.value, to: to.value };
    const own = (asked = JSON.stringify(query));
    readAt = Date.now();
    try {
      if (!query.from || !query.to) throw new Error("Give both a start and an end.");
      const [shift, output, stops] = await Promise.all(["shift", "output", "stops"].map((name) => api(reportRoute(name, query))));
      const working = shift.rows.filter(({ items }) => items).map(({ cell }) => bars(cell, output.rows.filter((row) => row.cell === cell)));
      if (own !== asked) return;
      render(result, [query, shift, stops], () => [
        html("section", { class: "card stack" }, reportHeading("Totals", "shift", query), table(SHIFT, shift.rows, "This daemon has no fish or pallet cell.")),
        working.length > 0 && html("section", { class: "card stack" }, reportHeading("Output", "output", query), html("div", { class: "cards" }, working)),
        html("section", { class: "card stack" }, reportHeading("Stops", "stops", query), shortened(STOPS, stops, "No cell stopped in this period.")),
      ]);
    } catch (error) {
      if (own === asked) render(result, error.message, (text) => html("p", { class: "problem", role: "alert" }, text.replaceAll("--", "")));
    }
  }
  const button = (label, onclick) => html("button", { onclick }, label);
  const days = [button("Today", () => choose(today())), button("Yesterday", () => choose(later(today(), -1)))];
  const shifts = HOURS.map(([start, end, label = `${start}–${end}`]) => button(label, () => choose(from.value.slice(0, 10) || today(), [start, end])));
  const form = html(
    "div",
    { class: "card row bottom" },
    labelled("From", from),
    labelled(`To (${ZONE})`, to),
    html("div", { class: "row", role: "group", "aria-label": "Day" }, days),
    html("div", { class: "row", role: "group", "aria-label": "Hours" }, shifts),
  );
  async function refresh() {
    if (!asked) choose(today());
    else if (new Date(to.value) > readAt && Date.now() - readAt > FRESH_MS) await load();
  }
  return { root: html("div", { class: "stack" }, form, result), refresh };
}

function traceReport() {
  const [text, result] = [html("input", { id: "find", type: "search", required: true }), html("div", { class: "stack", id: "trace", "aria-live": "polite" })];
  async function find(event) {
    event.preventDefault();
    const query = { find: text.value };
    const shown = await api(reportRoute("trace", query)).then(
      (found) => [reportHeading(`Containers that hold ${query.find}`, "trace", query), ...shortened(TRACE, found, "No container holds a lot, fish or box of exactly that name.")],
      (error) => [html("p", { class: "problem" }, error.message)],
    );
    result.replaceChildren(...shown.filter(Boolean));
  }
  const form = html("form", { class: "row bottom", onsubmit: find }, labelled("Which containers hold this lot, fish or box?", text), html("button", {}, "Find"));
  return html("section", { class: "card stack" }, form, result);
}

/** @returns {import("./main.js").View} */
export function reportsView() {
  const shift = shiftReport();
  return { root: html("div", { class: "stack" }, traceReport(), shift.root), pause: 2000, update: shift.refresh };
}
