// The Live tab: one fish or pallet cell at work.

import { api, badge, html, notify, orderButton, path, percent, remark, render, secondsSince, tile } from "./dom.js";
import { openContainers } from "./alarms.js";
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

/** What differs between the kinds of live cell. A closing is its label, its order and its question. */
const KINDS = {
  fish: {
    closings: (container, layer) => [
      ["Close layer", { action: "close_layer", layer }, `Salt layer ${layer} of ${container} now?`],
      ["Close container", { action: "close_container" }, `Salt ${container} and take it away now?`],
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
    closings: (container) => [["Change pallet", { action: "close_container" }, `Take ${container} away now?`]],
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

const PAUSE_AGAIN_MS = 1000;
const pauseButton = document.querySelector("#pause");

/** Tries until packd has it, since a pause does no harm however late or often it comes. @param {string} name */
async function pause(name) {
  try {
    await api(path("cells", name, "in", "operator"), JSON.stringify({ action: "pause", by: "page" }));
  } catch (error) {
    const isRefused = error.status < 500;
    notify(`${name} is not paused: ${error.message}.${isRefused ? "" : " Trying again."}`);
    if (!isRefused) setTimeout(pause, PAUSE_AGAIN_MS, name);
  }
}

/** The button stands above the banners and is never redrawn, so no change can move it from under a finger. @param {string | undefined} name */
export function offerPause(name) {
  [pauseButton.hidden, pauseButton.onclick] = [!name, () => pause(name)];
}

/**
 * Each order names what the person sees, and is refused if that has gone.
 * @param {{name: string, kind: keyof KINDS, status: string, hold: number, open: {container: string, layer?: number}[]}} cell
 */
function controls({ name, kind, status, hold, open }) {
  const ofContainer = ({ container, layer }) =>
    [
      ...KINDS[kind].closings(container, layer),
      ["Abandon container", { action: "abandon_container" }, `Have you replaced ${container} with an empty one?`],
    ].map(([label, order, question]) => [open.length > 1 ? `${label} ${container}` : label, { ...order, container }, question]);
  const orders = [
    // A fault is answered on its banner.
    ...(status === "paused" ? [["Resume", { action: "resume", hold }]] : []),
    ["Clear belt", { action: "clear_belt", hold }, `Write off every item that ${name} is waiting for? They are not packed.`],
    ...open.flatMap(ofContainer),
  ];
  return orders.map(([label, order, question]) => orderButton(label, name, "operator", { ...order, by: "page" }, question));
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
    offerPause(line?.name);
    if (!line) return;
    const [{ name, state }, kind] = [line, KINDS[line.kind]];
    render(tiles, [...kind.figures(state), ["Decision time", `${state.decision_ms} ms`]], (pairs) => pairs.map(tile));

    const floor = await api(path("cells", name, "floor"));
    const layerOf = (container) => floor.open.find((shown) => shown.container?.container === container)?.layer;
    const open = openContainers(state).map((container) => ({ container, layer: layerOf(container) }));
    render(buttons, { name, kind: line.kind, status: state.status, hold: state.hold, open }, controls);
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
