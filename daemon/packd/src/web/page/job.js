// One job: its progress, then its figures, picture and downloads.

import { api, badge, html, orderButton, path, percent, render, tile } from "./dom.js";
import { loadViewer } from "./load.js";

const SHARES = ["utilisation", "density", "fill", "overlap"];
/** The formats whose file does not end in their name. */
const ENDINGS = { grid: "txt", xmltv: "xml", liquidsoap: "liq" };
const CALENDARS = ["ics", "xmltv"];
const MAX_LEFT_OUT = 20;

/** @param {[string, string | number]} figure */
function figureTile([name, value]) {
  const text = SHARES.includes(name) ? percent(value) : value.toLocaleString([], { maximumFractionDigits: 2 });
  return tile([name[0].toUpperCase() + name.slice(1).replaceAll("_", " "), text]);
}

/** @param {any} job @param {any} summary */
function finished(job, { figures, formats, load, left_out }) {
  const address = (format) => `api/${path("cells", job.cell, "jobs", job.number, "result")}?format=${format}`;
  const zone = html("input", { value: Intl.DateTimeFormat().resolvedOptions().timeZone });
  const download = (format) => {
    const link = html("a", { class: "button", href: address(format), download: `${job.id}.${ENDINGS[format] ?? format}` }, format);
    if (CALENDARS.includes(format)) link.onclick = () => (link.href = `${address(format)}&zone=${path(zone.value)}`);
    return link;
  };
  const activation = () => ({ name: figures.name, version: figures.version, time_zone: zone.value });
  const leftOut = ({ name, box, count, reason }) =>
    html("p", { class: "problem" }, `Left out: ${count ? `${count} × ` : ""}${name ?? box} (${String(reason).replaceAll("_", " ")})`);
  const picture = load ? loadViewer(load) : html("img", { class: "picture", src: address("svg"), alt: `A picture of ${job.id}` });
  return [
    html("div", { class: "tiles" }, Object.entries(figures).filter(([name]) => name !== "id").map(figureTile)),
    html("div", { class: "card stack" }, picture, (left_out ?? []).slice(0, MAX_LEFT_OUT).map(leftOut)),
    html("div", { class: "row" }, html("span", { class: "dim" }, "Download"), formats.map(download)),
    figures.version &&
      html(
        "div",
        { class: "card row" },
        html("label", {}, "The studio's time zone", zone),
        orderButton("Put on air", job.cell, "activate", activation, `Let version ${figures.version} drive the studio now?`),
      ),
  ];
}

export function jobDetail() {
  const [heading, progress, result] = [html("div", { class: "row" }), html("div", { class: "card" }), html("div", { class: "stack" })];
  let shown = "";

  /** @param {any} job @param {import("./main.js").Cell | undefined} cell */
  async function show(job, cell) {
    const unfinished = ["queued", "running", "loading"].includes(job.status);
    render(heading, [job.cell, job.number, job.status], () => [
      html("h2", {}, job.id),
      html("span", { class: "grow" }, badge(job.status)),
      unfinished && orderButton(job.status === "running" ? "Finish now" : "Cancel", job.cell, "cancel", { job: job.id }),
    ]);
    const run = cell?.progress;
    const words = {
      queued: "Waiting for the jobs before it.",
      running: run ? `Searching for ${run.seconds.toFixed(1)} s; the best so far is ${Number(run.best?.toPrecision(4))}.` : "Searching.",
      loading: `${job.boxes_loaded} boxes are loaded.`,
    }[job.status];
    progress.hidden = !words && !job.error;
    render(progress, words ?? job.error, (text) => html("p", { class: job.error ? "problem" : "" }, text));

    const key = ["queued", "running"].includes(job.status) || job.error ? "" : path("cells", job.cell, "jobs", job.number);
    if (key === shown) return;
    const summary = key && (await api(key));
    render(result, key, () => summary && finished(job, summary));
    shown = key;
  }
  return { root: html("div", { class: "stack", id: "job" }, heading, progress, result), show };
}
