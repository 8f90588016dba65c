// Making a job: a file as it was read, its container and rules as controls, and its list to edit.

import { editableList, form } from "./controls.js";
import { api, html, labelled, path, render } from "./dom.js";
import { FLEET, KINDS } from "./kinds.js";

const [OWN_SIZE, SEVERAL] = ["Another size", "Several types, at the least cost"];
const UNITS = [
  ["Lengths are in", "length", { "no unit": undefined, mm: "mm", cm: "cm", m: "m", inches: "in" }],
  ["Masses are in", "mass", { "no unit": undefined, kg: "kg", lb: "lb" }],
];
const LIST_TITLES = { fixed: "Fixed programmes", fleet: "Types of container" };
/** A drawing is read for some stock, which the planner may change afterwards. */
const FIRST_STOCK = 1000;
const UNUSED = "not used";

/**
 * `reading` holds the flags for the file, and `mapping` the fields that the planner has given to its headings.
 * @param {string} kind
 */
const emptyDraft = (kind) => ({ kind, name: "typed list", file: null, reading: {}, mapping: new Map(), columns: [], notes: [], problem: "", fileUnits: {}, units: {}, preset: OWN_SIZE, request: {} });

/** A message in the page's own terms. @param {string} text */
const plainly = (text) => text.replace(/^(\w+)\[(\d+)\]\.?/, (_, list, row) => `${list}, row ${Number(row) + 1}, `).replace(", :", ":");

const card = (title, ...parts) => html("section", { class: "card stack" }, html("h2", {}, title), ...parts);
const fields = (...controls) => html("div", { class: "fields" }, ...controls);

