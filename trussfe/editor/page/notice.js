// What the page has to tell, with a way out where the work cannot be saved.

import { button, download, fill, html, isNew, part } from "./dom.js";
import { state, tell } from "./state.js";

const STOPPED = "Nothing can be checked or saved now. Download your work, and run trussfe edit on it.";

function message() {
  if (state.isStopped) return STOPPED;
  const failure = state.saveError && `The file was not saved: ${state.saveError}.`;
  return `${failure} ${state.notice}`.trim();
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
    !state.isStopped && button("Close", close),
  );
}
