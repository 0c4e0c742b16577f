// The loads of one case, as arrows.

import { camera } from "./camera.js";
import { force } from "./diagrams.js";
import { svg } from "./dom.js";
import { arrow, axes, dot, line, shifted, step } from "./shapes.js";

/** @typedef {import("./shapes.js").Labels} Labels */

/** @param {Load} load @param {Point} to @param {Point} q @param {number} largest
 * @param {number} clear In pixels. @param {Labels} labels */
function lineLoad(load, to, q, largest, clear, labels) {
  const { along, across, length } = axes([load.at, to]);
  const direction = load.direction ?? [0, 1];
  const peak = Math.abs(q[0]) > Math.abs(q[1]) ? q[0] : q[1];
  const pulls = direction[1] * peak > 0 && Math.abs(across[1]) > 0.1; // Suction stands above its member too.
  const away = Math.sign(peak) * (pulls ? 1 : -1);
  const height = 14 + (20 * Math.abs(peak)) / largest;
  const count = Math.max(2, Math.round((length * camera.scale) / 22));
  const pairs = Array.from({ length: count + 1 }, (_, i) => {
    const near = shifted(step(load.at, along, (length * i) / count), direction, away * clear);
    const share = (q[0] + ((q[1] - q[0]) * i) / count) / peak;
    return { near, far: shifted(near, direction, away * height * share) };
  });
  const sizes = [...new Set(q.map((each) => Number(Math.abs(each).toPrecision(3))))].join(" to ");
  const gap = 14 + 30 * Math.abs(along[0] * along[1]); // A level label needs more room over a slope.
  labels.add(shifted(pairs[Math.floor(count / 2)].far, direction, away * gap), `${sizes} kN/m`, "pill");
  const arrows = pairs.map(({ near, far }) => (pulls ? arrow(near, far, 6, "load") : arrow(far, near, 6, "load")));
  return {
    height,
    drawn: svg(
      "g",
      { class: "load" },
      line(
        pairs.map(({ far }) => far),
        "",
      ),
      ...arrows,
    ),
  };
}

/** @param {Load} load @param {Labels} labels */
function pointLoad({ at, force: vector = [0, 0], moment, note }, labels) {
  const size = Math.hypot(...vector);
  if (note) labels.add(shifted(at, [0, 1], 22), note, "pill");
  if (moment)
    labels.add(shifted(at, [1, 0.5], 44), `${moment > 0 ? "↺" : "↻"} ${force("M", Math.abs(moment))}`, "pill");
  if (!size) return dot(at, 8, { class: "mark" });
  labels.add(shifted(at, vector, -62 / size), force("V", size), "pill");
  return arrow(shifted(at, vector, -52 / size), shifted(at, vector, -8 / size), 11, "load point");
}

/** Line loads that overlap on a member are stacked.
 * @param {Drawing} drawing @param {Load[]} all @param {Labels} labels */
export function loads(drawing, all, labels) {
  const largest = Math.max(0, ...all.flatMap((load) => load.q ?? []).map(Math.abs));
  /** @type {{member?: string, from: number, to: number, top: number}[]} */
  const layers = [];
  return all.map((load) => {
    if (!load.q || !load.to) return pointLoad(load, labels);
    const member = drawing.members.find((each) => each.name === load.member);
    if (!member || !load.q.some(Boolean)) return undefined;
    const [from, to] = [load.at, load.to].map((end) => axes([member.ends[0], end]).length);
    const below = layers.filter(
      (each) => each.member === load.member && Math.min(each.to, to) - Math.max(each.from, from) > 1,
    );
    const clear = Math.max((member.depth * camera.scale) / 2 + 3, ...below.map((each) => each.top));
    const { height, drawn } = lineLoad(load, load.to, load.q, largest, clear, labels);
    layers.push({ member: load.member, from, to, top: clear + height + 3 });
    return drawn;
  });
}
