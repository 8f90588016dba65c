// The frame of the page: its tabs, the daemon's health, and every cell's fault.

import { api, html, notify, orderButton, render } from "./dom.js";
import { historyView } from "./history.js";
import { jobsView } from "./jobs.js";
import { liveView } from "./live.js";

/**
 * @typedef {{name: string, kind: string, state: any, progress: any}} Cell
 * @typedef {{root: Element, pause: number, update: (cells: Cell[], chosen: string[]) => Promise<void>}} View
 */

/** @type {Record<string, View>} */
const views = { live: liveView(), history: historyView(), jobs: jobsView() };
const [alarms, health, node, main] = ["#alarms", "#health", "#node", "main"].map((name) => document.querySelector(name));

/** @param {string} title @param {string} cause @param {Element[]} choices */
const alarm = (title, cause, choices = []) =>
  html("section", { class: "alarm", role: "alert" }, html("div", {}, html("h2", {}, title), html("p", {}, cause)), choices);

/** @param {{name: string, fault: string, command: string}} stopped */
function faultAlarm({ name, fault, command }) {
  const choice = (label, order) => orderButton(label, name, "operator", { ...order, by: "page" });
  const restarts = "Your answer starts the line again.";
  if (!command) return alarm(`${name} has stopped`, fault, [choice("Resume", { action: "resume" })]);
  // Each answer names its command, so a late press cannot settle a newer doubt.
  const [done, notDone] = [{ action: "done", command }, { action: "not_done", command }];
  const choices = /(^|; )robot /.test(fault)
    ? [
        choice("The fish was placed", done),
        choice("Not placed: try again", { ...notDone, retry: true }),
        choice("Not placed: it is gone", notDone),
      ]
    : [choice("It was done", done), choice("Not done: send again", notDone)];
  return alarm(`${name} has stopped`, `${fault}. Look, and say what happened. ${restarts}`, choices);
}

/** @param {any} daemon null if it does not answer */
function showAlarms(daemon) {
  const troubles = [];
  if (!daemon) troubles.push(["No connection to packd", "What you see is out of date."]);
  else if (!daemon.health.database) troubles.push(["The database cannot be written", `Nothing moves until it can. ${daemon.health.fault}`]);
  else if (!daemon.health.broker) troubles.push(["No connection to the broker", "No device is heard or commanded."]);
  const status = !daemon ? "offline" : troubles.length ? "fault" : "online";
  [health.textContent, health.className] = [status, `badge ${status}`];
  document.body.classList.toggle("stale", !daemon);

  const cells = daemon?.cells ?? [];
  for (const { name, state } of cells) {
    if (state.playout_fault) troubles.push([`${name}: the studio may not be playing`, state.playout_fault]);
  }
  const stopped = cells.filter(({ state }) => state.fault).map(({ name, state }) => ({ name, fault: state.fault, command: state.in_doubt }));
  render(alarms, [troubles, stopped], () => [...troubles.map((trouble) => alarm(...trouble)), ...stopped.map(faultAlarm)]);
}

/** Shows the tab that the address names, and returns how long to wait before the next time. */
async function refresh() {
  const [tab, ...chosen] = location.hash.slice(1).split("/");
  const name = Object.hasOwn(views, tab) ? tab : "live";
  const view = views[name];
  for (const link of document.querySelectorAll("nav a")) link.classList.toggle("chosen", link.hash === `#${name}`);
  if (main.firstChild !== view.root) main.replaceChildren(view.root);
  const daemon = await api("cells").catch(() => null);
  showAlarms(daemon);
  if (!daemon) return 1000;
  node.textContent = daemon.node;
  try {
    await view.update(daemon.cells, chosen.map(decodeURIComponent));
  } catch (error) {
    notify(error.message);
  }
  return view.pause;
}

for (;;) {
  let wake;
  const woken = new Promise((resolve) => (wake = window.onhashchange = resolve));
  setTimeout(wake, (await refresh()) * (document.hidden ? 10 : 1));
  await woken;
}
