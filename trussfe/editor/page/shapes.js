// Small parts of the drawing. Points are in the frame's mm, and shifts in pixels with y upwards.

import { camera, toScreen } from "./camera.js";
import { svg } from "./dom.js";

/** The largest value of a diagram or a shape, in pixels. */
export const reach = () => Math.min(32, camera.width / 28);

/** @param {Point} point @param {Point} direction @param {number} length @returns {Point} */
export const step = ([x, y], [dx, dy], length) => [x + dx * length, y + dy * length];

/** @param {Point} point @param {Point} direction @param {number} pixels */
export const shifted = (point, direction, pixels) => step(point, direction, pixels / camera.scale);

/** @param {[Point, Point]} ends */
export function axes([start, end]) {
  const length = Math.hypot(end[0] - start[0], end[1] - start[1]);
  /** @type {Point} */
  const along = length ? [(end[0] - start[0]) / length, (end[1] - start[1]) / length] : [1, 0];
  /** @type {Point} */
  const across = [-along[1], along[0]];
  return { start, length, along, across, middle: step(start, along, length / 2) };
}

/** @param {Point[]} points */
export const pixels = (points) => points.map((point) => toScreen(point).map((each) => each.toFixed(1))).join(" ");

/** @param {Point[]} points @param {string} style */
export const line = (points, style) => svg("polyline", { points: pixels(points), class: style });

/** @param {Point} point @param {number} r @param {import("./dom.js").Attributes} attributes */
export function dot(point, r, attributes) {
  const [cx, cy] = toScreen(point);
  return svg("circle", { cx, cy, r, ...attributes });
}

/** @param {Point} tail @param {Point} tip @param {number} head In pixels. @param {string} style */
export function arrow(tail, tip, head, style) {
  const { along, across } = axes([tail, tip]);
  const neck = shifted(tip, along, -head);
  const barbs = [shifted(neck, across, 0.4 * head), tip, shifted(neck, across, -0.4 * head)];
  return svg("g", { class: style }, line([tail, neck], ""), svg("polygon", { points: pixels(barbs) }));
}

/** Texts, of which one that would cover an earlier one is left out. */
export class Labels {
  /** @type {{x: number, y: number, half: number}[]} */
  #taken = [];
  element = svg("g", { class: "labels" });

  /** @param {Point} point @param {string} text @param {string} style */
  add(point, text, style = "") {
    const [wanted, y] = toScreen(point);
    const half = 3.3 * text.length + 5;
    const x = camera.isHeld ? wanted : Math.min(Math.max(wanted, half), camera.width - half);
    if (this.#taken.some((other) => Math.abs(other.x - x) < other.half + half && Math.abs(other.y - y) < 16)) return;
    this.#taken.push({ x, y, half });
    const pill = style.includes("pill") && svg("rect", { x: x - half, y: y - 9, width: 2 * half, height: 18, rx: 9 });
    this.element.append(svg("g", { class: style }, pill, svg("text", { x, y: y + 4 }, text)));
  }
}
