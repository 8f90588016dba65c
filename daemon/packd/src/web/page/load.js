// A load in 3D, box by box. It draws with a depth buffer of its own, as wall screens may lack WebGL.

import { html, render } from "./dom.js";

/** @typedef {{box: string, container?: number, x: number, y: number, z: number, length: number, width: number, height: number}} Box */

const [WIDTH, HEIGHT] = [1200, 640];
export const COLOURS = [[76, 170, 214], [226, 150, 74], [95, 196, 148], [178, 136, 220], [222, 112, 132], [140, 190, 90], [120, 136, 226], [196, 180, 150]];
export const NEWEST = [255, 232, 120];
const GIVEN = [150, 156, 162];
const WALL = [38, 52, 65];
/** How brightly the faces across x, y and z are lit. */
const LIGHT = [0.66, 0.82, 1];
const EDGE_PIXELS = 1.1;
const PLAY_SECONDS = 12;
const MAX_LEGEND = 40;

/**
 * Fills the parallelogram at `origin` with the sides `u` and `v`, each as [x, y, nearness] on the screen.
 * @param {{pixels: Uint8ClampedArray, depths: Float32Array, width: number, height: number}} screen
 * @param {number[]} origin @param {number[]} u @param {number[]} v @param {number[]} colour @param {number} light
 */
function fillFace({ pixels, depths, width, height }, origin, u, v, colour, light) {
  const area = u[0] * v[1] - u[1] * v[0];
  if (Math.abs(area) < 0.01) return;
  const span = (axis, size) => [
    Math.max(0, Math.floor(origin[axis] + Math.min(0, u[axis]) + Math.min(0, v[axis]))),
    Math.min(size - 1, Math.ceil(origin[axis] + Math.max(0, u[axis]) + Math.max(0, v[axis]))),
  ];
  const [[left, right], [top, bottom]] = [span(0, width), span(1, height)];
  const [acrossU, acrossV] = [v, u].map((side) => Math.abs(area) / Math.hypot(side[0], side[1]));
  for (let y = top; y <= bottom; y++) {
    for (let x = left; x <= right; x++) {
      const s = ((x - origin[0]) * v[1] - (y - origin[1]) * v[0]) / area;
      const t = ((y - origin[1]) * u[0] - (x - origin[0]) * u[1]) / area;
      const inside = Math.min(Math.min(s, 1 - s) * acrossU, Math.min(t, 1 - t) * acrossV);
      const depth = origin[2] + s * u[2] + t * v[2];
      const at = y * width + x;
      if (inside < 0 || depth < depths[at]) continue;
      depths[at] = depth;
      const shade = light * (0.35 + 0.65 * Math.min(1, inside / EDGE_PIXELS) ** 2);
      for (let channel = 0; channel < 3; channel++) pixels[4 * at + channel] = colour[channel] * shade;
      pixels[4 * at + 3] = 255;
    }
  }
}

/** @param {HTMLCanvasElement} canvas @param {number[]} size @param {[Box, number[]][]} boxes each with its colour @param {{turn: number, tilt: number}} eye */
export function paint(canvas, size, boxes, { turn, tilt }) {
  const { width, height } = canvas;
  const [sin, cos, rise, level] = [Math.sin(turn), Math.cos(turn), Math.sin(tilt), Math.cos(tilt)];
  const directions = [[cos, sin * rise, sin * level], [sin, -cos * rise, -cos * level], [0, -level, rise]];
  const extent = (axis) => directions.reduce((sum, direction, side) => sum + Math.abs(direction[axis]) * size[side], 0);
  const scale = 0.96 * Math.min(width / extent(0), height / extent(1));
  const along = (side, length) => directions[side].map((share) => share * length * scale);
  const project = (point) =>
    [width / 2, height / 2, 0].map((middle, axis) => point.reduce((sum, at, side) => sum + directions[side][axis] * (at - size[side] / 2) * scale, middle));

  const screen = { pixels: new Uint8ClampedArray(4 * width * height), depths: new Float32Array(width * height).fill(-Infinity), width, height };
  // A box shows its three near faces, and the container its three far ones.
  const fillBox = (corner, sides, colour, near) => {
    for (const side of [0, 1, 2]) {
      const [u, v] = [1, 2].map((step) => (side + step) % 3).map((other) => along(other, sides[other]));
      const origin = corner.map((at, axis) => (axis === side && directions[side][2] > 0 === near ? at + sides[side] : at));
      fillFace(screen, project(origin), u, v, colour, LIGHT[side]);
    }
  };
  fillBox([0, 0, 0], size, WALL, false);
  screen.depths.fill(-Infinity);
  for (const [box, colour] of boxes) fillBox([box.x, box.y, box.z], [box.length, box.width, box.height], colour, true);
  canvas.getContext("2d").putImageData(new ImageData(screen.pixels, width, height), 0, 0);
  return project;
}

