// Puts the drawing together.

import { camera, fit, toScreen } from "./camera.js";
import { byId, isNew, patch, setAttribute, svg } from "./dom.js";
import { mechanism, overlay } from "./overlays.js";
import { dot, Labels, shifted } from "./shapes.js";
import { changed, choice, isCurrent, isTimberChecked, state } from "./state.js";
import { dimensions, drop, labelUtilisation, timber } from "./timber.js";

export const canvas = byId("canvas", SVGSVGElement);
const scene = byId("scene", SVGGElement);
/** From the back to the front. A result draws only the middle one anew. */
const layers = { dimensions: svg("g"), timber: svg("g"), points: svg("g") };
scene.append(...Object.values(layers));
/** Of the canvas. To ask the canvas itself would lay out the page. @type {Point} */
let size = [canvas.clientWidth, canvas.clientHeight];
new ResizeObserver(() => {
  size = [canvas.clientWidth, canvas.clientHeight];
  changed();
}).observe(canvas);
/** The corners of what a frame with no members has in view. @type {Point[]} */
const ROOM_TO_START = [
  [0, 0],
  [6000, 2000],
];

/** The node at a handle's place, or else the nearest. @param {Drawing} drawing @param {Handle} handle */
export function nodeAt(drawing, handle) {
  if (!state.sheet.is_truss) return handle.name;
  const distance = (/** @type {string} */ name) =>
    Math.hypot(drawing.nodes[name][0] - handle.x, drawing.nodes[name][1] - handle.y);
  return Object.keys(drawing.nodes).reduce((a, b) => (distance(b) < distance(a) ? b : a));
}

/** @param {Drawing} drawing @param {Handle} handle */
function grip(drawing, handle) {
  const node = nodeAt(drawing, handle);
  /** @type {Point} */
  const place = state.drag?.handle === handle.name ? state.drag.at : [handle.x, handle.y];
  const at = handle.is_support ? shifted(place, [0, -1], drop(drawing, node) + 11) : place;
  const attributes = {
    class: `handle along-${handle.axes}${state.handle === handle.name ? " selected" : ""}`,
    "data-handle": handle.name,
    "data-node": node,
    "data-key": `handle ${handle.name}`,
    tabindex: 0,
    role: "button",
    "aria-label": `${handle.name} at ${handle.x.toFixed(0)}, ${handle.y.toFixed(0)} mm; the arrow keys move it`,
  };
  return svg("g", attributes, dot(at, 12, { class: "reach" }), dot(at, handle.is_support ? 3.5 : 4, { class: "knob" }));
}

/** Those that cannot be dragged. @param {Drawing} drawing */
function joints(drawing) {
  const gripped = new Set(drawing.handles.filter((each) => !each.is_support).map((each) => nodeAt(drawing, each)));
  return Object.entries(drawing.nodes)
    .filter(([name]) => !gripped.has(name))
    .map(([name, at]) => {
      const isSelected = state.selected?.kind === "node" && state.selected.name === name;
      const attributes = {
        "data-node": name,
        "data-key": `node ${name}`,
        tabindex: 0,
        role: "button",
        "aria-label": `Joint ${name}`,
      };
      return svg(
        "g",
        { class: isSelected ? "joint selected" : "joint", ...attributes },
        dot(at, 10, { class: "reach" }),
        dot(at, 2.5, { class: "knob" }),
      );
    });
}

/** @param {Drawing} drawing */
function dragReadout(drawing) {
  const handle = drawing.handles.find((each) => each.name === state.drag?.handle);
  if (!handle) return undefined;
  const [x, y] = toScreen([handle.x, handle.y]);
  const places = [
    handle.axes.includes("x") && `x ${handle.x.toFixed(0)}`,
    handle.axes.includes("y") && `y ${handle.y.toFixed(0)}`,
  ];
  return svg(
    "g",
    { class: "labels readout" },
    svg("path", { d: `M${x} 0V9999` }),
    svg("text", { x, y: y - 36 }, places.filter(Boolean).join("  ")),
  );
}

export function paintScene() {
  const { drawing, check, shown, sheet } = state;
  if (!drawing) return;
  const inView = [...Object.values(drawing.nodes), ...(drawing.members.length ? [] : ROOM_TO_START)];
  if (!state.drag && !camera.isHeld) fit(inView, ...size);
  const isSound = !sheet.fault;
  const isColoured = state.view === "utilisation";
  const items = (isSound && isColoured && check?.items) || [];
  const plates = (isSound && isCurrent(check) && check?.plates) || [];
  const view = isSound && shown?.view === state.view ? shown : undefined;
  const movement = isCurrent(check) && !check?.isPartial && check?.movement;
  const isFresh = isSound && (isColoured ? isTimberChecked() : isCurrent(view) && view?.choice === choice());
  setAttribute(
    scene,
    "class",
    `${isFresh ? "fresh" : "stale"} ${isColoured ? "coloured" : "faint"} ${sheet.drawing ? "" : "lost"}`,
  );
  const shape = JSON.stringify([drawing, camera, state.selected, sheet.is_truss]);
  if (isNew(layers.dimensions, shape)) {
    const measures = new Labels();
    patch(layers.dimensions, dimensions(drawing, measures), measures.element);
  }
  if (isNew(layers.timber, [shape, items, plates, view, movement || null])) {
    const labels = new Labels();
    labelUtilisation(drawing, items, labels);
    patch(
      layers.timber,
      timber(drawing, items, plates, state.selected, !sheet.is_truss),
      view && overlay(drawing, view, labels),
      movement && mechanism(drawing, movement),
      svg("g", { class: "results" }, labels.element),
    );
  }
  if (isNew(layers.points, [shape, state.handle, state.drag])) {
    const grips = drawing.handles.map((handle) => grip(drawing, handle));
    patch(layers.points, ...joints(drawing), ...grips, dragReadout(drawing));
  }
}
