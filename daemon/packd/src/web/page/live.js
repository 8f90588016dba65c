// The Live tab: one fish cell at work.

import { api, badge, html, orderButton, path, percent, render, tile } from "./dom.js";
import { drawBelt, drawLayer, drawTrend } from "./floor.js";

/** @param {{name: string, status: string}} cell */
function controls({ name, status }) {
  const order = (label, action, question) => orderButton(label, name, "operator", { action, by: "page" }, question);
  return [
    status === "paused" ? order("Resume", "resume") : order("Pause", "pause"),
    order("Close layer", "close_layer", `Salt the open layer of ${name} now?`),
    order("Close container", "close_container", `Salt the container of ${name} and take it away now?`),
    order("Clear belt", "clear_belt", `Write off every fish that ${name} is waiting for? They are not packed.`),
    order("Abandon container", "abandon_container", `Have you replaced the container of ${name} with an empty one?`),
  ];
}

/** @param {any} state @returns {[string, string][]} */
const figures = (state) => [
  ["Mean fill", percent(state.fill)],
  ["Mean overlap", percent(state.overlap)],
  ["This layer", percent(state.layer_fill)],
  ["Fish packed", state.fish_packed.toLocaleString()],
  ["Fish a minute", state.rate.toFixed(0)],
  ["Decision time", `${state.decision_ms} ms`],
];

/** @param {any[]} open */
function layers(open) {
  const figure = ({ container, layer, fish, in_doubt: inDoubt }) => {
    const caption = `${container.container} · layer ${layer} · ${fish.length} fish${inDoubt ? ` · ${inDoubt.id} in doubt` : ""}`;
    return html("figure", {}, html("figcaption", {}, caption), drawLayer(container, fish, inDoubt));
  };
  return open.length ? open.map(figure) : html("p", { class: "dim" }, "No container is open.");
}

/** @returns {import("./main.js").View} */
export function liveView() {
  const box = (classes) => html("div", { class: classes });
  const [picker, buttons, floors, tiles, belt, trend] = ["row grow", "row", "card floors", "tiles", "card", "card trend grow"].map(box);
  const body = html("div", { class: "live" }, floors, html("div", { class: "stack" }, tiles, belt, trend));
  const root = html("div", { class: "stack" }, html("div", { class: "row" }, picker, buttons), body);

  async function update(cells, [wanted]) {
    const lines = cells.filter((cell) => cell.kind === "fish");
    const line = lines.find((cell) => cell.name === wanted) ?? lines[0];
    body.hidden = !line;
    if (!line) return render(picker, null, () => html("p", { class: "dim" }, "This daemon has no fish cell. See Jobs."));
    const { name, state } = line;
    const entry = ([other, status]) =>
      html("a", { href: `#live/${path(other)}`, class: `button ${other === name && lines.length > 1 ? "chosen" : ""}` }, `${other}\u00a0\u00a0`, badge(status));
    const statuses = lines.map((cell) => [cell.name, cell.state.status]);
    render(picker, [name, statuses], () => statuses.map(entry));
    render(buttons, { name, status: state.status }, controls);
    render(tiles, figures(state), (pairs) => pairs.map(tile));

    const floor = await api(path("cells", name, "floor"));
    document.body.classList.toggle("stopped", state.status === "fault");
    render(floors, floor.open, layers);
    render(belt, [floor.belt, state.queue, state.conveyor, state.waits_for], () => [
      html("h3", {}, `Belt · ${state.queue} waiting · conveyor ${state.conveyor}${state.waits_for && ` · waits for: ${state.waits_for}`}`),
      drawBelt(floor.belt),
    ]);
    render(trend, floor.trend, (latest) => [html("h3", {}, "Fill of the latest layers"), drawTrend([...latest].reverse())]);
  }
  return { root, pause: 200, update };
}
