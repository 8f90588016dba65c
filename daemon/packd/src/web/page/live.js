// The Live tab: one fish or pallet cell at work.

import { api, badge, html, orderButton, path, percent, remark, render, secondsSince, tile } from "./dom.js";
import { drawBelt, drawLayer, drawTrend } from "./floor.js";
import { drawBoxBelt, drawPallets } from "./pallets.js";

/** The state's rate is that of the last items, however long ago they came. It falls here as the line waits. @param {any} state */
export const rateOf = ({ rate, placed_at: last }) => Math.min(rate, (3 * 60) / Math.max(0.01, secondsSince(last))) * Number(secondsSince(last) < 120);

/** A fault would hide a pause. @param {{status: string, paused?: number}} state */
export const statusBadges = ({ status, paused }) => [badge(status), paused > 0 && status !== "paused" && badge("paused")];

/** @param {{open: any[]}} floor */
const drawLayers = ({ open }) =>
  open.map(({ container, layer, fish, in_doubt: inDoubt }) => {
    const caption = `${container.container} · layer ${layer} · ${fish.length} fish${inDoubt ? ` · ${inDoubt.id} in doubt` : ""}`;
    return html("figure", {}, html("figcaption", {}, caption), drawLayer(container, fish, inDoubt));
  });

/** What differs between the kinds of live cell. A closing is its label, its action and its question. */
const KINDS = {
  fish: {
    closings: (name) => [
      ["Close layer", "close_layer", `Salt the open layer of ${name} now?`],
      ["Close container", "close_container", `Salt the container of ${name} and take it away now?`],
    ],
    figures: (state) => [
      ["Mean fill", percent(state.fill)],
      ["Mean overlap", percent(state.overlap)],
      ["This layer", percent(state.layer_fill)],
      ["Fish packed", state.fish_packed.toLocaleString()],
      ["Fish a minute", rateOf(state).toFixed(0)],
    ],
    trend: "Fill of the latest layers",
    drawOpen: drawLayers,
    drawBelt,
  },
  pallet: {
    closings: (name) => [["Change pallet", "close_container", `Take the open pallets of ${name} away now?`]],
    figures: (state) => [
      ["Mean utilisation", percent(state.utilisation)],
      ["Load height", `${Math.round(state.container_height)} mm`],
      ["Load mass", `${state.container_mass.toFixed(0)} kg`],
      ["Boxes packed", state.boxes_packed.toLocaleString()],
      ["Boxes a minute", rateOf(state).toFixed(0)],
    ],
    trend: "Utilisation of the latest pallets",
    drawOpen: drawPallets,
    drawBelt: drawBoxBelt,
  },
};

/** @param {{name: string, kind: keyof KINDS, status: string, paused: number, hold: number}} cell */
function controls({ name, kind, status, paused, hold }) {
  const orders = [
    // A fault is answered on its banner.
    ...(status === "paused" ? [["Resume", "resume"]] : paused ? [] : [["Pause", "pause"]]),
    ...KINDS[kind].closings(name),
    ["Clear belt", "clear_belt", `Write off every item that ${name} is waiting for? They are not packed.`],
    ["Abandon container", "abandon_container", `Have you replaced the container of ${name} with an empty one?`],
  ];
  return orders.map(([label, action, question]) => orderButton(label, name, "operator", { action, by: "page", ...(action === "resume" && { hold }) }, question));
}

/** @returns {import("./main.js").View} */
export function liveView() {
  const box = (classes) => html("div", { class: classes });
  const [picker, buttons, floors, tiles, belt, trend] = ["row grow", "row", "card floors", "tiles", "card", "card trend grow"].map(box);
  const body = html("div", { class: "live" }, floors, html("div", { class: "stack" }, tiles, belt, trend));
  const root = html("div", { class: "stack" }, html("div", { class: "row" }, picker, buttons), body);

  async function update(cells, [wanted]) {
    const lines = cells.filter((cell) => Object.hasOwn(KINDS, cell.kind));
    const line = wanted ? lines.find((cell) => cell.name === wanted) : lines[0];
    body.hidden = buttons.hidden = !line;
    const entry = ({ name, ...state }) => {
      const isChosen = name === line?.name && lines.length > 1;
      return html("a", { href: `#live/${path(name)}`, class: `button ${isChosen ? "chosen" : ""}`, "aria-current": isChosen && "true" }, name, statusBadges(state));
    };
    const statuses = lines.map(({ name, state: { status, paused } }) => ({ name, status, paused }));
    const lack = wanted ? html("p", { class: "problem", role: "alert" }, `This daemon has no fish or pallet cell called “${wanted}”.`) : remark("This daemon has no fish or pallet cell. See Jobs.");
    render(picker, [wanted, statuses], () => [!line && lack, ...statuses.map(entry)]);
    if (!line) return;
    const [{ name, state }, kind] = [line, KINDS[line.kind]];
    render(buttons, { name, kind: line.kind, status: state.status, paused: state.paused, hold: state.hold }, controls);
    render(tiles, [...kind.figures(state), ["Decision time", `${state.decision_ms} ms`]], (pairs) => pairs.map(tile));

    const floor = await api(path("cells", name, "floor"));
    document.body.classList.toggle("stopped", state.status === "fault");
    render(floors, [floor.open, floor.in_doubt], () => (floor.open.length ? kind.drawOpen(floor) : html("p", { class: "dim" }, "No container is open.")));
    render(belt, [floor.belt, state.queue, state.conveyor, state.waits_for], () => [
      html("h3", {}, `Belt · ${state.queue} waiting · conveyor ${state.conveyor}${state.waits_for && ` · waits for: ${state.waits_for}`}`),
      kind.drawBelt(floor.belt),
    ]);
    render(trend, [kind.trend, floor.trend], () => [html("h3", {}, kind.trend), drawTrend([...floor.trend].reverse())]);
  }
  return { root, pause: 200, update };
}
