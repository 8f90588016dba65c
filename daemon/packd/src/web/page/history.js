// The History tab: any container, layer by layer.

import { api, badge, html, listEntry, path, percent, render, tile, when } from "./dom.js";
import { drawLayer } from "./floor.js";

/** @param {{container: any, layers: any[], fish: any[]}} contents */
function details({ container, layers, fish }) {
  const name = container.container;
  const figure = (number) => {
    const [held, salted] = [fish.filter((one) => one.layer === number), layers.find((layer) => layer.layer === number)];
    const words = salted ? `${percent(salted.fill)} fill, ${percent(salted.overlap)} overlap` : "open";
    return html(
      "figure",
      { onclick: (event) => event.currentTarget.classList.toggle("large") },
      drawLayer(container, held),
      html("figcaption", {}, html("b", {}, `Layer ${number} · ${held.length} fish`), html("br"), words),
    );
  };
  const report = { class: "button", href: `api/${path("containers", name, "report.csv")}`, download: `${name}.csv` };
  const figures = [
    ["Fish", fish.length],
    ["Salted layers", container.layers],
    ["Fill", percent(container.fill)],
    ["Overlap", percent(container.overlap)],
    ["Salt", `${container.salt_grams / 1000} kg`],
    ...(container.mass === null ? [] : [["Mass", `${container.mass.toFixed(1)} kg`]]),
  ];
  const lots = [...new Set(fish.map((one) => one.lot).filter(Boolean))].join(", ");
  const facts = [container.tub && `Tub ${container.tub}`, lots && `Lot ${lots}`, container.abandoned && "Abandoned: it may hold more than this"];
  const times = `Opened ${when(container.opened_at)}${container.closed_at ? `, closed ${when(container.closed_at)}` : ""}`;
  return [
    html("div", { class: "row" }, html("div", { class: "grow" }, html("h2", {}, name), html("p", { class: "dim" }, [times, ...facts].filter(Boolean).join(" · "))), html("a", report, "Report as CSV")),
    html("div", { class: "tiles" }, figures.map(tile)),
    html("div", { class: "card layers" }, [...new Set(fish.map((one) => one.layer))].map(figure)),
  ];
}

/** @returns {import("./main.js").View} */
export function historyView() {
  const search = html("input", { type: "search", placeholder: "Name, tub, or date as 2026-01-31", "aria-label": "Search" });
  const [list, detail] = [html("div", { class: "card list" }), html("div", { class: "stack" })];
  const root = html("div", { class: "split" }, html("div", { class: "stack" }, search, list), detail);

  async function update(_, [wanted]) {
    const containers = await api(`containers?search=${path(search.value)}`);
    const chosen = wanted ?? containers[0]?.container;
    const entry = ({ container: name, opened_at, closed_at, count, fill }) =>
      listEntry(`#history/${path(name)}`, name === chosen, name, `${when(opened_at)} · ${count} fish · ${percent(fill)}`, !closed_at && badge("open"));
    render(list, [containers, chosen], () => (containers.length ? containers.map(entry) : html("p", { class: "dim" }, "No containers.")));
    if (chosen) render(detail, await api(path("containers", chosen)), details);
  }
  return { root, pause: 1000, update };
}
