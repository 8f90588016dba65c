// The frame of the page: its tabs, and the loop that keeps it fresh.

import { showAlarms } from "./alarms.js";
import { devicesView } from "./devices.js";
import { api, notify, setClock } from "./dom.js";
import { historyView } from "./history.js";
import { jobsView } from "./jobs.js";
import { linesView } from "./lines.js";
import { liveView, offerPause } from "./live.js";
import { plannerView } from "./planner.js";
import { reportsView } from "./reports.js";

/**
 * @typedef {{name: string, kind: string, state: any, progress: any}} Cell
 * @typedef {{root: Element, pause: number, tab?: string, update: (cells: Cell[], chosen: string[]) => Promise<void>}} View
 */

/** @type {Record<string, View>} */
const views = { lines: linesView(), live: liveView(), reports: reportsView(), history: historyView(), devices: devicesView(), jobs: jobsView(), plan: plannerView() };
const [node, main] = ["#node", "main"].map((name) => document.querySelector(name));

/** Shows the tab that the address names, and returns how long to wait before the next time. */
async function refresh() {
  const [tab, ...chosen] = location.hash.slice(1).split("/");
  const name = Object.hasOwn(views, tab) ? tab : "live";
  const view = views[name];
  for (const link of document.querySelectorAll("nav a")) link.ariaCurrent = link.hash === `#${view.tab ?? name}` ? "page" : null;
  if (main.firstChild !== view.root) {
    main.replaceChildren(view.root);
    offerPause(undefined);
    scrollTo(0, 0);
  }
  const daemon = await api("cells").catch(() => null);
  showAlarms(daemon);
  if (!daemon) return 1000;
  node.textContent = daemon.node;
  setClock(daemon.now);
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
