import { paintActions } from "./actions.js";
import { startAnalysis } from "./analysis.js";
import { paintDetails } from "./details.js";
import { byId, part, setText } from "./dom.js";
import { redo, select, undo } from "./editing.js";
import { choose, make, open, paintConflict, save } from "./files.js";
import { paintForm, startForm } from "./form.js";
import { paintNotice } from "./notice.js";
import { startPointer } from "./pointer.js";
import { paintScene } from "./scene.js";
import { isUnsaved, onChange, onPaint, state } from "./state.js";
import { paintVerdict } from "./verdict.js";
import { paintViews, startViews } from "./views.js";

const JOBS = /** @type {const} */ (["size", "report", "cut"]);

/** @param {string} id @param {unknown} isOn */
function enable(id, isOn) {
  byId(id, HTMLButtonElement).disabled = !isOn;
}

function paintHeader() {
  const { sheet, stored } = state;
  const saving = !stored.version ? "not saved yet" : isUnsaved() ? "unsaved changes" : "saved";
  setText(part("title"), sheet.title || "Untitled");
  setText(part("file"), `${stored.name} · ${saving}`);
  document.title = `${isUnsaved() ? "• " : ""}${stored.name} – trussfe`;
  enable("undo", state.past.length || state.refused.size);
  enable("redo", state.future.length);
  for (const job of JOBS) {
    enable(job, !state.busy && !sheet.fault && !state.refused.size && !state.isStopped);
    part(job).classList.toggle("busy", state.busy === job);
  }
  part("add-node").hidden = sheet.is_truss !== false;
  part("mirror-label").hidden = !sheet.is_truss;
}

/** @param {KeyboardEvent} event */
function shortcut(event) {
  if (event.key === "Escape" && state.selected) select(undefined);
  if (!(event.ctrlKey || event.metaKey) || event.altKey) return;
  const action = { s: save, y: redo, z: event.shiftKey ? redo : undo }[event.key.toLowerCase()];
  if (!action) return;
  event.preventDefault();
  action();
}

const PAINTERS = [paintHeader, paintNotice, paintViews, paintDetails, paintActions, paintForm, paintScene];
for (const painter of [...PAINTERS, paintConflict]) onPaint(painter);
onChange(paintVerdict); // At once, so that it never speaks of an earlier file.
startAnalysis();
startViews();
startPointer();
for (const job of JOBS) part(job).addEventListener("click", () => make(job));
for (const [id, action] of Object.entries({ undo, redo, save })) part(id).addEventListener("click", action);
part("load-theirs").addEventListener("click", () => choose(true));
part("keep-mine").addEventListener("click", () => choose(false));
addEventListener("keydown", shortcut);
addEventListener("beforeunload", (event) => {
  if (isUnsaved()) event.preventDefault();
});
await open();
await startForm();
