// The file on disk, and the buttons that make other things from it.

import { ask } from "./api.js";
import { byId, download } from "./dom.js";
import { refresh, settled, write } from "./editing.js";
import { changed, isUnsaved, state, tell } from "./state.js";

const WATCH_MS = 1000;
const dialog = byId("conflict", HTMLDialogElement);
let saves = 0;
let isSaving = false;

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

async function watch() {
  const before = saves;
  /** @type {Stored & Answer} */
  const stored = await ask("file");
  setTimeout(watch, WATCH_MS);
  if (stored.error || dialog.open || isSaving || saves !== before || stored.version === state.stored.version) return;
  if (!stored.version || stored.text === state.text) state.stored = stored;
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
  await refresh();
  setTimeout(watch, WATCH_MS);
}

export async function save() {
  if (isSaving || dialog.open || !state.stored.name) return;
  isSaving = true;
  await settled();
  /** @type {Stored & Answer} */
  const stored = await ask("save", { text: state.text, version: state.stored.version });
  saves += 1;
  isSaving = false;
  if (stored.error) return tell(`The file was not saved: ${stored.error}.`);
  if (stored.is_conflict) return askWhichToKeep(stored);
  state.stored = stored;
  tell("");
}

/** @param {"size" | "report" | "cut"} job */
export async function make(job) {
  await settled();
  const { text } = state;
  state.busy = job;
  tell("");
  /** @type {Answer & {text?: string, note?: string, html?: string, name: string}} */
  const made = await ask(job, { text, is_slow: true });
  await settled();
  state.busy = "";
  if (made.error) return tell(`That could not be done: ${made.error}.`);
  if (state.text !== text) return tell("You changed the file meanwhile, so press that button again.");
  if (made.html) download(made.name, made.html);
  if (made.text) await write(made.text);
  state.replacements += 1;
  tell(made.note ?? `${made.name} is among your downloads.`);
}
