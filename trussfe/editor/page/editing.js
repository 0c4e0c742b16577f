// Edits reach the text one after another, and each gesture is one step of Undo.

import { anticipate } from "./analysis.js";
import { ask } from "./api.js";
import { changed, changing, nameOf, state } from "./state.js";

/** One drag, or the typing in one field. Each of its edits starts afresh from the text before it.
 * @typedef {{before?: string, after?: string, latest?: () => Promise<void>, isInText?: boolean}} Gesture */

let queue = Promise.resolve();

/** @param {() => Promise<void>} task @param {number} edits How many edits it holds.
 * @param {number} rewrites How many of those were not typed in the file's text. */
function enqueue(task, edits = 1, rewrites = edits) {
  state.pending += edits;
  state.rewriting += rewrites;
  changing();
  queue = queue
    .then(task)
    .catch(reportError)
    .then(() => {
      state.pending -= edits;
      state.rewriting -= rewrites;
      changed();
    });
  return queue;
}

/** Resolves once no edit waits, counting those that come meanwhile. @returns {Promise<void>} */
export async function settled() {
  await queue;
  if (state.pending) await settled();
}

/** @param {string} text @param {Edit} [edit] @returns {Promise<Sheet>} */
const sheetOf = (text, edit) => ask("edit", { text, edit, selected: state.selected });

/** @param {Drawing} drawing @param {Part} part */
function isIn({ nodes, members }, { kind, name }) {
  return kind === "node" ? Object.hasOwn(nodes, name) : members.some((member) => member.name === name);
}

/** @param {string} name */
export const fieldCalled = (name) =>
  state.sheet.form?.flatMap((group) => group.fields).find((field) => nameOf(field.path) === name);

/** @param {Sheet} sheet */
function show(sheet) {
  if (state.isStopped && state.sheet.text === state.text) return;
  state.sheet = sheet.error ? { text: state.text, fault: sheet.error, warnings: [] } : sheet;
  state.drawing = sheet.drawing ?? state.drawing;
  for (const name of state.refused.keys()) {
    if (!fieldCalled(name)) state.refused.delete(name);
  }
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
  return enqueue(async () => (gesture.latest === task ? task() : undefined), 1, gesture.isInText ? 0 : 1);
}

/** Its analysis starts at once. @param {string} text @param {Edit | undefined} edit
 * @param {() => Promise<Sheet | undefined>} make It gives the sheet, unless the change was refused. */
async function analysedAsMade(text, edit, make) {
  const sheet = Promise.resolve().then(make);
  anticipate({ text, edit, sheet: sheet.catch(() => undefined) });
  await sheet;
}

/** Typing that is refused stays in its field, and the text is as it was before that typing.
 * @param {string} name @param {string} why @param {string} text @param {Gesture} gesture */
async function refuseTyping(name, why, text, gesture) {
  state.refused.set(name, why);
  if (text === state.text || state.isStopped) return;
  record(text, gesture);
  show(await sheetOf(text));
}

/** A point stays where it is if its move would spoil a truss.
 * @param {string} text @param {Edit} asked @param {Gesture} gesture */
async function makeEdit(text, asked, gesture) {
  const sheet = await sheetOf(text, asked);
  const name = asked.do === "type_in" && nameOf(/** @type {Steps} */ (asked.path));
  if (name && sheet.error) return refuseTyping(name, sheet.error, text, gesture).then(() => undefined);
  if (name) state.refused.delete(name);
  const refusal = sheet.error ?? (asked.do === "move" && sheet.is_truss ? sheet.fault : undefined);
  state.notice = refusal ? `That change was not made: ${refusal}.` : (sheet.note ?? "");
  if (refusal) return undefined;
  record(sheet.text, gesture);
  show(sheet);
  return sheet;
}

/** How long the list is that a path leads into, as the form shows it. @param {Steps} path */
export const among = (path) => state.sheet.lengths?.[path[0]] ?? 0;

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

/** For typing in the file's text. @param {string} text @param {Gesture} gesture */
export function write(text, gesture) {
  gesture.isInText = true;
  return latestOf(gesture, () => {
    state.refused.clear();
    record(text, gesture);
    return showText(text);
  });
}

/** Every field then shows the new text's value. @param {string} text */
async function showInstead(text) {
  state.refused.clear();
  await showText(text);
  state.replacements += 1;
}

/** Replaces the text as a whole, in one step of Undo. @param {string} text */
export function replace(text) {
  return enqueue(() => {
    record(text, {});
    return showInstead(text);
  });
}

export const refresh = () => enqueue(async () => show(await sheetOf(state.text)), 0);

/** @param {"past" | "future"} from @param {"past" | "future"} to */
function travel(from, to) {
  return enqueue(async () => {
    if (state.refused.size) return showInstead(state.text);
    const text = state[from].pop();
    if (text === undefined) return;
    state[to].push(state.text);
    state.text = text;
    state.notice = "";
    await showInstead(text);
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
