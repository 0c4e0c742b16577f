// What a view draws over the timber: loads, diagrams, shapes and coefficients.

import { camera } from "./camera.js";
import { diagrams } from "./diagrams.js";
import { fixed, svg } from "./dom.js";
import { loads } from "./loads.js";
import { axes, line, reach, shifted, step } from "./shapes.js";

/** @typedef {import("./shapes.js").Labels} Labels */

/** @param {Moved[]} shape */
function farthest(shape) {
  const all = shape.flatMap(({ points, moves }) =>
    moves.map((move, i) => ({ point: points[i], move, size: Math.hypot(...move) })),
  );
  return all.reduce((a, b) => (b.size > a.size ? b : a), { point: [0, 0], move: [0, 0], size: 0 });
}

/** @param {Moved[]} shape @param {string} style @param {Labels} [labels] For a shape that has a size. */
function moved(shape, style, labels) {
  const most = farthest(shape);
  const scale = most.size > 1e-9 ? reach() / camera.scale / most.size : 0;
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
    ...diagrams(drawing, view, labels),
    ...loads(drawing, view.loads ?? [], labels),
    ...moved(view.shape ?? [], "shape", view.shape && view.view === "deflection" ? labels : undefined),
  );
}
