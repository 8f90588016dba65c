// Fish seen from above: in a layer, and on the belt.

import { percent, svg } from "./dom.js";

/** @typedef {{id: string, length: number, width: number, lot?: string, grade?: string, corners: number[][]}} Fish */

const BELT_MILLIMETRES = 6000;
const BELT_GAP = 70;

/** @param {Fish} fish */
const caption = ({ id, length, width, lot, grade }) =>
  svg("title", {}, `${id}: ${Math.round(length)} × ${Math.round(width)} mm${lot ? `, lot ${lot}` : ""}${grade ? `, grade ${grade}` : ""}`);

/** @param {{inner_length: number, inner_width: number, corner_radius: number, taper: number}} container @param {Fish[]} fish @param {Fish} [inDoubt] */
export function drawLayer({ inner_length: length, inner_width: width, corner_radius: radius, taper }, fish, inDoubt) {
  const points = (one) => one.corners.map(([x, y]) => `${x},${width - y}`).join(" ");
  const shape = (one, order) =>
    svg("polygon", { points: points(one), fill: `hsl(${182 + ((order * 17) % 42)} 48% ${46 + ((order * 11) % 26)}%)` }, caption(one));
  const doubted = inDoubt && svg("polygon", { points: points(inDoubt), class: "in-doubt" }, caption(inDoubt));
  const rim = { x: -taper, y: -taper, width: length + 2 * taper, height: width + 2 * taper, rx: radius };
  const frame = { class: "floor", viewBox: `${-6 - taper} ${-6 - taper} ${rim.width + 12} ${rim.height + 12}`, role: "img", "aria-label": `${fish.length} fish` };
  return svg("svg", frame, svg("rect", rim), fish.map(shape), doubted);
}

/** The robot is at the left. @param {Fish[]} fish */
export function drawBelt(fish) {
  const [shapes, half] = [[], Math.max(200, ...fish.map((one) => one.width * 0.6))];
  let x = BELT_GAP;
  for (const one of fish) {
    if (x > 2 * BELT_MILLIMETRES) break;
    const [left, top] = [0, 1].map((axis) => Math.min(...one.corners.map((corner) => corner[axis])));
    const points = one.corners.map(([along, across]) => `${x + along - left},${top + one.width / 2 - across}`).join(" ");
    shapes.push(svg("polygon", { points }, caption(one)));
    x += one.length + BELT_GAP;
  }
  return svg("svg", { class: "belt", role: "img", "aria-label": `${fish.length} fish on the belt`, viewBox: `0 ${-half} ${BELT_MILLIMETRES} ${2 * half}`, preserveAspectRatio: "xMinYMid meet" }, shapes);
}

/** A bar for each layer or pallet, oldest first. @param {{container: string, layer?: number, fill?: number, utilisation?: number}[]} layers */
export function drawTrend(layers) {
  const y = (fill) => 98 - 92 * Math.min(fill, 1.05);
  const rule = (fill) => [
    svg("line", { x1: "7%", x2: "100%", y1: `${y(fill)}%`, y2: `${y(fill)}%` }),
    svg("text", { y: `${y(fill)}%`, dy: ".3em" }, `${100 * fill}%`),
  ];
  const pitch = 93 / Math.max(30, layers.length);
  const bar = ({ container, layer, utilisation, fill = utilisation }, index) => {
    const place = { x: `${7 + index * pitch}%`, width: `${0.72 * pitch}%`, y: `${y(fill)}%`, height: `${y(0) - y(fill)}%`, rx: 2 };
    return svg("rect", place, svg("title", {}, `${container}${layer ? ` layer ${layer}` : ""}: ${percent(fill)}`));
  };
  return svg("svg", { role: "img", "aria-label": `A bar for each of the latest ${layers.length}` }, [0.5, 0.75, 1].flatMap(rule), layers.map(bar));
}
