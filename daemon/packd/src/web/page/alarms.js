// The banners above every tab: the daemon's health, and each cell's fault with its possible answers.

import { html, orderButton, render } from "./dom.js";

/** Longer than a double tap. */
const SHIFT_MS = 1000;

const [alarms, health] = ["#alarms", "#health"].map((name) => document.querySelector(name));
let shiftTimer = 0;

/** @param {string} title @param {string} cause @param {Element[]} choices */
const alarm = (title, cause, choices = []) =>
  html("section", { class: "alarm", role: "alert" }, html("div", {}, html("h2", {}, title), html("p", {}, cause)), choices);

/** @typedef {{name: string, kind: string, fault: string, command: string, item: string, hold: number, paused: number, distrusts: string, ready: boolean, loaded: number | null, conveyor?: string, asks?: string, bay?: number, open: string[]}} Stopped */

/** @param {{open_containers?: string}} state */
export const openContainers = (state) => state.open_containers?.split(" ").filter((name) => name !== "-") ?? [];

/** The answers to a doubt about a live cell's containers. @param {Stopped} stopped @param {(label: string, order: any) => Element} choice @returns {[string, Element[]]} */
function containerAnswers({ kind, asks, bay, open, hold }, choice) {
  const [resume, swap] = [{ action: "resume", hold }, { action: "abandon_container", hold }];
  const unchanged = { ...resume, unchanged: true };
  if (asks === "which_left") {
    const swaps = open.map((container) => choice(`${container} was swapped for an empty one`, { ...swap, container }));
    return ["Look at each bay.", [...swaps, choice("All are back as they were", unchanged)]];
  }
  const choices = [
    choice(bay ? "Have it changed" : "Change the containers", resume),
    bay ? choice("I have put an empty one there", { ...swap, bay }) : choice("I have put an empty one in every bay", swap),
    choice({ records: "Nothing was packed since", left: "It is back as it was", pose: "It is where the picture shows it" }[asks] ?? "The reading is wrong", unchanged),
    (asks === "tub" || (asks === "level" && kind === "fish")) && choice("The reading is right", { ...resume, as_read: true }),
  ];
  return [kind === "fish" && asks !== "pose" ? "A container that leaves now may need salt by hand." : "", choices];
}

/** @param {Stopped} stopped @param {(label: string, order: any) => Element} choice @returns {[string, Element[]]} */
function resumptions(stopped, choice) {
  const { kind, distrusts, ready, loaded, hold } = stopped;
  const resume = { action: "resume", hold };
  if (stopped.asks) return containerAnswers(stopped, choice);
  if (distrusts === "records" && loaded !== null) {
    const count = html("input", { type: "number", min: 0, value: loaded, "aria-label": "Boxes really loaded" });
    return ["Count the boxes that are loaded.", [count, choice("Go on from this count", () => ({ ...resume, loaded: count.value }))]];
  }
  if (distrusts === "belt" && ready) {
    const choices = [choice(`The waiting ${kind === "fish" ? "fish" : "boxes"} are gone`, { ...resume, retry: false }), choice("They still lie ready", { ...resume, retry: true })];
    return ["Look at the pick point.", choices];
  }
  return ["", [choice("Resume", resume)]];
}

/** Each answer names its command, so a late press cannot settle a newer doubt. @param {Stopped} stopped @param {(label: string, order: any) => Element} choice @returns {[string, Element[]]} */
function confirmations({ kind, command, item, hold }, choice) {
  const [done, notDone] = [{ action: "done", command }, { action: "not_done", command }];
  if (!item) return [`Look: was command ${command} carried out?`, [choice("It was done", done), choice("Not done: send again", notDone)]];
  const [noun, where] = kind === "fish" ? ["fish", "in the container"] : ["box", "on the pallet"];
  const choices = [choice(`The ${noun} was placed`, done), choice("Not placed: try again", { ...notDone, retry: true, hold }), choice("Not placed: it is gone", notDone)];
  return [`Look: is ${noun} ${item} ${where}?`, choices];
}

/** @param {Stopped} stopped */
function outcome({ paused, command }) {
  if (!paused) return "Your answer may start the line again.";
  return command ? "The line is also paused, and stays so after your answer." : "The line is also paused. Your answer ends that too, and may start it.";
}

/** @param {Stopped} stopped */
function faultAlarm(stopped) {
  const choice = (label, order) =>
    orderButton(label, stopped.name, "operator", () => ({ ...(typeof order === "function" ? order() : order), by: "page" }));
  const [advice, choices] = (stopped.command ? confirmations : resumptions)(stopped, choice);
  // Only the conveyor's own answer says that the belt stands.
  const stands = [undefined, "stopped"].includes(stopped.conveyor);
  const title = stands ? `${stopped.name} has stopped` : `${stopped.name} packs nothing, but its belt may be running`;
  return alarm(title, `${stopped.fault}. ${advice} ${outcome(stopped)}`, choices);
}

/** @param {import("./main.js").Cell} cell @returns {Stopped} */
const stoppedCell = ({ name, kind, state }) => ({
  name,
  kind,
  fault: state.fault,
  command: state.in_doubt,
  item: state.fish_in_doubt ?? state.box_in_doubt,
  hold: state.hold,
  paused: state.paused,
  distrusts: state.distrusts,
  ready: state.ready > 0,
  conveyor: state.conveyor,
  asks: state.asks,
  bay: state.bay_in_doubt,
  open: openContainers(state),
  loaded: state.loading ? state.boxes_loaded : null,
});

/** @param {any} daemon null if it does not answer */
export function showAlarms(daemon) {
  const troubles = [];
  if (!daemon) troubles.push(["No connection to packd", "What you see is out of date."]);
  else if (!daemon.health.database) troubles.push(["The database cannot be written", `Nothing is packed until it can. The belts are told to stop, but may be running. ${daemon.health.fault}`]);
  else if (!daemon.health.broker) troubles.push(["No connection to the broker", "No device is heard or commanded, so the belts may be running."]);
  const status = !daemon ? "offline" : troubles.length ? "fault" : "online";
  [health.textContent, health.className] = [status, `badge ${status}`];
  document.body.classList.toggle("stale", !daemon);

  const cells = daemon?.cells ?? [];
  for (const { name, state } of cells) {
    if (state.playout_fault) troubles.push([`${name}: the studio may not be playing`, state.playout_fault]);
  }
  const stopped = cells.filter(({ state }) => state.fault).map(stoppedCell);
  const hadAlarms = alarms.childElementCount > 0;
  const changed = render(alarms, [troubles, stopped], () => [...troubles.map((trouble) => alarm(...trouble)), ...stopped.map(faultAlarm)]);
  if (changed && (hadAlarms || alarms.childElementCount)) {
    // Another button may have slid under the finger.
    document.body.classList.add("shifting");
    clearTimeout(shiftTimer);
    shiftTimer = setTimeout(() => document.body.classList.remove("shifting"), SHIFT_MS);
  }
}
