// The diagrams of N, V and M, and the reactions. Moments are drawn on the side in tension.

import { camera } from "./camera.js";
import { fixed, svg } from "./dom.js";
import { axes, pixels, reach, shifted, step } from "./shapes.js";
import { drop } from "./timber.js";

/** @typedef {import("./shapes.js").Labels} Labels */

/** A peak under this share of the largest gets no label. */
const LEAST_SHARE = 0.02;
/** In pixels: how far a label of V keeps from its member's ends, where others meet it. */
const INSET = 24;

/** In kN or kNm. @param {string} field @param {number} value In N or Nmm. */
const figure = (field, value) => (field === "M" ? fixed(value / 1e6, 2) : fixed(value / 1e3, 1));

/** @param {string} field @param {number} value In N or Nmm. */
export const force = (field, value) => `${figure(field, value)} ${field === "M" ? "kNm" : "kN"}`;

/** @param {Diagram} diagram */
const size = (diagram) => Math.max(diagram.max.value, -diagram.min.value);

/** @param {Drawing} drawing @param {View} view @param {Labels} labels */
function labelReactions(drawing, view, labels) {
  for (const [node, values] of Object.entries(view.reactions ?? {})) {
    const range = [...new Set(values.map((value) => figure("V", value)))].join(" to ");
    const at = drawing.nodes[node];
    if (at) labels.add(shifted(at, [0, -1], drop(drawing, node) + 36), `↑ ${range} kN`, "minor");
  }
}

/** @param {string} field @param {Diagram} diagram @param {Member} member
 * @param {number} largest In any member. @param {Labels} labels */
function ofMember(field, diagram, member, largest, labels) {
  const { start, along, across, length, middle } = axes(member.ends);
  const perUnit = ((field === "M" ? -1 : 1) * reach()) / largest;
  /** @type {(x: number, value: number, beyond?: number) => Point} */
  const place = (x, value, beyond = 0) => shifted(step(start, along, x), across, value * perUnit + beyond);
  const least = LEAST_SHARE * largest;
  const peaks = [diagram.min, diagram.max].filter(({ value }, i) => (i ? value > least : value < -least));
  const inset = field === "V" ? Math.min(INSET / camera.scale, length / 2) : 0;
  if (field === "N" && peaks.length) {
    labels.add(middle, peaks.map(({ value }) => figure(field, value)).join(" to "), "pill");
  } else {
    for (const { value, at } of peaks) {
      const x = Math.min(Math.max(at, inset), length - inset);
      labels.add(place(x, value, 11 * Math.sign(value * perUnit)), figure(field, value), "pill");
    }
  }
  const positive = diagram.high.map((value) => Math.max(value, 0));
  const negative = diagram.low.map((value) => Math.min(value, 0));
  return Object.entries({ positive, negative }).map(([sign, values]) => {
    const curve = values.map((value, i) => place(diagram.x[i], value));
    return svg("polygon", { points: pixels([start, ...curve, member.ends[1]]), class: `diagram ${sign}` });
  });
}

/** The largest are labelled first. @param {Drawing} drawing @param {View} view @param {Labels} labels */
export function diagrams(drawing, view, labels) {
  const all = (view.diagrams ?? []).toSorted((a, b) => size(b) - size(a));
  const largest = Math.max(1, ...all.map(size));
  labelReactions(drawing, view, labels);
  return all.flatMap((diagram) => {
    const member = drawing.members.find((each) => each.name === diagram.member);
    return member ? ofMember(view.view, diagram, member, largest, labels) : [];
  });
}
