// The file on disk, and the buttons that make other things from it.

import { ask } from "./api.js";
import { enterTypedPlace } from "./actions.js";
import { byId, download } from "./dom.js";
import { refresh, settled, write } from "./editing.js";
import { changed, isUnsaved, state, tell } from "./state.js";

const WATCH_MS = 1000;
/** @type {Record<string, string>} */
export const UNDER_WAY = {
  size: "Looking for the least timber that passes. With plates and a long stock list, this can take minutes.",
  report: "Writing the report…",
  cut: "Writing the cutting list…",
};
const dialog = byId("conflict", HTMLDialogElement);
let saves = 0;
let stops = 0;
let isSaving = false;

export const isAsking = () => dialog.open;

/** @param {Stored} stored */
async function load(stored) {
  state.stored = stored;
  await write(stored.text);
  state.replacements += 1;
  tell("The file changed on disk, and was loaded again.");
}

/** The version counts as seen only once the user has chosen. @param {Stored} stored */
function askWhichToKeep(stored) {
  dialog.returnValue = "";
  dialog.addEventListener(
    "close",
    () => {
      if (dialog.returnValue === "load") load(stored);
      else state.stored = stored;
      changed();
    },
    { once: true },
  );
  dialog.showModal();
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
  if (dialog.open || stored.version === state.stored.version) return;
  if (!stored.version) noteGone(stored);
  else if (stored.text === state.text) state.stored = stored;
  else if (isUnsaved() || state.drag) askWhichToKeep(stored);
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

export async function save() {
  if (isSaving || dialog.open || !state.stored.name) return;
  isSaving = true;
  enterTypedPlace();
  await settled();
  /** @type {Stored & Answer} */
  const stored = await ask("save", { text: state.text, version: state.stored.version });
  saves += 1;
  isSaving = false;
  state.saveError = stored.error ?? "";
  if (stored.error) return changed();
  followAnnex(stored);
  if (stored.is_conflict) return askWhichToKeep(stored);
  state.stored = stored;
  tell("");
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
  if (state.text !== text) return tell("You changed the file meanwhile, so press that button again.");
  if (made.html) download(made.name, made.html);
  if (made.text) {
    await write(made.text);
    state.replacements += 1;
  }
  tell(made.note ?? `${made.name} is among your downloads.`);
}

/** Ends the work that a button has started. */
export async function stop() {
  stops += 1;
  await ask("stop");
  state.busy = "";
  tell("That was stopped, and nothing has changed.");
}
