// The values under the pointer.

import { toFrame } from "./camera.js";
import { force } from "./diagrams.js";
import { capital, fill, fixed, html, part } from "./dom.js";
import { axes } from "./shapes.js";
import { choice, isCurrent, isTimberChecked, state } from "./state.js";
import { worstOf } from "./timber.js";

const tip = part("tip");

/** The file that the tip speaks of. */
let text = "";

/** A pointer at rest must not keep the values of an earlier file. */
export function hideStaleTip() {
  if (!isCurrent({ text }) || !state.check) hideTip();
}

export function hideTip() {
  tip.hidden = true;
}

/** @param {number[]} distances */
const nearest = (distances) => distances.indexOf(Math.min(...distances));

/** At the computed place nearest to `point`. @param {Member} member @param {Point} point */
function valuesAt(member, point) {
  const view = state.shown;
  if (!isCurrent(view) || view?.choice !== choice()) return [];
  const diagram = view.diagrams?.find((each) => each.member === member.name);
  const shape = view.view === "deflection" && view.shape?.find((each) => each.member === member.name);
  if (diagram) {
    const { start, along } = axes(member.ends);
    const x = (point[0] - start[0]) * along[0] + (point[1] - start[1]) * along[1];
    const i = nearest(diagram.x.map((each) => Math.abs(each - x)));
    const range = (/** @type {number[]} */ ...values) =>
      [...new Set(values.map((each) => force(view.view, each)))].join(" to ");
    return [
      `${view.view} at ${diagram.x[i].toFixed(0)} mm: ${range(diagram.low[i], diagram.high[i])}`,
      `In the whole member: ${range(diagram.min.value, diagram.max.value)}`,
    ];
  }
  if (!shape) return [];
  const [x, y] = shape.moves[nearest(shape.points.map((each) => axes([each, point]).length))];
  return [`It moves ${fixed(x, 1)} mm along x, and ${fixed(y, 1)} mm along y`];
}

/** @param {{selected?: Part, handle?: Handle}} target @param {Point} pixel */
export function showTip({ selected, handle }, pixel) {
  if (!selected || !state.drawing) return hideTip();
  const member = state.drawing.members.find((each) => selected.kind === "member" && each.name === selected.name);
  const node = selected.kind === "node" && state.drawing.nodes[selected.name];
  const worst = isTimberChecked() && worstOf(state.check?.items ?? [], selected.kind, selected.name);
  const lines = [
    member && `${member.size}, ${axes(member.ends).length.toFixed(0)} mm long`,
    node && `x ${fixed(node[0], 0)} mm, y ${fixed(node[1], 0)} mm`,
    ...(member ? valuesAt(member, toFrame(pixel)) : []),
    worst && `${capital(worst.check)}: ${worst.ratio}`,
    handle && state.sheet.is_truss && `Drag to change the ${handle.name}`,
  ];
  fill(
    tip,
    html("b", {}, [selected.name, member?.called].filter(Boolean).join(", ")),
    ...lines.map((line) => line && html("div", {}, line)),
  );
  text = state.text;
  tip.hidden = false;
  const room = part("stage").clientWidth - tip.offsetWidth - 8;
  const left = Math.max(Math.min(pixel[0] + 16, room), 0);
  const top = Math.max(pixel[1] - tip.offsetHeight - 12, 0);
  tip.style.translate = `${left}px ${top}px`;
}
