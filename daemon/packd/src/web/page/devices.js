// The Devices tab: whether each device gets through, and why not.

import { ago, amount, api, badge, exactly, html, labelled, path, remark, render } from "./dom.js";
import { reportHeading, reportRoute, table } from "./table.js";

/** Those that a cell of each kind cannot work without, listed even if they have never been heard. */
const EXPECTED = { fish: ["camera", "conveyor", "robot", "salt", "truck"], pallet: ["camera", "conveyor", "robot", "truck"] };

/** A long payload is cut, and is then no JSON. @param {{payload: string}} message */
function refusal({ payload, ...rest }) {
  try {
    return { ...rest, ...JSON.parse(payload) };
  } catch {
    return { ...rest, message: payload };
  }
}

const code = (text) => html("code", {}, text);
const time = ["Time", (row) => exactly(row.at), "time"];
const REFUSALS = [time, ["Topic", (row) => code(row.topic), "time"], ["Code", (row) => row.code && badge("paused", row.code)], ["Reason", (row) => row.message]];
const MESSAGES = [time, ["Topic", (row) => code(row.topic), "time"], ["Payload", (row) => code(row.payload)], ["Sender", (row) => row.sender]];
const STRAYS = [["Topic", ([topic]) => code(topic)], ["Messages", ([, [count]]) => amount(count), "number"], ["Last", ([, [, at]]) => exactly(at), "time"]];
const HEARD = [["Device", (row) => row.device], ["Last heard", (row) => (row.heard_at ? ago(row.heard_at) : badge("paused", "never"))], ["Sender", (row) => row.sender]];

/** @param {import("./main.js").Cell} cell @param {any[]} heard */
function devicesOf({ name, kind }, heard) {
  const own = heard.filter(({ cell }) => cell === name);
  const silent = (EXPECTED[kind] ?? []).filter((device) => !own.some((row) => row.device === device));
  return [name, [...own, ...silent.map((device) => ({ device }))]];
}

/** @returns {import("./main.js").View} */
export function devicesView() {
  const [heard, strays, refusals, messages] = ["heard", "strays", "refusals", "messages"].map((id) => html("div", { id, class: id === "heard" ? "cards" : "stack" }));
  const [filter, frozen] = [html("input", { type: "search", placeholder: "line1/in/camera" }), html("input", { type: "checkbox" })];
  const card = (title, ...parts) => html("section", { class: "card stack" }, html("h2", {}, title), parts);
  const tools = html("div", { class: "row bottom" }, labelled("Only topics that contain", filter), html("label", { class: "check" }, frozen, "Hold still"));
  const root = html(
    "div",
    { class: "stack" },
    reportHeading("Last heard", "devices"),
    heard,
    card("Messages to cells that do not exist", strays),
    card("Refusals and errors", refusals),
    card("Recent messages", tools, messages),
  );

  async function update(cells) {
    const [{ rows }, traffic] = await Promise.all([api(reportRoute("devices")), api(`traffic?topic=${path(filter.value)}`)]);
    const all = cells.map((cell) => devicesOf(cell, rows));
    render(heard, [all, rows.map((row) => ago(row.heard_at))], () =>
      all.map(([name, own]) => html("section", { class: "card stack" }, html("h2", {}, name), table(HEARD, own, "Nothing has been sent to this cell."))),
    );
    const names = `This daemon's cells are ${cells.map(({ name }) => name).join(", ")}.`;
    render(strays, traffic.strays, ({ topics, caveat }) => [table(STRAYS, Object.entries(topics), "None."), remark(`${names} ${caveat}`)]);
    if (frozen.checked) return;
    render(refusals, traffic.refusals, (latest) => table(REFUSALS, latest.map(refusal), "None lately."));
    render(messages, traffic.messages, (latest) => table(MESSAGES, latest, "None lately."));
  }
  return { root, pause: 2000, update };
}