/** @returns {import("./main.js").View} */
export function plannerView() {
  let [draft, origin] = [emptyDraft("cargo"), ""];
  const [cell, body] = [html("select", { id: "cell" }), html("div", { class: "stack", onchange: () => outcome.className === "problem" && say("", "") })];
  const [cellLabel, outcome] = [labelled("Cell", cell), html("p", { id: "outcome", role: "status" })];
  const say = (style, text) => ([outcome.className, outcome.textContent] = [style, text]);
  const route = (action, query) => `${path("cells", cell.value, action, draft.kind)}?${query}`;

  /** Takes a request's lists. What the planner has set stays, unless the request sets it too. */
  function take(request, units) {
    draft.request = { ...draft.request, ...request };
    draft.fileUnits = units;
    draft.units = { ...draft.units, ...Object.fromEntries(Object.entries(units).filter(([, unit]) => unit)) };
    if (request.fleet) draft.preset = SEVERAL;
    else if (request.container) draft.preset = OWN_SIZE;
  }

  async function read(file = draft.file) {
    if (!file) return;
    const own = draft;
    if (file !== own.file) Object.assign(own, { file, name: file.name, mapping: new Map(), columns: [] });
    const query = new URLSearchParams({ file: file.name, ...own.reading });
    for (const [heading, field] of own.mapping) query.append(...(field === UNUSED ? ["ignore-column", heading] : ["column", `${field}=${heading}`]));
    if (own.kind === "nest" && !/\.json$/i.test(file.name)) query.append("stock", own.request.width ?? FIRST_STOCK);
    say("dim", `Reading ${file.name}…`);
    // The list of an earlier file must not be run under this one's name.
    for (const list of [...Object.keys(KINDS[own.kind].lists), "presenters", "continuous"]) delete own.request[list];
    const found = await api(route("preview", query), file).catch((error) => ({ problem: error.message }));
    if (own !== draft || file !== own.file) return;
    Object.assign(own, { problem: found.problem ?? "", notes: found.notes ?? [], columns: found.columns ?? own.columns });
    if (found.request) take(found.request, { length: found.units[0], mass: found.units[1] });
    say("", "");
    show();
  }

  function fileCard({ accept, reading = [] }) {
    const options = Object.entries(KINDS).map(([value, { label }]) => html("option", { value, selected: value === draft.kind }, label));
    const restart = ({ target }) => {
      draft = emptyDraft(target.value);
      show();
    };
    const picker = html("input", { type: "file", name: "file", accept, onchange: () => read(picker.files[0]) });
    const hover = (over) => (event) => {
      event.preventDefault();
      drop.classList.toggle("over", over);
      if (event.type === "drop") read(event.dataTransfer.files[0]);
    };
    const listeners = { ondragover: hover(true), ondragleave: hover(false), ondrop: hover(false) };
    const drop = html("label", { class: "drop", ...listeners }, draft.file ? `${draft.file.name} · choose another file` : "Drop or choose a file, or type the list below", picker);
    const kind = labelled("Kind of job", html("select", { id: "kind", name: "kind", onchange: restart }, options));
    return card("What to pack", fields(kind, cellLabel, form(draft.reading, reading, {}, () => read())), drop);
  }

  /** Each heading of the file with the field that it became, and a way to name one that was not found. */
  function mapping(names) {
    const choice = (current, attributes) => html("select", attributes, [...new Set([UNUSED, ...names, current])].map((name) => html("option", { selected: name === current }, name)));
    const assign = (heading, field) => {
      for (const [other, own] of draft.mapping) if (own === field && field !== UNUSED) draft.mapping.delete(other);
      draft.mapping.set(heading, field);
      read();
    };
    const shown = new Map([...draft.columns, ...draft.mapping]);
    const known = [...shown].map(([heading, field]) => labelled(heading, choice(field ?? UNUSED, { name: `column ${heading}`, onchange: ({ target }) => assign(heading, target.value) })));
    const [heading, field] = [html("input", { name: "heading" }), choice(UNUSED, { name: "field" })];
    const add = html("button", { type: "button", onclick: () => heading.value.trim() && assign(heading.value.trim(), field.value) }, "Read again");
    return [fields(known), draft.problem && html("div", { class: "row bottom" }, labelled("The column headed", heading), labelled("is", field), add)];
  }

  function readCard({ columns }) {
    const notes = draft.notes.filter((note) => !draft.columns.length || !/^`.*` is \w+$|^these columns are not used/.test(note));
    const parts = [
      draft.problem && html("p", { class: "problem", role: "alert" }, draft.problem),
      columns && (draft.columns.length > 0 || draft.problem) && mapping(columns),
      notes.length > 0 && html("ul", { id: "notes" }, notes.map((note) => html("li", {}, note))),
    ];
    return parts.some(Boolean) && card("What was read", ...parts);
  }

  function sizeCard({ presets, size, vehicle = [] }) {
    const { request, units, preset } = draft;
    const choose = ({ target }) => {
      draft.preset = target.value;
      // These may be those of an earlier preset.
      for (const field of ["max_mass", "door"]) delete request.container?.[field];
      show();
    };
    const names = presets && [...Object.keys(presets), OWN_SIZE, ...(draft.kind === "cargo" ? [SEVERAL] : [])];
    const picker = names && labelled("Container", html("select", { name: "preset", onchange: choose }, names.map((name) => html("option", { selected: name === preset }, name))));
    const open = presets ? UNITS.filter(([, of]) => !draft.fileUnits[of]) : [];
    const limits = vehicle.map(([label, field, type, absent]) => [label, field, type, type === "mass" && absent && preset !== OWN_SIZE ? "the preset's" : absent]);
    const own = preset === SEVERAL ? [] : [...(preset === OWN_SIZE ? size : []), ...limits];
    const fleet = preset === SEVERAL && editableList((request.fleet ??= [{}]), FLEET, units);
    return card({ nest: "Material", schedule: "The week" }[draft.kind] ?? "Where it goes", fields(picker, form(units, open, {}, show), form(request, own, units)), fleet);
  }

  /** The request as the controls have it, and the flags that complete it. */
  function finished() {
    const [request, query] = [structuredClone(draft.request), new URLSearchParams({ file: draft.name })];
    const preset = KINDS[draft.kind].presets?.[draft.preset];
    for (const field of ["id", "effort", "execute", ...(draft.preset === SEVERAL ? ["container", "containers"] : ["fleet"])]) delete request[field];
    for (const list of [...Object.keys(KINDS[draft.kind].lists), "fleet"]) request[list] &&= request[list].filter((row) => Object.keys(row).length);
    if (draft.kind === "cargo") request.units = draft.units;
    if (request.access !== "door") delete request.container?.door;
    if (preset && !draft.units.length) throw new Error("Say which unit the lengths are in, so that the container's size can be converted.");
    if (preset) for (const [flag, value] of [["container", preset], ["unit", draft.units.length]]) query.append(flag, value);
    return [JSON.stringify(request), query];
  }

  async function run(event) {
    event.preventDefault();
    try {
      const [request, query] = finished();
      say("dim", "Sending…");
      const { id } = await api(route("upload", query), request);
      const job = (await api("jobs")).findLast((job) => job.id === id);
      say("", "");
      location.hash = job ? `#jobs/${path(job.cell, job.number)}` : "#jobs";
    } catch (error) {
      say("problem", plainly(error.message));
    }
  }

  function show() {
    const [kind, { request, units }, focused] = [KINDS[draft.kind], draft, document.activeElement?.name];
    const seconds = ["fish", "pallet"].includes(draft.kind) ? ["Seconds for each item", "seconds", "number", "as a cell"] : ["Seconds to search", "seconds", "number", 5];
    const list = ([name, controls]) => card(LIST_TITLES[name] ?? name[0].toUpperCase() + name.slice(1), editableList((request[name] ??= []), controls, units));
    const parts = [fileCard(kind), readCard(kind), sizeCard(kind), card("Rules", fields(form(request, [...kind.rules, seconds], units))), ...Object.entries(kind.lists).map(list)];
    body.replaceChildren(...parts.filter(Boolean));
    if (focused) body.querySelector(`[name="${CSS.escape(focused)}"]`)?.focus();
  }

  async function update(cells, [from, number]) {
    const names = cells.filter(({ kind }) => kind === "jobs").map(({ name }) => name);
    render(cell, names, () => names.map((name) => html("option", { value: name }, name)));
    cellLabel.hidden = names.length < 2;
    const wanted = from ? path("cells", from, "jobs", number) : "";
    if (wanted === origin) return;
    origin = wanted;
    draft = emptyDraft(draft.kind);
    show();
    if (!wanted) return;
    const [jobs, request] = await Promise.all([api("jobs"), api(`${wanted}/request`)]);
    const job = jobs.find((job) => job.cell === from && job.number === Number(number));
    if (!job) return say("problem", "That job is not among the latest.");
    draft = { ...emptyDraft(job.kind), name: job.id.replace(/ [0-9a-f]{4}$/, "") };
    cell.value = from;
    take(request, request.units ?? {});
    show();
  }
  show();
  const footer = html("div", { class: "row run" }, html("button", { class: "primary", type: "button", onclick: run }, "Run"), outcome);
  return { root: html("div", { class: "stack planner" }, body, footer), tab: "jobs", pause: 1000, update };
}
