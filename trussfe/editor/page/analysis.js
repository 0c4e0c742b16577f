// Keeps the check and the view up with the text. The timber comes first, and the plates follow.

import { ask } from "./api.js";
import { changed, choice, onChange, state } from "./state.js";

/** What is to be analysed: a text, after an edit if there is one. `sheet` is its sheet, unless that was refused.
 * @typedef {{text: string, edit?: Edit, sheet: Promise<Sheet | undefined>}} Subject */

/** One request of each kind is under way at a time. @type {Set<(subject: Subject) => Promise<void>>} */
const busy = new Set();

/** @param {Sheet | undefined} sheet */
const isSound = (sheet) => !!sheet?.drawing && !sheet.fault && !state.isStopped;

const showsResults = () => state.view !== "utilisation";

/** Nothing, if the text is no model, or if the server stopped or the annex file changed meanwhile.
 * @template T @param {string} job @param {Subject} subject @param {object} request
 * @returns {Promise<(T & Answer & {text: string}) | undefined>} */
async function analyse(job, { text, edit, sheet }, request) {
  const { annex } = state;
  const answer = await ask(job, { text, edit, ...request });
  const made = await sheet;
  return made && isSound(made) && state.annex === annex ? { ...answer, text: made.text } : undefined;
}

/** @param {Subject} subject */
async function fetchView(subject) {
  const { view, result, mode } = state;
  const asked = choice();
  const answer = await analyse("view", subject, { view, name: result, mode, is_slow: state.sheet.has_springs });
  if (answer) state.shown = { ...answer, view, choice: asked };
}

/** @param {Subject} subject */
async function fetchTimber(subject) {
  const answer = await analyse("check", subject, { timber_only: true });
  const isPartial = !!(await subject.sheet)?.has_plates;
  if (answer && answer.text !== state.check?.text) state.check = { ...answer, isPartial };
}

/** @param {Subject} subject */
async function fetchPlates(subject) {
  const answer = await analyse("check", subject, { is_slow: true });
  if (answer?.text === state.text) state.check = { ...answer, isPartial: false };
}

/** @param {(subject: Subject) => Promise<void>} fetcher @param {Subject} subject */
async function start(fetcher, subject) {
  if (busy.has(fetcher)) return;
  busy.add(fetcher);
  await fetcher(subject);
  busy.delete(fetcher);
  changed();
}

/** Analyses an edit while it is still being made and drawn. @param {Subject} subject */
export function anticipate(subject) {
  if (showsResults()) start(fetchView, subject);
  start(fetchTimber, subject);
}

function catchUp() {
  const { text, sheet, check, shown } = state;
  if (sheet.text !== text || !isSound(sheet) || (state.pending && !state.drag)) return;
  const subject = { text, sheet: Promise.resolve(sheet) };
  if (showsResults() && (shown?.text !== text || shown.choice !== choice())) start(fetchView, subject);
  if (check?.text !== text) start(fetchTimber, subject);
  else if (check.isPartial && !state.drag) start(fetchPlates, subject);
}

export const startAnalysis = () => onChange(catchUp);
