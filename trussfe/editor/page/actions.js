// What can be done to the selection: a typed place for a truss, and parts added or removed for a frame.

import { button, capital, html, isNew, part, refill } from "./dom.js";
import { edit } from "./editing.js";
import { mirrors, move, removePart } from "./pointer.js";
import { state, tell } from "./state.js";

const actions = part("actions");
/** The field whose typing has not been entered yet. @type {Element | undefined} */
let typingIn;

/** @param {string} name */
const handleCalled = (name) => state.drawing?.handles.find((each) => each.name === name);

/** @param {Handle} handle */
function whyNotThere({ name }) {
  const isHeld = name === "ridge" && mirrors();
  return isHeld ? 'Clear "Keep symmetry" to move the ridge sideways.' : `The ${name} went as near to that as it can.`;
}

/** Afterwards it shows where the point is, which may not be where it was asked to go.
 * @param {Handle} handle @param {"x" | "y"} axis */
function placeField(handle, axis) {
  const input = html("input", {
    type: "number",
    step: "any",
    value: Math.round(handle[axis]),
    "data-key": axis,
    "aria-label": `${axis} of the ${handle.name}`,
  });
  input.addEventListener("input", () => (typingIn = input));
  input.addEventListener("change", async () => {
    const to = input.valueAsNumber;
    typingIn = undefined;
    if (Number.isFinite(to)) await move(handle.name, axis === "x" ? [to, undefined] : [undefined, to], false);
    const reached = (handleCalled(handle.name) ?? handle)[axis];
    if (Math.abs(reached - to) > 1 && !state.notice) tell(whyNotThere(handle));
    if (typingIn !== input) input.valueAsNumber = Math.round(reached);
  });
  return handle.axes.includes(axis) && html("label", {}, `${axis} `, input, " mm");
}

/** A place counts once its field is left, which a shortcut does not do. */
export function enterTypedPlace() {
  const field = document.activeElement;
  if (!(field instanceof HTMLInputElement && actions.contains(field))) return;
  field.blur();
  field.focus();
}

/** @param {Handle} handle */
function trussActions(handle) {
  return [html("span", {}, capital(handle.name)), placeField(handle, "x"), placeField(handle, "y")];
}

/** @param {string} start @param {string[]} others */
function joining(start, others) {
  const options = others.map((name) => html("option", { value: name }, name));
  const end = html("select", { "aria-label": "The new member's other node" }, ...options);
  const addMember = () => edit({ do: "add_member", start, end: end.value });
  return html("span", {}, button("Add member to", addMember, { "data-key": "join" }), " ", end);
}

/** @param {Part} selected @param {string[]} nodes */
function frameActions(selected, nodes) {
  const others = nodes.filter((name) => name !== selected.name);
  return [
    selected.kind === "node" && others.length > 0 && joining(selected.name, others),
    button("Add load", () => edit({ do: "add_load", ...selected }), { "data-key": "load" }),
    button(`Remove ${selected.kind}`, () => removePart(selected)),
  ];
}

export function paintActions() {
  const { selected, drawing, sheet } = state;
  const handle = sheet.is_truss && handleCalled(state.handle);
  const nodes = Object.keys(drawing?.nodes ?? {});
  if (typingIn === document.activeElement || !isNew(actions, [selected, handle, nodes])) return;
  if (handle) refill(actions, ...trussActions(handle));
  else if (selected && !sheet.is_truss) refill(actions, ...frameActions(selected, nodes));
  else refill(actions);
}
