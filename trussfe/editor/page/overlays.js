// What a view draws over the timber: loads, diagrams, shapes and coefficients.

import { camera } from "./camera.js";
import { fixed, svg } from "./dom.js";
import { arrow, axes, dot, line, pixels, shifted, step } from "./shapes.js";
import { drop } from "./timber.js";

/** @typedef {import("./shapes.js").Labels} Labels */

/** The largest value of a diagram or a shape, in pixels. */
const REACH = 32;

/** @param {string} field @param {number} value In N or Nmm. */
export const force = (field, value) => (field === "M" ? `${fixed(value / 1e6, 2)} kNm` : `${fixed(value / 1e3, 1)} kN`);

/** Moments are drawn on the side in tension.
 * @param {Drawing} drawing @param {View} view @param {Diagram[]} all @param {Labels} labels */
function diagrams(drawing, view, all, labels) {
  const size = (/** @type {Diagram} */ each) => Math.max(each.max.value, -each.min.value);
  const largest = Math.max(1, ...all.map(size));
  const perUnit = ((view.view === "M" ? -1 : 1) * REACH) / largest;
  for (const [node, [least, most]] of Object.entries(view.reactions ?? {})) {
    const range = force("V", least) === force("V", most) ? "" : `${fixed(least / 1e3, 1)} to `;
    const at = drawing.nodes[node];
    if (at) labels.add(shifted(at, [0, -1], drop(drawing, node) + 36), `↑ ${range}${force("V", most)}`, "minor");
  }
  return all
    .toSorted((a, b) => size(b) - size(a))
    .flatMap((diagram) => {
      const member = drawing.members.find((each) => each.name === diagram.member);
      if (!member) return [];
      const { start, along, across, length } = axes(member.ends);
      /** @type {(x: number, value: number, beyond?: number) => Point} */
      const place = (x, value, beyond = 0) => shifted(step(start, along, x), across, value * perUnit + beyond);
      const peaks = [diagram.min, diagram.max].filter((each, i) => (i ? each.value : -each.value) > 0.02 * largest);
      const figures = peaks.map(({ value }) => force(view.view, value).split(" ")[0]);
      if (view.view !== "N")
        peaks.forEach(({ value, at }, i) =>
          labels.add(place(at, value, 11 * Math.sign(value * perUnit)), figures[i], "pill"),
        );
      else if (peaks.length) labels.add(place(length / 2, 0), figures.join(" to "), "pill");
      const sides = {
        positive: diagram.high.map((v) => Math.max(v, 0)),
        negative: diagram.low.map((v) => Math.min(v, 0)),
      };
      return Object.entries(sides).map(([sign, values]) => {
        const curve = values.map((value, i) => place(diagram.x[i], value));
        return svg("polygon", { points: pixels([start, ...curve, member.ends[1]]), class: `diagram ${sign}` });
      });
    });
}

/** @param {Moved[]} shape */
export function farthest(shape) {
  const all = shape.flatMap(({ points, moves }) =>
    moves.map((move, i) => ({ point: points[i], move, size: Math.hypot(...move) })),
  );
  return all.reduce((a, b) => (b.size > a.size ? b : a), { point: [0, 0], move: [0, 0], size: 0 });
}

/** @param {Moved[]} shape @param {string} style @param {Labels} [labels] For a shape that has a size. */
function moved(shape, style, labels) {
  const most = farthest(shape);
  const scale = most.size > 1e-9 ? REACH / camera.scale / most.size : 0;
  labels?.add(shifted(step(most.point, most.move, scale), [0, -1], 15), `${fixed(most.size, 1)} mm`, "pill");
  return shape.map(({ points, moves }) =>
    line(
      points.map((point, i) => step(point, moves[i], scale)),
      style,
    ),
  );
}

/** @param {Drawing} drawing @param {Record<string, Point>} movement */
export function mechanism(drawing, movement) {
  const shape = drawing.members.map(({ name, ends, nodes }) => {
    return { member: name, points: ends, moves: nodes.map((node) => movement[node] ?? [0, 0]) };
  });
  return svg("g", { class: "overlay" }, ...moved(shape, "shape mechanism"));
}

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
  const sizes = [...new Set(q.map((each) => Math.abs(each).toPrecision(2)))].join(" to ");
  labels.add(shifted(pairs[Math.floor(count / 2)].far, direction, away * 14), `${sizes} kN/m`, "pill");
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
function loads(drawing, all, labels) {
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

/** @param {Bay[]} bays @param {Labels} labels */
function coefficients(bays, labels) {
  for (const index of [1, 0, 2]) {
    for (const bay of bays) {
      const { start, along, across, length } = axes(bay.ends);
      const at = shifted(step(start, along, length * [0.14, 0.5, 0.86][index]), across, bay.chord === "top" ? 28 : -24);
      labels.add(at, fixed(bay.values[index], 3), index === 1 ? "pill" : "minor");
    }
  }
}

/** @param {Drawing} drawing @param {View} view @param {Labels} labels */
export function overlay(drawing, view, labels) {
  coefficients(view.bays ?? [], labels);
  return svg(
    "g",
    { class: "overlay" },
    ...diagrams(drawing, view, view.diagrams ?? [], labels),
    ...loads(drawing, view.loads ?? [], labels),
    ...moved(view.shape ?? [], "shape", view.shape && view.view === "deflection" ? labels : undefined),
  );
}
