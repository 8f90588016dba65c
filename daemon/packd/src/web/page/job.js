// One job: its progress, then its figures, picture and downloads.

import { ZONE, amount, api, badge, html, labelled, orderButton, path, percent, remark, render, tile } from "./dom.js";
import { loadViewer } from "./load.js";
import { table } from "./table.js";

/** For each format whose name says little: its label, and its file's ending if that is not its name. */
const FORMATS = {
  html: ["Page to print"],
  xlsx: ["Pick list (xlsx)"],
  svg: ["Picture (SVG)"],
  grid: ["Text", "txt"],
  ics: ["Calendar"],
  xmltv: ["XMLTV", "xml"],
  liquidsoap: ["Liquidsoap", "liq"],
};
const CALENDARS = ["ics", "xmltv"];
const OUTCOMES = { empty: ["failed", "nothing placed"], partial: ["paused", "some left out"] };

/** A job that is done has not always done what was wanted. @param {{status: string, outcome?: string}} job */
export const jobBadge = ({ status, outcome }) => (["done", "loaded"].includes(status) && outcome ? badge(...OUTCOMES[outcome]) : badge(status));

const sum = (rows, figure) => rows.reduce((total, row) => total + figure(row), 0);
const leftTile = (name, count) => [name, amount(count), count ? "warn" : ""];

/** For each kind, what its user asks first. A figure that a result lacks is `false`. */
const HEADLINES = {
  cargo: ({ figures, containers, placed, left_out, has_masses, units }) => [
    ["Containers", containers.length],
    "cost" in figures && ["Cost", amount(figures.cost)],
    ["Boxes loaded", amount(placed), placed ? "" : "warn"],
    has_masses && ["Mass", amount(sum(containers, ({ mass }) => mass), units?.mass)],
    leftTile("Left behind", sum(left_out, ({ count }) => count)),
    ["Full", percent(figures.utilisation)],
  ],
  pallet: ({ figures, load, placed }) => [["Pallets", load.containers.length], ["Boxes", amount(placed)], figures.utilisation > 0 && ["Full", percent(figures.utilisation)]],
  "load-order": ({ load }) => [["Boxes", amount(load.boxes.length)]],
  knapsack: ({ figures, placed }) => [["Value", amount(figures.value ?? 0)], ["Items", amount(placed)], ["Status", figures.status], figures.status === "feasible" && ["No packing passes", amount(figures.bound)]],
  nest: ({ figures, placed, sheets }) => [sheets && ["Sheets", sheets], ["Length", amount(figures.length)], ["Parts", amount(placed)], ["Material used", percent(figures.density)]],
  schedule: ({ figures, placed, left_out }) => [["Airings", amount(placed)], leftTile("Unplaced", left_out.length), ["Wasted minutes", amount(figures.wasted_minutes)], ["Status", figures.status]],
  fish: ({ figures, placed }) => [["Fish", amount(placed)], figures.fill > 0 && ["Fill", percent(figures.fill)], figures.fill > 0 && ["Overlap", percent(figures.overlap)]],
};

/** @type {import("./table.js").Column[]} */
const LEFT_OUT = [["Name", (row) => row.name ?? row.box], ["Count", (row) => row.count ?? 1, "number"], ["Why", (row) => String(row.reason).replaceAll("_", " ")]];

/** @param {any} summary of a cargo job */
function containerTable({ containers, has_masses: hasMasses, units }) {
  const [mass, length] = ["mass", "length"].map((of) => (figure) => amount(figure, units?.[of]));
  const columns = [
    ["Container", (row) => `${row.container}${row.type ? ` (${row.type})` : ""}`],
    ["Boxes", (row) => amount(row.boxes), "number"],
    ["Full", (row) => percent(row.utilisation), "number"],
    hasMasses && ["Mass", (row) => mass(row.mass), "number"],
    containers.some((row) => row.axle_loads) && ["On the axles", (row) => row.axle_loads?.map(mass).join(" and "), "number"],
    containers.some((row) => "reach" in row) && ["Longest reach", (row) => length(row.reach), "number"],
    containers.some((row) => row.slide) && ["Gap to brace", (row) => length(row.slide), "number"],
  ];
  return html("div", { class: "card" }, table(columns.filter(Boolean), containers, "No container is used."));
}

/** @param {any} job @param {any} summary */
function finished(job, summary) {
  const { figures, formats, load, left_out: leftOut, containers, split_groups: split } = summary;
  const address = (format) => `api/${path("cells", job.cell, "jobs", job.number, "result")}?format=${format}`;
  const zone = html("input", { value: ZONE });
  const download = (format) => {
    const [label = format.toUpperCase(), ending = format] = FORMATS[format] ?? [];
    const link = html("a", { class: "button", href: address(format), download: `${job.id}.${ending}` }, label);
    if (CALENDARS.includes(format)) link.onclick = () => (link.href = `${address(format)}&zone=${path(zone.value)}`);
    return link;
  };
  const activation = () => ({ name: figures.name, version: figures.version, time_zone: zone.value });
  const picture = load ? loadViewer(load) : html("img", { class: "picture", src: address("svg"), alt: `A picture of ${job.id}` });
  return [
    html("div", { class: "tiles" }, HEADLINES[job.kind](summary).filter(Boolean).map(tile)),
    split && html("p", { class: "problem" }, `No container holds all of these groups, so they are split: ${split.join(", ")}`),
    leftOut?.length > 0 && html("section", { class: "card stack", id: "left-out" }, html("h2", {}, "Left out"), table(LEFT_OUT, leftOut, "")),
    html("div", { class: "card stack" }, picture),
    containers && containerTable(summary),
    html("div", { class: "row" }, html("span", { class: "dim" }, "Download"), formats.map(download)),
    remark(`The same request gives this result again with an effort of ${amount(figures.effort)}.`),
    figures.version &&
      html(
        "div",
        { class: "card row" },
        labelled("The studio's time zone", zone),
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
    render(heading, [job.cell, job.number, job.status, job.outcome], () => [
      html("h2", {}, job.id),
      html("span", { class: "grow" }, jobBadge(job)),
      !unfinished && html("a", { class: "button", href: `#plan/${path(job.cell, job.number)}` }, "Change and run again"),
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
