// The Jobs tab: a place to drop a file, and the latest jobs.

import { api, badge, html, listEntry, orderButton, path, render, when } from "./dom.js";
import { jobDetail } from "./job.js";

const CONTAINER = ["container", "Container: a size, or 20ft, 40ft, 40HC, trailer", "587x233x220"];
/** Each kind's label, and the flags that its files may need with a hint for each. */
const KINDS = {
  cargo: ["Cargo: boxes into a container", [CONTAINER]],
  "load-order": ["Loading order of a packing", [CONTAINER]],
  knapsack: ["Knapsack: rectangles into a bin", [["bin", "Bin", "250x250"]]],
  nest: ["Nest: parts on a strip or sheets", [["stock", "Width or sheet", "1000x600"], ["spacing", "Spacing", "0"], ["copies", "Copies", "1"]]],
  schedule: ["Schedule: a radio week", [["open", "Opens", "06:00"], ["close", "Closes", "24:00"]]],
  pallet: ["Pallet: boxes stacked as they come", [["container", "Pallet and load height", "1200x800x1600"]]],
  fish: ["Fish: a batch into layers", [["container", "Container", "1200x1200x1000"]]],
};

/** @param {string[]} flag */
const field = ([name, label, placeholder]) => html("label", {}, label, html("input", { name, placeholder }));

/** @param {HTMLSelectElement} cell @param {(id: string) => void} taken */
function uploadForm(cell, taken) {
  const kind = html("select", { id: "kind" }, Object.entries(KINDS).map(([value, [label]]) => html("option", { value }, label)));
  const [fields, outcome] = [html("div", { class: "row" }), html("p", { id: "outcome", role: "status" })];
  const more = html("input", { placeholder: "--method paper --set support=1" });
  const showFields = () => fields.replaceChildren(...[...KINDS[kind.value][1], ["seconds", "Seconds", ""]].map(field));
  kind.onchange = showFields;
  showFields();

  async function send(file) {
    if (!file) return;
    const query = new URLSearchParams({ file: file.name });
    for (const { name, value } of fields.querySelectorAll("input")) if (value.trim()) query.append(name, value.trim());
    for (const flag of ` ${more.value}`.split(/\s+--/).filter((flag) => flag.trim())) {
      const [, name, value] = flag.trim().match(/^([^\s=]*)[\s=]*(.*)$/);
      query.append(name, value.replace(/^(["'])(.*)\1$/, "$2"));
    }
    [outcome.className, outcome.textContent] = ["dim", `Reading ${file.name}…`];
    try {
      const { id, notes } = await api(`${path("cells", cell.value, "upload", kind.value)}?${query}`, file);
      outcome.textContent = notes.join("; ");
      taken(id);
    } catch (error) {
      [outcome.className, outcome.textContent] = ["problem", error.message];
    }
  }
  const picker = html("input", { type: "file", onchange: () => send(picker.files[0]).then(() => (picker.value = "")) });
  const hover = (over) => (event) => {
    event.preventDefault();
    drop.classList.toggle("over", over);
    if (event.type === "drop") send(event.dataTransfer.files[0]);
  };
  const listeners = { ondragover: hover(true), ondragleave: hover(false), ondrop: hover(false) };
  const drop = html("label", { class: "drop", ...listeners }, "Drop or choose a file: JSON, CSV, xlsx, SVG or DXF", picker);
  const flags = html("div", { class: "row" }, html("label", {}, "Other flags of packd solve", more));
  return html("div", { class: "card stack" }, cell, kind, fields, flags, drop, outcome);
}

/** @param {import("./main.js").Cell} cell */
function studio({ name, state }) {
  const clock = (time) => new Date(time).toLocaleString([], { weekday: "short", hour: "2-digit", minute: "2-digit", timeZone: state.time_zone });
  const words = [
    html("h3", {}, `On air from ${state.schedule}, version ${state.schedule_version} · ${state.time_zone}`),
    html("h2", {}, state.now ? `${state.now}, until ${clock(state.now_end)}` : "Free time"),
    state.next && html("p", { class: "dim" }, `Next: ${state.next}, ${clock(state.next_start)}`),
  ];
  const stop = orderButton("Take off air", name, "deactivate", {}, "Stop sending programmes to the studio?");
  return html("div", { class: "card row" }, html("div", { class: "grow" }, words), stop);
}

/** @returns {import("./main.js").View} */
export function jobsView() {
  let awaited = null;
  const [cell, list, studios] = [html("select", { "aria-label": "Cell" }), html("div", { class: "card list" }), html("div", { class: "stack" })];
  const [form, detail] = [uploadForm(cell, (id) => (awaited = id)), jobDetail()];
  const root = html("div", { class: "split" }, html("div", { class: "stack" }, form, list), html("div", { class: "stack" }, studios, detail.root));

  async function update(cells, [wantedCell, wantedNumber]) {
    const names = cells.filter(({ kind }) => kind === "jobs").map(({ name }) => name);
    render(cell, names, () => names.map((name) => html("option", { value: name }, name)));
    [form.hidden, cell.hidden] = [!names.length, names.length < 2];
    const playing = cells.filter(({ state }) => state.schedule);
    studios.hidden = !playing.length;
    render(studios, playing.map(({ state }) => [state.schedule, state.schedule_version, state.time_zone, state.now_end, state.next_start]), () => playing.map(studio));

    const jobs = (await api("jobs")).reverse();
    const link = (job) => `#jobs/${path(job.cell, job.number)}`;
    const arrived = jobs.find((job) => job.id === awaited);
    if (arrived) [location.hash, awaited] = [link(arrived), null];
    const chosen = arrived ?? jobs.find((job) => job.cell === wantedCell && job.number === Number(wantedNumber)) ?? jobs[0];
    const entry = (job) => listEntry(link(job), job === chosen, job.id, `${job.kind} · ${when(job.received_at)}`, badge(job.status));
    render(list, [jobs, chosen], () => (jobs.length ? jobs.map(entry) : html("p", { class: "dim" }, "No jobs yet.")));
    if (chosen) await detail.show(chosen, cells.find(({ name }) => name === chosen.cell));
  }
  return { root, pause: 500, update };
}
