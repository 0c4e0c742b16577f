// The verdict, which is always in view.

import { button, capital, fill, html, isNew, part } from "./dom.js";
import { fieldCalled } from "./editing.js";
import { isCurrent, isTimberChecked, state } from "./state.js";

/** @typedef {{status: string, word: string, ratio?: string, detail: string}} Verdict */

/** @type {Record<string, string>} */
const SIGNS = { passes: "✓", fails: "✕", unstable: "✕", invalid: "!", stopped: "!", unchecked: "?" };
const SCOPE = "It covers only what was checked, on the assumptions listed.";
const PATIENCE = " After an install, the first checks compile their code, which can take a minute or two.";

/** @param {Item} item */
export function placeOf(item) {
  return item.kind === "node" ? `at ${item.name}` : item.name && `of ${item.name}`;
}

/** @param {Item} item */
const governing = (item) => `${capital(item.check)} ${placeOf(item)} governs.`;

/** @param {Item | undefined} earlier */
function checking(earlier) {
  const detail = earlier ? "That figure is from before your last change." : "";
  return { status: "checking", word: "Checking…", ratio: earlier?.ratio, detail };
}

/** @param {Item | undefined} worst Of the timber. */
function checkingPlates(worst) {
  const waiting = { status: "partial", word: "Checking plates…", detail: "" };
  if (!worst) return waiting;
  if (!isTimberChecked()) return { ...waiting, detail: "The pale figures lack the plates' springs, and will change." };
  return { ...waiting, ratio: worst.ratio, detail: `For the timber alone. ${governing(worst)}` };
}

/** @param {Check} check @param {Item} worst */
function outcome(check, worst) {
  const scope = check.plates?.length ? "the timber and its plates" : "the timber, but no nail plates";
  const code = check.code?.replace(/ \(.*/, "");
  return {
    status: check.passed ? "passes" : "fails",
    word: check.passed ? "Passes" : "Fails",
    ratio: worst.ratio,
    detail: `${governing(worst)} Checked by ${code}: ${scope}.`,
  };
}

/** @returns {Verdict} */
function verdict() {
  const { check, sheet } = state;
  if (state.isStopped) return { status: "stopped", word: "No verdict", detail: "The editor's server has stopped." };
  const [name, why] = [...state.refused][0] ?? [];
  if (name) return { status: "invalid", word: "No verdict", detail: `${fieldCalled(name)?.place}: ${why}` };
  if (sheet.fault && isCurrent(sheet)) return { status: "invalid", word: "No verdict", detail: sheet.fault };
  const worst = sheet.fault ? undefined : check?.items?.[0];
  if (!check || !isCurrent(check)) return checking(worst);
  if (check.isPartial) return checkingPlates(worst);
  if (worst) return outcome(check, worst);
  const detail = check.error ?? "";
  if (check.is_unstable) return { status: "unstable", word: "Unstable", detail: capital(detail) };
  if (check.is_doubtful) return { status: "invalid", word: "No verdict", detail };
  return { status: "unchecked", word: "Not checked", detail };
}

/** Those of the file as it now is, and of the view that is open. One that is also the error is left out. */
export function warnings() {
  const { sheet, check, shown } = state;
  const answers = [sheet, check, shown?.view === state.view ? shown : undefined];
  const current = answers.flatMap((each) => (each?.text === state.text ? [each] : []));
  const all = new Set(current.flatMap((each) => each.warnings));
  return [...all].filter((warning) => !current.some((each) => each.error?.includes(warning)));
}

/** A button that leads to a list under the drawing.
 * @param {string} id @param {string[] | undefined} entries @param {string} one @param {string} many */
function count(id, entries, one, many) {
  if (!entries?.length) return undefined;
  const label = `${entries.length} ${entries.length > 1 ? many : one}`;
  return button(label, () => part(id).scrollIntoView(), { class: "count" });
}

/** All that qualifies a verdict. @param {string[]} doubts @param {Check | undefined} check */
function basis(doubts, check) {
  const sentences = [...doubts.map((each) => `Warning: ${each.replace(/\.$/, "")}.`), ...(check?.caveats ?? [])];
  return html(
    "div",
    { class: "basis" },
    html("span", { class: "caveats" }, sentences.join(" ") || SCOPE),
    count("warnings", doubts, "warning", "warnings"),
    count("caveats", check?.caveats, "caveat", "caveats"),
    count("assumed", check?.assumptions, "assumption", "assumptions, such as bracing"),
    count("omitted", check?.not_checked, "not checked", "not checked"),
  );
}

export function paintVerdict() {
  const element = part("verdict");
  const found = verdict();
  const doubts = warnings();
  const check = found.status === "passes" || found.status === "fails" ? state.check : undefined;
  if (!isNew(element, [found, doubts, check?.caveats, check?.assumptions, check?.not_checked])) return;
  const isWaiting = !(found.status in SIGNS);
  const isDoubted = doubts.length > 0 || !!check?.is_doubted;
  const sign = found.status === "passes" && isDoubted ? "!" : SIGNS[found.status];
  element.dataset.status = found.status;
  element.classList.toggle("doubted", isDoubted);
  fill(
    element,
    html("span", { class: "sign", "aria-hidden": "true" }, sign ?? "…"),
    html("strong", {}, found.word),
    found.ratio && html("span", { class: "ratio", title: "The largest utilisation" }, found.ratio),
    html("span", { class: "detail" }, found.detail, isWaiting && html("span", { class: "later" }, PATIENCE)),
    (check || doubts.length > 0) && basis(doubts, check),
  );
}
