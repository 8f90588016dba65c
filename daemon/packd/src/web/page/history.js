// The History tab: any container layer by layer, and any pallet box by box.

import { api, badge, html, labelled, listEntry, path, percent, remark, render, tile, when } from "./dom.js";
import { drawLayer } from "./floor.js";
import { loadViewer } from "./load.js";

const LISTED = 100;

/** @param {any} container @param {(string | false)[]} facts */
function heading({ container: name, opened_at, closed_at, abandoned }, facts = []) {
  const report = { class: "button", href: `api/${path("containers", name, "report.csv")}`, download: `${name}.csv` };
  const times = `Opened ${when(opened_at)}${closed_at ? `, closed ${when(closed_at)}` : ""}`;
  const words = [times, ...facts, abandoned && "Abandoned: it may hold more than this"].filter(Boolean).join(" · ");
  return html("div", { class: "row" }, html("div", { class: "grow" }, html("h2", {}, name), html("p", { class: "dim" }, words)), html("a", report, "Report as CSV"));
}

/** @param {{pallet: any, boxes: any[]}} loaded */
function palletDetails({ pallet, boxes }) {
  const figures = [["Boxes", pallet.count], ["Utilisation", percent(pallet.utilisation)], ["Height", `${pallet.height} mm`]];
  if (pallet.mass !== null) figures.push(["Mass", `${pallet.mass.toFixed(1)} kg`]);
  const viewer = loadViewer({ containers: [{ ...pallet, height: pallet.max_height }], boxes: boxes.map((box) => ({ ...box, container: undefined })) });
  return [heading(pallet), html("div", { class: "tiles" }, figures.map(tile)), html("div", { class: "card" }, viewer)];
}

/** @param {Event} event */
function enlarge(event) {
  event.preventDefault();
  event.currentTarget.classList.toggle("large");
}

/** The UTC times at which a day on the viewer's clock starts and ends. @param {string} date */
function dayOf(date) {
  const [start, end] = [0, 1].map(() => new Date(`${date}T00:00`));
  end.setDate(end.getDate() + 1);
  return { from: start.toISOString(), to: end.toISOString() };
}

/** @param {{container: any, layers: any[], fish: any[]}} contents */
function details({ container, layers, fish }) {
  const figure = (number) => {
    const [held, salted] = [fish.filter((one) => one.layer === number), layers.find((layer) => layer.layer === number)];
    const words = salted ? `${percent(salted.fill)} fill, ${percent(salted.overlap)} overlap` : "open";
    return html(
      "figure",
      { tabindex: 0, role: "button", "aria-label": `Enlarge layer ${number}`, onclick: enlarge, onkeydown: (event) => [" ", "Enter"].includes(event.key) && enlarge(event) },
      drawLayer(container, held),
      html("figcaption", {}, html("b", {}, `Layer ${number} · ${held.length} fish`), html("br"), words),
    );
  };
  const figures = [
    ["Fish", fish.length],
    ["Salted layers", container.layers],
    ["Fill", percent(container.fill)],
    ["Overlap", percent(container.overlap)],
    ["Salt", `${container.salt_grams / 1000} kg`],
    ...(container.mass === null ? [] : [["Mass", `${container.mass.toFixed(1)} kg`]]),
  ];
  const lots = [...new Set(fish.map((one) => one.lot).filter(Boolean))].join(", ");
  return [
    heading(container, [container.tub && `Tub ${container.tub}`, lots && `Lot ${lots}`]),
    html("div", { class: "tiles" }, figures.map(tile)),
    html("div", { class: "card layers" }, [...new Set(fish.map((one) => one.layer))].map(figure)),
  ];
}

/** @returns {import("./main.js").View} */
export function historyView() {
  const search = html("input", { type: "search", id: "search" });
  const day = html("input", { type: "date", id: "day" });
  const filters = html("div", { class: "row" }, labelled("Name or tub", search), labelled("In use on", day));
  const [list, detail] = [html("div", { class: "card list" }), html("div", { class: "stack" })];
  const root = html("div", { class: "split" }, html("div", { class: "stack" }, filters, list), detail);

  async function update(_, [wanted]) {
    // A date in the search box would be compared with UTC.
    const typed = /^\d{4}-\d\d-\d\d$/.test(search.value.trim()) && !Number.isNaN(Date.parse(search.value.trim())) && search.value.trim();
    const date = typed || day.value;
    const query = new URLSearchParams({ search: typed ? "" : search.value, ...(date && dayOf(date)) });
    const found = await Promise.all(["containers", "pallets"].map((kind) => api(`${kind}?${query}`)));
    const rank = (one) => `${Number(one.container === search.value.trim())}${one.opened_at}`;
    const containers = found.flat().sort((a, b) => rank(b).localeCompare(rank(a)));
    const chosen = wanted ?? containers[0]?.container;
    const entry = ({ container: name, opened_at, closed_at, count, fill, utilisation }) =>
      listEntry(`#history/${path(name)}`, name === chosen, name, `${when(opened_at)} · ${count} ${fill === undefined ? "boxes" : "fish"} · ${percent(fill ?? utilisation)}`, !closed_at && badge("open"));
    render(list, [containers, chosen], () => [
      ...containers.map(entry),
      !containers.length && remark("No containers."),
      found.some((all) => all.length >= LISTED) && remark(`Only the latest ${LISTED} are listed. Search for others.`),
    ]);
    detail.hidden = !chosen;
    if (chosen) render(detail, await api(path("containers", chosen)), (held) => (held.pallet ? palletDetails : details)(held));
  }
  return { root, pause: 1000, update };
}
