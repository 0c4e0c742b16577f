// The file on disk, and the buttons that make other things from it.

import { ask } from "./api.js";
import { enterTypedPlace } from "./actions.js";
import { download, part } from "./dom.js";
import { refresh, replace, settled } from "./editing.js";
import { changed, isUnsaved, state, tell } from "./state.js";

const WATCH_MS = 1000;
/** @type {Record<string, string>} */
export const UNDER_WAY = {
  size: "Looking for the least timber that passes. With plates and a long stock list, this can take minutes.",
  report: "Writing the report…",
  cut: "Writing the cutting list…",
};
let saves = 0;
let stops = 0;
let isSaving = false;
let saving = Promise.resolve();

/** @param {Stored} stored */
async function load(stored) {
  state.stored = stored;
  await replace(stored.text);
  tell("The file changed on disk, and was loaded again.");
}

/** The other program's version counts as seen only once the user has chosen. @param {boolean} loads */
export function choose(loads) {
  const { rival } = state;
  if (!rival) return;
  state.rival = undefined;
  state.notice = "";
  if (loads) load(rival);
  else state.stored = rival;
  changed();
}

/** The question takes no focus, so no key that was meant for a field can answer it. */
export function paintConflict() {
  part("conflict").hidden = !state.rival;
}

/** No result outlives the annex file that it rests on. @param {Stored} stored */
function followAnnex({ annex }) {
  if (annex === state.annex) return;
  state.annex = annex;
  state.check = undefined;
  state.shown = undefined;
  refresh();
}

/** The editor then has the only copy, which counts as unsaved. @param {Stored} stored */
function noteGone(stored) {
  state.stored = { ...stored, text: "" };
  tell(`${stored.name} is no longer on disk. Save writes it again.`);
}

async function watch() {
  const before = saves;
  const wasStopped = state.isStopped;
  /** @type {Stored & Answer} */
  const stored = await ask("file");
  setTimeout(watch, WATCH_MS);
  if (stored.error || isSaving || saves !== before) return;
  if (wasStopped) refresh();
  followAnnex(stored);
  if (stored.version === (state.rival ?? state.stored).version) return;
  state.rival = undefined;
  if (stored.version === state.stored.version) tell("");
  else if (!stored.version) noteGone(stored);
  else if (stored.text === state.text) state.stored = stored;
  else if (isUnsaved() || state.drag) state.rival = stored;
  else load(stored);
  changed();
}

export async function open() {
  /** @type {Stored & Answer} */
  const stored = await ask("file");
  if (stored.error) return tell(`The file could not be opened: ${stored.error}.`);
  state.stored = stored;
  state.text = stored.text;
  state.annex = stored.annex;
  await refresh();
  setTimeout(watch, WATCH_MS);
}

async function saveNow() {
  isSaving = true;
  await settled();
  /** @type {Stored & Answer} */
  const stored = await ask("save", { text: state.text, version: state.stored.version });
  saves += 1;
  isSaving = false;
  state.saveError = stored.error ?? "";
  if (stored.error) return changed();
  followAnnex(stored);
  state.rival = stored.is_conflict ? stored : undefined;
  if (stored.is_conflict) return tell("Nothing was saved. Choose which version to keep.");
  state.stored = stored;
  tell("");
}

/** One that is asked for during another follows it. */
export function save() {
  if (!state.stored.name) return;
  enterTypedPlace();
  saving = saving.then(saveNow).catch(reportError);
}

/** @param {"size" | "report" | "cut"} job */
export async function make(job) {
  await settled();
  const { text } = state;
  const before = stops;
  state.busy = job;
  tell("");
  /** @type {Answer & {text?: string, note?: string, html?: string, name: string}} */
  const made = await ask(job, { text });
  await settled();
  if (stops !== before) return;
  state.busy = "";
  if (made.error) return tell(`That could not be done: ${made.error}.`);
  if (state.text !== text || state.pending) return tell("You changed the file meanwhile, so press that button again.");
  if (made.html) download(made.name, made.html);
  if (made.text) await replace(made.text);
  tell(made.note ?? `${made.name} is among your downloads.`);
}

/** Ends the work that a button has started. */
export async function stop() {
  stops += 1;
  await ask("stop");
  state.busy = "";
  tell("That was stopped, and nothing has changed.");
}
