// Keeps the check and the view up with the text. The timber comes first, and the plates follow.

import { ask } from "./api.js";
import { changed, choice, onChange, state } from "./state.js";

let isQuickBusy = false;
let isSlowBusy = false;

const canAnalyse = () =>
  state.sheet.text === state.text && !!state.sheet.drawing && !state.sheet.fault && !state.isStopped;

const lacksView = () =>
  state.view !== "utilisation" && (state.shown?.text !== state.text || state.shown.choice !== choice());

async function fetchView() {
  const { text, view, result, mode } = state;
  const asked = choice();
  const answer = await ask("view", { text, view, name: result, mode });
  if (!state.isStopped) state.shown = { ...answer, text, view, choice: asked };
}

async function fetchTimber() {
  const { text } = state;
  const isPartial = !!state.sheet.has_plates;
  const answer = await ask("check", { text, timber_only: isPartial });
  if (!state.isStopped) state.check = { ...answer, text, isPartial };
}

async function quick() {
  const lacksCheck = state.check?.text !== state.text;
  if (isQuickBusy || !(lacksView() || lacksCheck)) return;
  isQuickBusy = true;
  if (lacksView()) {
    await fetchView();
    changed();
  }
  if (canAnalyse() && state.check?.text !== state.text) await fetchTimber();
  isQuickBusy = false;
  changed();
}

async function slow() {
  const { text, check } = state;
  if (isSlowBusy || state.drag || state.pending || check?.text !== text || !check.isPartial) return;
  isSlowBusy = true;
  const answer = await ask("check", { text, is_slow: true });
  if (state.text === text && !state.isStopped) state.check = { ...answer, text, isPartial: false };
  isSlowBusy = false;
  changed();
}

export function startAnalysis() {
  onChange(() => {
    if (!canAnalyse()) return;
    quick();
    slow();
  });
}
