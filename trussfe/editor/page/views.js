// The choice of view, and its legend.

import { button, byId, fill, html, isNew, part } from "./dom.js";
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
const results = byId("result", HTMLSelectElement);
const modes = byId("mode", HTMLSelectElement);

/** @param {HTMLSelectElement} select @param {[string, string][]} options Values and labels. @param {string | undefined} value */
function offer(select, options, value) {
  select.hidden = !options.length;
  if (isNew(select, options)) fill(select, ...options.map(([each, label]) => html("option", { value: each }, label)));
  if (value !== undefined && select.value !== value) select.value = value;
}

function scale() {
  const swatch = (/** @type {number} */ top, /** @type {string} */ label) =>
    html("span", {}, html("i", { class: band(top) }), label);
  return [...BANDS.map((top) => swatch(top, `≤ ${top.toFixed(2)}`)), swatch(2, "fails")];
}

export function paintViews() {
  const shown = state.shown?.view === state.view && !state.sheet.fault ? state.shown : undefined;
  const isAnswered = shown?.choice === choice();
  for (const each of part("views").children)
    each.setAttribute("aria-pressed", String(each.getAttribute("name") === state.view));
  offer(
    results,
    (shown?.names ?? []).map((name) => [name, name || "Envelope"]),
    isAnswered ? shown?.name : undefined,
  );
  offer(
    modes,
    (shown?.modes ?? []).map((label, i) => [String(i), label]),
    isAnswered ? String(shown?.mode) : undefined,
  );
  const isFresh = isAnswered && isCurrent(shown);
  modes.classList.toggle("stale", !isFresh);
  const waiting = state.sheet.fault || state.isStopped ? "" : "Solving…";
  const caption = isFresh ? (shown?.error ?? shown?.note ?? VIEWS[state.view][1]) : waiting;
  if (isNew(part("legend"), [state.view, caption]))
    fill(part("legend"), ...(state.view === "utilisation" ? scale() : [caption]));
}

export function startViews() {
  part("views").append(
    ...Object.entries(VIEWS).map(([name, [label, title]]) => {
      const [word, subscript] = label.split("_");
      return button(
        html("span", {}, word, subscript && html("sub", {}, subscript)),
        () => {
          state.view = name;
          state.mode = 0;
          changed();
        },
        { name, title },
      );
    }),
  );
  results.addEventListener("change", () => {
    state.result = results.value;
    changed();
  });
  modes.addEventListener("change", () => {
    state.mode = Number(modes.value);
    changed();
  });
}
