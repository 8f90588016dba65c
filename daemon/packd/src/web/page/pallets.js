// A pallet cell's pictures: its open pallets in 3D, and the boxes on its belt.

import { html, percent, svg } from "./dom.js";
import { COLOURS, NEWEST, paint, turnOnDrag } from "./load.js";

/** @typedef {import("./load.js").Box} Box */

const IN_DOUBT = [216, 50, 63];
const BELT_MILLIMETRES = 6000;
const BELT_GAP = 70;

/** It outlives the pictures, which are made anew for each box. */
const eye = { turn: 0.75, tilt: 0.45 };

/** Boxes of one size have one colour. @param {Box} box */
const colourOf = ({ length, width, height }) => COLOURS[Math.round((length + width) * 7 + length * width + height * 13) % 1009 % COLOURS.length];

/** @param {{open: {pallet: any, boxes: Box[]}[], in_doubt: any}} floor */
export function drawPallets({ open, in_doubt: command }) {
  const figure = ({ pallet, boxes }) => {
    const inDoubt = command?.container === pallet.container && command;
    const coloured = boxes.map((box) => [box, box === boxes.at(-1) && !command ? NEWEST : colourOf(box)]);
    const words = `${pallet.container} · ${pallet.count} boxes · ${percent(pallet.utilisation)}${inDoubt ? ` · ${inDoubt.box} in doubt` : ""}`;
    const canvas = html("canvas", { width: 720, height: 800, role: "img", "aria-label": words });
    const draw = () => paint(canvas, [pallet.length, pallet.width, pallet.max_height], inDoubt ? [...coloured, [inDoubt, IN_DOUBT]] : coloured, eye);
    turnOnDrag(canvas, eye, draw);
    draw();
    return html("figure", {}, html("figcaption", {}, words), canvas);
  };
  return open.map(figure);
}

/** From the side, with the robot at the left. @param {Box[]} boxes */
export function drawBoxBelt(boxes) {
  const top = Math.max(400, ...boxes.map((box) => 1.1 * box.height));
  let x = BELT_GAP;
  const shape = ({ box, length, width, height }) => {
    const [left, right] = [x, x + length];
    x = right + BELT_GAP;
    const points = `${left},${top} ${right},${top} ${right},${top - height} ${left},${top - height}`;
    return svg("polygon", { points }, svg("title", {}, `${box}: ${length} × ${width} × ${height} mm`));
  };
  return svg("svg", { class: "belt", role: "img", "aria-label": `${boxes.length} boxes on the belt`, viewBox: `0 0 ${BELT_MILLIMETRES} ${top}`, preserveAspectRatio: "xMinYMax meet" }, boxes.map(shape));
}
