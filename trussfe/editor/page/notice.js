// What the page has to tell, with a way out where the work cannot be saved.

import { button, download, fill, html, isNew, part } from "./dom.js";
import { stop, UNDER_WAY } from "./files.js";
import { state, tell } from "./state.js";

const STOPPED = "Nothing can be checked or saved now. Download your work, and run trussfe edit on it.";

function message() {
  if (state.isStopped) return STOPPED;
  const failure = state.saveError && `The file was not saved: ${state.saveError}.`;
  return [failure, state.notice, state.busy && UNDER_WAY[state.busy]].filter(Boolean).join(" ");
}

function close() {
  state.saveError = "";
  tell("");
}

export function paintNotice() {
  const element = part("notice");
  const text = message();
  if (!isNew(element, text)) return;
  const cannotSave = state.isStopped || state.saveError;
  element.hidden = !text;
  fill(
    element,
    html("span", {}, text),
    cannotSave && button("Download my work", () => download(state.stored.name, state.text)),
    !state.isStopped && (state.saveError || state.notice) && button("Close", close),
    !state.isStopped && state.busy && button("Stop", stop),
  );
}
