// The Lines tab: every cell at a glance.

import { ago, amount, api, badge, duration, html, path, percent, render, secondsSince } from "./dom.js";
import { rateOf, statusBadges } from "./live.js";
import { reportHeading, reportRoute } from "./table.js";

/** @param {[string, string | number][]} figures */
const list = (figures) => html("dl", {}, figures.map(([name, value]) => html("div", {}, html("dt", {}, name), html("dd", {}, value))));

/** @param {import("./main.js").Cell} cell @param {any} hour its row of the report */
function line({ kind, state }, hour) {
  const items = kind === "fish" ? "Fish" : "Boxes";
  const latest = hour.last_item_at ? `Last item ${ago(hour.last_item_at)}` : "Nothing packed yet";
  return {
    words: hour.stop ? `Stopped for ${duration(secondsSince(hour.stopped_at))}: ${state.fault || hour.cause}` : latest,
    figures: [
      [`${items} a minute`, rateOf(state).toFixed(0)],
      [`${items}, last hour`, amount(hour.items)],
      ["Mass", hour.mass === null ? "–" : amount(hour.mass, "kg")],
      ["Fill", hour.fill === null ? "–" : percent(hour.fill)],
      ["Missed", amount(hour.missed)],
      ["Stopped", duration(60 * hour.stopped_minutes)],
    ],
  };
}

/** @param {import("./main.js").Cell} cell */
const jobCell = ({ state }) => ({
  words: state.fault || (state.loading && `Loading ${state.loading}`) || (state.job && `Solving ${state.job}`) || (state.now && `On air: ${state.now}`) || "No job is running",
  figures: [["Waiting", state.queue], ["Done", state.jobs_done], ["Failed", state.jobs_failed]],
});

/** @returns {import("./main.js").View} */
export function linesView() {
  const [grid, cards] = [html("div", { class: "cards" }), new Map()];
  const root = html("div", { class: "stack" }, reportHeading("All lines, now and in the last hour", "lines"), grid);

  async function update(cells) {
    const { rows } = await api(reportRoute("lines"));
    // The links stay, so that the keyboard's focus does.
    render(grid, cells.map(({ name, kind }) => [name, kind]), (all) =>
      all.map(([name, kind]) => cards.set(name, html("a", { href: kind === "jobs" ? "#jobs" : `#live/${path(name)}` })).get(name)),
    );
    for (const cell of cells) {
      const hour = rows.find((row) => row.cell === cell.name && row.kind === cell.kind);
      const { words, figures } = hour ? line(cell, hour) : jobCell(cell);
      const card = cards.get(cell.name);
      card.className = `card stack line ${cell.state.status}`;
      render(card, [cell.state.status, cell.state.paused, words, figures], () => [
        html("div", { class: "row" }, html("h2", { class: "grow" }, cell.name), badge("", cell.kind), statusBadges(cell.state)),
        html("p", { class: cell.state.fault ? "problem" : "dim" }, words),
        list(figures),
      ]);
    }
  }
  return { root, pause: 1000, update };
}
