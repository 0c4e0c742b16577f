// The verdict, which is always in view, and notices.

import { button, capital, download, fill, html, isNew, part } from "./dom.js";
import { isCurrent, state, tell } from "./state.js";

/** @typedef {{status: string, word: string, ratio?: string, detail: string}} Verdict */

/** @type {Record<string, string>} */
const SIGNS = { passes: "✓", fails: "✕", unstable: "✕", invalid: "!", stopped: "!", unchecked: "?" };

/** @param {Item} item */
export function placeOf(item) {
  return item.kind === "node" ? `at ${item.name}` : item.name && `of ${item.name}`;
}

/** @returns {Verdict} */
function verdict() {
  const { check, sheet } = state;
  if (state.isStopped) return { status: "stopped", word: "No verdict", detail: "The editor's server has stopped." };
  if (sheet.fault && isCurrent(sheet)) return { status: "invalid", word: "No verdict", detail: sheet.fault };
  const worst = sheet.fault ? undefined : check?.items?.[0];
  const governing = worst ? `${capital(worst.check)} ${placeOf(worst)} governs` : "";
  if (!check || !isCurrent(check)) {
    return {
      status: "checking",
      word: "Checking…",
      ratio: worst?.ratio,
      detail: worst ? "That figure is from before your last change." : "",
    };
  }
  if (check.isPartial) {
    return {
      status: "partial",
      word: "Checking plates…",
      ratio: worst?.ratio,
      detail: worst ? `For the timber alone. ${governing}.` : "",
    };
  }
  if (check.is_unstable) return { status: "unstable", word: "Unstable", detail: capital(check.error ?? "") };
  if (!worst) return { status: "unchecked", word: "Not checked", detail: check.error ?? "" };
  const scope = check.plates?.length ? "timber and plates" : "the timber, but not its nail plates";
  const detail = `${governing}. Checked: ${scope}, by ${check.code?.replace(/ \(.*/, "")}.`;
  return {
    status: check.passed ? "passes" : "fails",
    word: check.passed ? "Passes" : "Fails",
    ratio: worst.ratio,
    detail,
  };
}

/** Those of the file as it now is. */
export function warnings() {
  return [
    ...new Set(
      [state.sheet, state.check, state.shown].flatMap((each) => (each?.text === state.text ? each.warnings : [])),
    ),
  ];
}

export function paintVerdict() {
  const element = part("verdict");
  const found = verdict();
  const count = warnings().length;
  if (!isNew(element, [found, count])) return;
  element.dataset.status = found.status;
  fill(
    element,
    html("span", { class: "sign", "aria-hidden": "true" }, SIGNS[found.status] ?? "…"),
    html("strong", {}, found.word),
    found.ratio && html("span", { class: "ratio", title: "The largest utilisation" }, found.ratio),
    html("span", { class: "detail" }, found.detail),
    count > 0 &&
      button(`${count} warning${count > 1 ? "s" : ""}`, () => part("warnings").scrollIntoView(), { class: "count" }),
  );
}

export function paintNotice() {
  const element = part("notice");
  if (!isNew(element, [state.notice, state.isStopped])) return;
  element.hidden = !state.notice && !state.isStopped;
  if (state.isStopped) {
    const text = "Nothing can be checked or saved now. Download your work, and run trussfe edit on it.";
    fill(
      element,
      html("span", {}, text),
      button("Download my work", () => download(state.stored.name, state.text)),
    );
  } else {
    fill(
      element,
      html("span", {}, state.notice),
      button("Close", () => tell("")),
    );
  }
}