/** Outlines the opening at x = length. @param {HTMLCanvasElement} canvas @param {(point: number[]) => number[]} project @param {any} container */
function drawDoor(canvas, project, { length, width, height, door = { width, height } }) {
  const [pen, left, right] = [canvas.getContext("2d"), (width - door.width) / 2, (width + door.width) / 2];
  const corners = [[left, 0], [right, 0], [right, door.height], [left, door.height]].map(([y, z]) => project([length, y, z]));
  Object.assign(pen, { strokeStyle: "#f2b45c", fillStyle: "#f2b45c", lineWidth: 3, font: "600 24px system-ui, sans-serif", textAlign: "center" });
  pen.setLineDash([12, 8]);
  pen.beginPath();
  for (const [x, y] of corners) pen.lineTo(x, y);
  pen.closePath();
  pen.stroke();
  const [x, y] = project([length, width / 2, 0]);
  pen.fillText("Door", Math.min(canvas.width - 30, x + 30), Math.min(canvas.height - 6, y + 40));
}

/** Lets a drag or the arrow keys turn the picture. @param {HTMLCanvasElement} canvas @param {{turn: number, tilt: number}} eye @param {() => void} redraw */
export function turnOnDrag(canvas, eye, redraw) {
  function turn(across, down) {
    eye.turn += across / 200;
    eye.tilt = Math.min(1.5, Math.max(0.05, eye.tilt + down / 200));
    redraw();
  }
  canvas.tabIndex = 0;
  canvas.onpointermove = ({ buttons, movementX, movementY }) => buttons && turn(movementX, movementY);
  canvas.onkeydown = (event) => {
    const way = { ArrowLeft: [-30, 0], ArrowRight: [30, 0], ArrowUp: [0, -30], ArrowDown: [0, 30] }[event.key];
    if (!way) return;
    event.preventDefault();
    turn(...way);
  };
}

/** @param {Box[]} boxes @param {Map<string, number[]>} colours */
function legend(boxes, colours) {
  const counts = new Map();
  for (const { box } of boxes) counts.set(box, (counts.get(box) ?? 0) + 1);
  const entry = ([name, count]) => {
    const swatch = html("i");
    swatch.style.background = `rgb(${colours.get(name)})`;
    return html("li", {}, swatch, `${name} × ${count}`);
  };
  return [...[...counts].slice(0, MAX_LEGEND).map(entry), counts.size > MAX_LEGEND && html("li", {}, `and ${counts.size - MAX_LEGEND} more types`)];
}

/** @param {{containers: any[], door?: boolean, loaded?: Box[], boxes: Box[]}} load */
export function loadViewer({ containers, door, loaded = [], boxes }) {
  const colours = new Map([...new Set(boxes.map(({ box }) => box))].map((name, index) => [name, COLOURS[index % COLOURS.length]]));
  const eye = { turn: 0.75, tilt: 0.45 };
  const canvas = html("canvas", { width: WIDTH, height: HEIGHT, role: "img", "aria-label": "The load in 3D. The arrow keys turn it" });
  const slider = html("input", { type: "range", min: 0, "aria-label": "Step" });
  const [caption, key] = [html("p", { class: "dim", id: "step" }), html("ul", { class: "legend", "aria-label": "Legend" })];
  const option = ({ type }, index) => html("option", {}, `Container ${index + 1}${type ? ` (${type})` : ""}`);
  const picker = html("select", { "aria-label": "Container", onchange: choose }, containers.map(option));
  let [queued, player, own] = [false, 0, []];

  function choose() {
    own = boxes.filter(({ container = 1 }) => container === Math.max(0, picker.selectedIndex) + 1);
    slider.max = own.length;
    slider.value = own.length;
    render(key, picker.selectedIndex, () => legend(own, colours));
    draw();
  }
  function draw() {
    queued = false;
    const [step, tidy] = [slider.valueAsNumber, (at) => Number(at.toFixed(3))];
    const [newest, container] = [own[step - 1], containers[picker.selectedIndex] ?? { length: 1, width: 1, height: 1 }];
    const given = picker.selectedIndex === 0 ? loaded.map((box) => [box, GIVEN]) : [];
    const coloured = own.slice(0, step).map((box) => [box, box === newest && step < own.length ? NEWEST : colours.get(box.box)]);
    const project = paint(canvas, [container.length, container.width, container.height], [...given, ...coloured], eye);
    if (door) drawDoor(canvas, project, container);
    const where = newest && `${newest.box} at ${[newest.x, newest.y, newest.z].map(tidy).join(", ")}`;
    caption.textContent = `Step ${step} of ${own.length}: ${where ?? "empty"}. Drag to turn.`;
  }
  function redraw() {
    if (!queued) requestAnimationFrame(draw);
    queued = true;
  }
  function goTo(step) {
    slider.value = step;
    redraw();
  }
  function play() {
    if (player) {
      clearInterval(player);
      player = 0;
      return;
    }
    if (slider.valueAsNumber === own.length) goTo(0);
    const stride = Math.ceil(own.length / (10 * PLAY_SECONDS));
    const advance = () => (slider.valueAsNumber < own.length && canvas.isConnected ? goTo(slider.valueAsNumber + stride) : play());
    player = setInterval(advance, Math.min(600, (1000 * PLAY_SECONDS * stride) / own.length));
  }
  slider.oninput = redraw;
  picker.hidden = containers.length < 2;
  turnOnDrag(canvas, eye, redraw);
  choose();
  const stepper = (label, change) => html("button", { onclick: () => goTo(slider.valueAsNumber + change) }, label);
  const controls = html("div", { class: "row viewer" }, picker, stepper("Back", -1), html("button", { onclick: play }, "Play or stop"), stepper("Next", 1), slider);
  return html("div", { class: "stack" }, controls, key, caption, canvas);
}
