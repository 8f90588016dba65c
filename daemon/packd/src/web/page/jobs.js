// The Jobs tab: the latest jobs, and what is on air.

import { api, html, listEntry, orderButton, path, remark, render, when } from "./dom.js";
import { jobBadge, jobDetail } from "./job.js";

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
  const [list, studios, detail] = [html("div", { class: "card list" }), html("div", { class: "stack" }), jobDetail()];
  const start = html("a", { class: "button chosen", href: "#plan" }, "New job");
  const root = html("div", { class: "split" }, html("div", { class: "stack" }, start, list), html("div", { class: "stack" }, studios, detail.root));

  async function update(cells, [wantedCell, wantedNumber]) {
    start.hidden = !cells.some(({ kind }) => kind === "jobs");
    const playing = cells.filter(({ state }) => state.schedule);
    studios.hidden = !playing.length;
    render(studios, playing.map(({ state }) => [state.schedule, state.schedule_version, state.time_zone, state.now_end, state.next_start]), () => playing.map(studio));

    const jobs = (await api("jobs")).reverse();
    const link = (job) => `#jobs/${path(job.cell, job.number)}`;
    const chosen = wantedCell ? jobs.find((job) => job.cell === wantedCell && job.number === Number(wantedNumber)) : jobs[0];
    const entry = (job) => listEntry(link(job), job === chosen, job.id, `${job.kind} · ${when(job.received_at)}`, jobBadge(job));
    const lack = wantedCell ? "That job is not among the latest." : "No jobs yet.";
    render(list, [jobs, chosen], () => [!chosen && remark(lack), ...jobs.map(entry)]);
    detail.root.hidden = !chosen;
    if (chosen) await detail.show(chosen, cells.find(({ name }) => name === chosen.cell));
  }
  return { root, pause: 500, update };
}
