// The Live tab: one fish or pallet cell at work.

import { api, badge, html, orderButton, path, percent, render, tile } from "./dom.js";
import { drawBelt, drawLayer, drawTrend } from "./floor.js";
import { drawBoxBelt, drawPallets } from "./pallets.js";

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
      ["Fish a minute", state.rate.toFixed(0)],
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
      ["Boxes a minute", state.rate.toFixed(0)],
    ],
    trend: "Utilisation of the latest pallets",
    drawOpen: drawPallets,
    drawBelt: drawBoxBelt,
  },
};

/** @param {{name: string, kind: keyof KINDS, status: string, hold: number}} cell */
function controls({ name, kind, status, hold }) {
  const orders = [
    status === "paused" ? ["Resume", "resume"] : ["Pause", "pause"],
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
    const line = lines.find((cell) => cell.name === wanted) ?? lines[0];
    body.hidden = !line;
    if (!line) return render(picker, null, () => html("p", { class: "dim" }, "This daemon has no fish or pallet cell. See Jobs."));
    const [{ name, state }, kind] = [line, KINDS[line.kind]];
    const entry = ([other, status]) =>
      html("a", { href: `#live/${path(other)}`, class: `button ${other === name && lines.length > 1 ? "chosen" : ""}` }, `${other}\u00a0\u00a0`, badge(status));
    const statuses = lines.map((cell) => [cell.name, cell.state.status]);
    render(picker, [name, statuses], () => statuses.map(entry));
    render(buttons, { name, kind: line.kind, status: state.status, hold: state.hold }, controls);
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
