// Edits reach the text one after another, and each gesture is one step of Undo.

import { anticipate } from "./analysis.js";
import { ask } from "./api.js";
import { changed, changing, state } from "./state.js";

/** One drag, or the typing in one field. Each of its edits starts afresh from the text before it.
 * @typedef {{before?: string, after?: string, latest?: () => Promise<void>}} Gesture */

let queue = Promise.resolve();

/** @param {() => Promise<void>} task @param {number} edits How many edits it holds. */
function enqueue(task, edits = 1) {
  state.pending += edits;
  changing();
  queue = queue
    .then(task)
    .catch(reportError)
    .then(() => {
      state.pending -= edits;
      changed();
    });
  return queue;
}

/** Resolves once every edit so far is in the text. */
export const settled = () => queue;

/** @param {string} text @param {Edit} [edit] @returns {Promise<Sheet>} */
const sheetOf = (text, edit) => ask("edit", { text, edit, selected: state.selected });

/** @param {Drawing} drawing @param {Part} part */
function isIn({ nodes, members }, { kind, name }) {
  return kind === "node" ? Object.hasOwn(nodes, name) : members.some((member) => member.name === name);
}

/** @param {Sheet} sheet */
function show(sheet) {
  if (state.isStopped && state.sheet.text === state.text) return;
  state.sheet = sheet.error ? { text: state.text, fault: sheet.error, warnings: [] } : sheet;
  state.drawing = sheet.drawing ?? state.drawing;
  if (state.selected && sheet.drawing && !sheet.fault && !isIn(sheet.drawing, state.selected)) {
    state.selected = undefined;
  }
}

/** @param {string} text @param {Gesture} gesture */
function record(text, gesture) {
  if (text === state.text) return;
  if (gesture.after !== state.text) {
    gesture.before = state.text;
    state.past.push(state.text);
  }
  gesture.after = text;
  state.future = [];
  state.text = text;
}

/** Of a gesture's edits that wait, only the last is made. @param {Gesture} gesture @param {() => Promise<void>} task */
function latestOf(gesture, task) {
  gesture.latest = task;
  return enqueue(async () => (gesture.latest === task ? task() : undefined));
}

/** Its analysis starts at once. @param {string} text @param {Edit | undefined} edit
 * @param {() => Promise<Sheet | undefined>} make It gives the sheet, unless the change was refused. */
async function analysedAsMade(text, edit, make) {
  const sheet = Promise.resolve().then(make);
  anticipate({ text, edit, sheet: sheet.catch(() => undefined) });
  await sheet;
}

/** A point stays where it is if its move would spoil a truss.
 * @param {string} text @param {Edit} asked @param {Gesture} gesture */
async function makeEdit(text, asked, gesture) {
  const sheet = await sheetOf(text, asked);
  const refusal = sheet.error ?? (asked.do === "move" && sheet.is_truss ? sheet.fault : undefined);
  state.notice = refusal ? `That change was not made: ${refusal}.` : "";
  if (refusal) return undefined;
  record(sheet.text, gesture);
  show(sheet);
  return sheet;
}

/** @param {Edit} asked @param {Gesture} gesture */
export function edit(asked, gesture = {}) {
  return latestOf(gesture, () => {
    const start = gesture.after === state.text ? (gesture.before ?? state.text) : state.text;
    return analysedAsMade(start, asked, () => makeEdit(start, asked, gesture));
  });
}

/** @param {string} text */
function showText(text) {
  return analysedAsMade(text, undefined, async () => {
    const sheet = await sheetOf(text);
    show(sheet);
    return sheet;
  });
}

/** @param {string} text @param {Gesture} gesture */
export function write(text, gesture = {}) {
  return latestOf(gesture, () => {
    record(text, gesture);
    return showText(text);
  });
}

export const refresh = () => enqueue(async () => show(await sheetOf(state.text)), 0);

/** @param {"past" | "future"} from @param {"past" | "future"} to */
function travel(from, to) {
  return enqueue(async () => {
    const text = state[from].pop();
    if (text === undefined) return;
    state[to].push(state.text);
    state.text = text;
    state.notice = "";
    await showText(text);
    state.replacements += 1;
  });
}

export const undo = () => travel("past", "future");
export const redo = () => travel("future", "past");

/** @param {Part | undefined} selected @param {string} handle */
export function select(selected, handle = "") {
  state.selected = selected;
  state.handle = handle;
  return refresh();
}
