// The choice of view, and its legend.

import { button, byId, fill, html, isNew, part, patch, pressOnly } from "./dom.js";
import { changed, choice, isCurrent, state } from "./state.js";
import { band, BANDS } from "./timber.js";

/** Each view's label, and what it shows. @type {Record<string, [string, string]>} */
const VIEWS = {
  utilisation: ["Utilisation", ""],
  loads: ["Loads", "The loads of one case, without factors."],
  N: ["N", "Axial force in kN. Tension is positive."],
  V: ["V", "Shear force in kN."],
  M: ["M", "Bending moment in kNm, drawn on the side in tension."],
  deflection: ["Deflection", "The instantaneous deflection, magnified."],
  k_mom: ["k_mom", "M / (q l²) at each bay's ends and at its largest, under uniform loads and slip."],
  buckling: ["Buckling", "The shape in which the frame buckles in its plane."],
  vibration: ["Vibration", "The shape in which the frame vibrates freely."],
};
const WITH_OWN_JOINTS = ["k_mom", "buckling", "vibration"];
const OWN_JOINTS = "This view uses the file's own joints. The verdict uses the plates' springs.";
const results = byId("result", HTMLSelectElement);
const modes = byId("mode", HTMLSelectElement);

/** @param {HTMLSelectElement} select @param {Map<string, string>} options The label of each value.
 * @param {string | undefined} value */
function offer(select, options, value) {
  select.hidden = !options.size;
  if (isNew(select, [...options])) {
    fill(select, ...[...options].map(([each, label]) => html("option", { value: each }, label)));
  }
  if (value !== undefined && select.value !== value) select.value = value;
}

function scale() {
  const swatch = (/** @type {number} */ top, /** @type {string} */ label) =>
    html("span", {}, html("i", { class: band(top) }), label);
  return [...BANDS.map((top) => swatch(top, `≤ ${top.toFixed(2)}`)), swatch(2, "fails")];
}

/** @param {View} shown */
function caption(shown) {
  const text = shown.error ?? shown.note ?? VIEWS[shown.view][1];
  const lacksSprings = state.sheet.has_springs && !shown.error && WITH_OWN_JOINTS.includes(shown.view);
  return [text, lacksSprings && html("b", {}, OWN_JOINTS)];
}

/** @param {View | undefined} shown Nothing while it is out of date. */
function legend(shown) {
  if (state.sheet.fault && !state.sheet.drawing) return ["The drawing follows once the error is mended."];
  if (state.view === "utilisation") return scale();
  if (shown) return caption(shown);
  return state.sheet.fault || state.isStopped ? [] : ["Solving…"];
}

export function paintViews() {
  const shown = state.shown?.view === state.view && !state.sheet.fault ? state.shown : undefined;
  const answered = shown?.choice === choice() ? shown : undefined;
  const fresh = isCurrent(answered) ? answered : undefined;
  const names = shown?.names ?? [];
  const labels = shown?.modes ?? [];
  pressOnly(part("views"), state.view);
  offer(results, new Map(names.map((name) => [name, name || "Envelope"])), answered?.name);
  offer(modes, new Map(labels.map((label, i) => [String(i), label])), answered?.mode?.toString());
  modes.classList.toggle("stale", !fresh);
  patch(part("legend"), ...legend(fresh));
}

/** @param {string} name */
function viewButton(name) {
  const [label, title] = VIEWS[name];
  const [word, subscript] = label.split("_");
  const open = () => {
    state.view = name;
    state.mode = 0;
    changed();
  };
  return button(html("span", {}, word, subscript && html("sub", {}, subscript)), open, { name, title });
}

export function startViews() {
  part("views").append(...Object.keys(VIEWS).map(viewButton));
  results.addEventListener("change", () => {
    state.result = results.value;
    changed();
  });
  modes.addEventListener("change", () => {
    state.mode = Number(modes.value);
    changed();
  });
}
