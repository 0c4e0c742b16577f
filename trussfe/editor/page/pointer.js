// Dragging, selecting, panning and zooming, by pointer and by keyboard.

import { bounds, camera, toFrame, zoom } from "./camera.js";
import { byId, part } from "./dom.js";
import { edit, select } from "./editing.js";
import { canvas } from "./scene.js";
import { changed, onChange, state } from "./state.js";
import { hideStaleTip, hideTip, showTip } from "./tip.js";

/** In mm. */
const GRID = 50;
const FINE = 5;
/** In pixels: how near a point must come to line up, and how far the pointer must go to drag. */
const MAGNET = 7;
const SLOP = 3;
/** @type {Record<string, Point>} */
const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, 1], ArrowDown: [0, -1] };

const snaps = () => byId("snap", HTMLInputElement).checked;
export const mirrors = () => byId("mirror", HTMLInputElement).checked;

/** @param {MouseEvent} event @returns {Point} */
function pixelOf(event) {
  const box = canvas.getBoundingClientRect();
  return [event.clientX - box.left, event.clientY - box.top];
}

/** @param {Event} event */
function targetOf(event) {
  const element = event.target instanceof Element ? event.target.closest("[data-node], [data-member]") : null;
  const kind = element?.hasAttribute("data-member") ? "member" : "node";
  const name = element?.getAttribute(`data-${kind}`);
  const handle = state.drawing?.handles.find((each) => each.name === element?.getAttribute("data-handle"));
  return { selected: name ? { kind, name } : undefined, handle };
}

/** @param {string} handle @param {(number | undefined)[]} to A coordinate that is not given stays.
 * @param {boolean} isSnapped
 * @param {import("./editing.js").Gesture} [gesture] */
export function move(handle, [x, y], isSnapped, gesture) {
  return edit({ do: "move", handle, x, y, snaps: isSnapped, mirrors: mirrors() }, gesture);
}

/** To a place in `lines` if one is near, and else to the grid. @param {number} value @param {number[]} lines */
function snapped(value, lines) {
  if (!snaps()) return Math.round(value);
  const near = lines.find((each) => Math.abs(each - value) * camera.scale < MAGNET);
  return near === undefined ? Math.round(value / GRID) * GRID : Math.round(near * 10) / 10;
}

/** What a pointer that went down on a handle does as it moves. @param {Handle} handle @param {Drawing} drawing */
function dragging(handle, drawing) {
  const others = Object.values(drawing.nodes).filter(([x, y]) => Math.hypot(x - handle.x, y - handle.y) > 1);
  const { left, right } = bounds(drawing.supports.map((each) => drawing.nodes[each.node]));
  const xs = [handle.x, (left + right) / 2, ...others.map(([x]) => x)];
  const ys = [handle.y, ...others.map(([, y]) => y)];
  const gesture = {};
  return (/** @type {Point} */ [dx, dy]) => {
    const x = handle.axes.includes("x") ? snapped(handle.x + dx / camera.scale, xs) : handle.x;
    const y = handle.axes.includes("y") ? snapped(handle.y - dy / camera.scale, ys) : handle.y;
    if (state.drag?.at[0] === x && state.drag.at[1] === y) return;
    state.drag = { handle: handle.name, at: [x, y] };
    move(handle.name, [x, y], snaps(), gesture);
    changed();
  };
}

function panning() {
  const [x, y] = camera.origin;
  return (/** @type {Point} */ [dx, dy]) => {
    camera.origin = [x + dx, y + dy];
    camera.isHeld = true;
    changed();
  };
}

/** With Shift, a second node of a frame is joined to the first.
 * @param {ReturnType<typeof targetOf>} target @param {boolean} joins */
function choose({ selected, handle }, joins) {
  const first = state.selected;
  if (
    joins &&
    !state.sheet.is_truss &&
    first?.kind === "node" &&
    selected?.kind === "node" &&
    first.name !== selected.name
  ) {
    edit({ do: "add_member", start: first.name, end: selected.name });
  }
  select(selected, handle?.name);
}

/** @param {PointerEvent} down */
function press(down) {
  if (down.button !== 0 || !state.drawing) return;
  const target = targetOf(down);
  const follow = target.handle ? dragging(target.handle, state.drawing) : panning();
  const ended = new AbortController();
  let hasMoved = false;
  canvas.setPointerCapture(down.pointerId);
  hideTip();
  canvas.addEventListener(
    "pointermove",
    (event) => {
      /** @type {Point} */
      const shift = [event.clientX - down.clientX, event.clientY - down.clientY];
      hasMoved ||= Math.hypot(...shift) > SLOP;
      if (hasMoved) follow(shift);
    },
    { signal: ended.signal },
  );
  for (const end of ["pointerup", "pointercancel"]) {
    canvas.addEventListener(
      end,
      () => {
        ended.abort();
        state.drag = undefined;
        if (!hasMoved) choose(target, down.shiftKey);
        changed();
      },
      { signal: ended.signal },
    );
  }
}

/** Each step starts from where the last one ended, however fast the keys come. */
let steps = Promise.resolve();

/** @param {string} name @param {Point} direction @param {number} length */
function nudge(name, [dx, dy], length) {
  steps = steps.then(() => {
    const handle = state.drawing?.handles.find((each) => each.name === name);
    if (!handle?.axes.includes(dx ? "x" : "y")) return undefined;
    /** @type {(value: number, sense: number) => number} */
    const next = (value, sense) => (sense ? (Math.round(value / length) + sense) * length : value);
    return move(name, [next(handle.x, dx), next(handle.y, dy)], false);
  });
}

/** @param {KeyboardEvent} event */
function key(event) {
  const target = targetOf(event);
  if (target.handle && event.key in ARROWS) nudge(target.handle.name, ARROWS[event.key], event.shiftKey ? FINE : GRID);
  else if (event.key === "Enter" || event.key === " ") choose(target, event.shiftKey);
  else if (event.key === "Delete" && target.selected && !state.sheet.is_truss) removePart(target.selected);
  else return;
  event.preventDefault();
}

/** @param {Part} selected */
export async function removePart(selected) {
  await edit({ do: "remove_part", ...selected });
  select(undefined);
}

/** @param {Point} place */
async function addNode(place) {
  const before = state.drawing?.nodes ?? {};
  await edit({ do: "add_node", x: snapped(place[0], []), y: snapped(place[1], []) });
  const name = Object.keys(state.drawing?.nodes ?? {}).find((each) => !(each in before));
  if (name) select({ kind: "node", name }, name);
}

export function startPointer() {
  canvas.addEventListener("pointerdown", press);
  canvas.addEventListener("keydown", key);
  canvas.addEventListener("pointermove", (event) =>
    event.buttons ? hideTip() : showTip(targetOf(event), pixelOf(event)),
  );
  canvas.addEventListener("pointerleave", hideTip);
  onChange(hideStaleTip);
  canvas.addEventListener("dblclick", (event) => {
    if (!state.sheet.is_truss && !state.selected) addNode(toFrame(pixelOf(event)));
  });
  canvas.addEventListener(
    "wheel",
    (event) => {
      event.preventDefault();
      zoom(pixelOf(event), Math.exp(-event.deltaY / 600));
      changed();
    },
    { passive: false },
  );
  part("add-node").addEventListener("click", () => addNode(toFrame([canvas.clientWidth / 2, 50])));
  part("fit").addEventListener("click", () => {
    camera.isHeld = false;
    changed();
  });
}
