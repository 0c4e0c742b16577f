// Keeps the check and the view up with the text. The timber comes first, and the plates follow.

import { ask } from "./api.js";
import { changed, choice, onChange, state } from "./state.js";

let isQuickBusy = false;
let isSlowBusy = false;

const canAnalyse = () =>
  state.sheet.text === state.text && !!state.sheet.drawing && !state.sheet.fault && !state.isStopped;

const lacksView = () =>
  state.view !== "utilisation" && (state.shown?.text !== state.text || state.shown.choice !== choice());

/** Nothing, if the server stopped or the annex file changed meanwhile.
 * @template T @param {string} job @param {object} request @returns {Promise<(T & Answer) | undefined>} */
async function analyse(job, request) {
  const { annex } = state;
  const answer = await ask(job, request);
  return state.isStopped || state.annex !== annex ? undefined : answer;
}

async function fetchView() {
  const { text, view, result, mode } = state;
  const asked = choice();
  const answer = await analyse("view", { text, view, name: result, mode });
  if (answer) state.shown = { ...answer, text, view, choice: asked };
}

async function fetchTimber() {
  const { text } = state;
  const isPartial = !!state.sheet.has_plates;
  const answer = await analyse("check", { text, timber_only: isPartial });
  if (answer) state.check = { ...answer, text, isPartial };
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
  const answer = await analyse("check", { text, is_slow: true });
  if (answer && state.text === text) state.check = { ...answer, text, isPartial: false };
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
