// Under the drawing: the governing check with its numbers, and the other checks.

import { button, capital, fixed, html, isNew, part, patch } from "./dom.js";
import { select } from "./editing.js";
import { isTimberChecked, state } from "./state.js";
import { band } from "./timber.js";
import { placeOf, warnings } from "./verdict.js";

/** A symbol such as f_m gets its subscript. @param {string} text */
function formula(text) {
  return text.split(/_([\p{L}\d]+)/u).map((piece, i) => (i % 2 ? html("sub", {}, piece) : piece));
}

/** @param {Item} item */
function working(item) {
  const { formula: symbols = "", numbers = "", given = "" } = item.working ?? {};
  const where = item.kind === "member" ? `${fixed(item.at, 0)} mm from its start` : item.member;
  return [
    html("h3", {}, `${capital(item.check)} ${placeOf(item)}`, html("small", {}, `clause ${item.clause}, ${where}`)),
    html(
      "p",
      { class: "formula" },
      ...formula(symbols),
      numbers && ` = ${numbers}`,
      " = ",
      html("b", {}, item.ratio),
      item.utilisation > 1 ? " > 1" : " ≤ 1",
    ),
    given && html("p", { class: "quiet" }, ...formula(given.replaceAll(" = ", "\u00a0=\u00a0"))),
    item.combination && html("p", { class: "quiet" }, `In the combination ${item.combination}`),
  ];
}

function heading() {
  const { selected, drawing, check } = state;
  if (!selected) return "Governing check";
  const member = drawing?.members.find((each) => selected.kind === "member" && each.name === selected.name);
  const plates = check?.plates?.filter((each) => selected.kind === "node" && each.node === selected.name) ?? [];
  const sizes = plates.flatMap((each) => [each.size && `plate ${each.size.join(" × ")}`, each.reason]);
  return [`${member ? "Member" : "Joint"} ${selected.name}`, member?.called, member?.size, ...sizes]
    .filter(Boolean)
    .join(" · ");
}

/** @param {Item} item @param {string} label */
function row(item, label) {
  const bar = html("i", { class: band(item.utilisation) });
  bar.style.width = `${100 * Math.min(item.utilisation, 1)}%`;
  const cells = html(
    "span",
    { class: "cells" },
    html("span", {}, label),
    html("span", { class: "meter" }, bar),
    html("b", {}, item.ratio),
  );
  if (state.selected || !item.kind) return html("div", { class: "row" }, cells);
  return button(cells, () => select({ kind: item.kind, name: item.name }), {
    class: "row",
    "data-key": `${item.kind} ${item.name} ${item.part}`,
  });
}

/** @param {string} id @param {string} title @param {string[]} texts */
function list(id, title, texts) {
  return (
    texts.length > 0 &&
    html("div", { id }, html("h2", {}, title), html("ul", {}, ...texts.map((text) => html("li", {}, text))))
  );
}

function whyNoCheck() {
  const { check, sheet, selected } = state;
  if (sheet.fault || !check?.items) return "There is no check to show.";
  if (selected?.kind !== "node") return "No check applies here.";
  if (check.isPartial) return "The plates are still being checked.";
  return sheet.has_plates ? "No check applies here." : "No check applies here, and the file has no nail plates.";
}

export function paintDetails() {
  const { selected, check, sheet } = state;
  const all = (!sheet.fault && check?.items) || [];
  const items = all.filter((item) =>
    selected ? item.kind === selected.kind && item.name === selected.name : item.working,
  );
  const { caveats = [], assumptions = [], not_checked: omitted = [] } = (all.length && check) || {};
  part("details").className = isTimberChecked() ? "fresh" : "stale";
  if (!isNew(part("working"), [items, heading(), caveats, assumptions, omitted, warnings(), whyNoCheck()])) return;
  const none = html("p", { class: "quiet" }, whyNoCheck());
  patch(part("working"), html("h2", {}, heading()), ...(items.length ? working(items[0]) : [none]));
  patch(
    part("checks"),
    list("warnings", "Warnings", warnings()),
    list("caveats", "Caveats", caveats),
    items.length > 0 && html("h2", {}, selected ? "Its checks" : "The worst check of each part"),
    ...items.map((item) => row(item, selected ? capital(item.check) : `${item.name} · ${item.check}`)),
    list("assumed", "Assumed", assumptions),
    list("omitted", "Not checked", omitted),
  );
}
