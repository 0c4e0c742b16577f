// All that the page knows. Whoever changes it calls `changed`.

export const state = {
  /** The file as it now is in the editor. */
  text: "",
  /** The file as it was last seen on disk. @type {Stored} */
  stored: { name: "", text: "", version: "", annex: "" },
  /** Another program's version of the file, until the user has chosen. @type {Stored | undefined} */
  rival: undefined,
  /** The version of the annex file that the results rest on. */
  annex: "",
  /** @type {string[]} */ past: [],
  /** @type {string[]} */ future: [],
  /** The number of edits that are not yet in `text`. */
  pending: 0,
  /** The number of those that do not come from typing in the file's text. */
  rewriting: 0,
  /** Why what stands in a field is not in `text`, by the field's name. @type {Map<string, string>} */
  refused: new Map(),
  /** Counts the times that the text was replaced as a whole, as by Undo. */
  replacements: 0,
  /** @type {Sheet} */ sheet: { text: "", warnings: [] },
  /** The last that could be drawn. @type {Drawing | undefined} */ drawing: undefined,
  /** @type {Check | undefined} */ check: undefined,
  /** @type {View | undefined} */ shown: undefined,
  view: "utilisation",
  /** The case or combination that is asked for. Nothing leaves the choice to the server. */
  result: "",
  mode: 0,
  /** @type {Part | undefined} */ selected: undefined,
  /** The name of the selected handle. */
  handle: "",
  /** @type {{handle: string, at: Point} | undefined} */ drag: undefined,
  /** The button whose work is under way. */
  busy: "",
  notice: "",
  /** Why the last Save failed, until the user has seen it or one succeeds. */
  saveError: "",
  isStopped: false,
};

/** @type {(() => void)[]} */
const listeners = [];
/** @type {(() => void)[]} */
const painters = [];
let willPaint = false;
/** @type {number | undefined} */
let latePaint;
const PATIENCE_MS = 50;

/** @param {() => void} listener */
export const onChange = (listener) => listeners.push(listener);

/** It is called at most once for each frame. @param {() => void} painter */
export const onPaint = (painter) => painters.push(painter);

function paintSoon() {
  clearTimeout(latePaint);
  latePaint = undefined;
  if (willPaint) return;
  willPaint = true;
  requestAnimationFrame(() => {
    willPaint = false;
    for (const painter of painters) painter();
  });
}

export function changed() {
  for (const listener of listeners) listener();
  paintSoon();
}

/** For a change that is about to be followed by another, so that one painting may serve both.
 * The listeners hear of it at once. */
export function changing() {
  for (const listener of listeners) listener();
  latePaint ??= setTimeout(paintSoon, PATIENCE_MS);
}

/** Whether an answer is of the file as the user now has it. @param {{text: string} | undefined} answer */
export const isCurrent = (answer) =>
  answer?.text === state.text && !state.pending && !state.refused.size && !state.isStopped;

/** Whether the check's figures for the timber are final. The plates' springs would change them. */
export const isTimberChecked = () => isCurrent(state.check) && !(state.check?.isPartial && state.sheet.has_springs);

export const isUnsaved = () => state.text !== state.stored.text || state.pending > 0 || state.refused.size > 0;

/** The name of the field for a value. @param {Steps} path */
export const nameOf = (path) => path.join(".");

/** What is asked of a view, as one word to compare. */
export const choice = () => JSON.stringify([state.view, state.result, state.mode]);

/** @param {string} notice */
export function tell(notice) {
  state.notice = notice;
  changed();
}
