// The side panel: the types, the form, and the file's text.

import { ask } from "./api.js";
import { bounds } from "./camera.js";
import { arrange, button, byId, capital, html, part, pressOnly, setText, svg } from "./dom.js";
import { among, edit, write } from "./editing.js";
import { FieldRow, isAbout } from "./field.js";
import { changed, onChange, state } from "./state.js";
import { warnings } from "./verdict.js";

const OPEN_AT_FIRST = /^(truss|roof|node|member|load|section)/;
/** A pause in typing the text starts a new step of Undo. */
const PAUSE_MS = 1500;
const text = byId("text", HTMLTextAreaElement);

class GroupBox {
  /** A row outlives any change to the others, so that the user can go on typing in it.
   * @type {Map<string, FieldRow>} */
  #rows = new Map();
  #fields = html("div");
  /** @type {Edit} */
  #removal = { do: "remove" };
  #remove = button("Remove", () => edit(this.#removal), { class: "link" });
  #showsAll = false;
  #message = html("p", { class: "message" });
  #more = button(
    "",
    () => {
      this.#showsAll = !this.#showsAll;
      changed();
    },
    { class: "link" },
  );

  /** @param {Group} group */
  constructor(group) {
    this.#showsAll = !group.fields.some((field) => field.is_usual);
    this.element = html(
      "details",
      { open: OPEN_AT_FIRST.test(group.place) },
      html("summary", {}, group.title),
      this.#message,
      this.#fields,
      html("div", { class: "links" }, this.#more, this.#remove),
    );
  }

  /** An error that names no field stands at the head of its group.
   * @param {Group} group @param {string} error @param {string[]} doubts */
  update(group, error, doubts) {
    const before = this.#rows;
    this.#rows = new Map(
      group.fields.map((field) => {
        const key = JSON.stringify([field.path, field.help]);
        const row = before.get(key) ?? new FieldRow(field);
        const warning = doubts.find((each) => isAbout(each, field.place));
        row.update(field, isAbout(error, field.place) ? error : undefined, warning, this.#showsAll);
        return [key, row];
      }),
    );
    const rows = [...this.#rows.values()].map((row) => row.element);
    arrange(this.#fields, rows);
    this.#removal = { do: "remove", path: group.removes, among: among(group.removes) };
    this.#remove.toggleAttribute("hidden", !group.removes.length);
    const isOwn = isAbout(error, group.place);
    const hidden = group.fields.filter((field) => !field.is_usual).length;
    setText(this.#message, isOwn && !group.fields.some((field) => isAbout(error, field.place)) ? error : "");
    this.element.classList.toggle("faulty", isOwn);
    setText(this.#more, this.#showsAll ? "Show fewer" : `Show ${hidden} more`);
    this.#more.toggleAttribute("hidden", !hidden);
  }
}

/** By their places, so that a group keeps its state. @type {Map<string, GroupBox>} */
let boxes = new Map();

/** @param {Group[]} groups */
function paintGroups(groups) {
  const { sheet, check } = state;
  const error = sheet.fault ?? (check?.text === state.text && !check.isPartial ? check.error : undefined) ?? "";
  const doubts = warnings();
  const before = boxes;
  boxes = new Map(
    groups.map((group) => {
      const box = before.get(group.place) ?? new GroupBox(group);
      box.update(group, error, doubts);
      return [group.place, box];
    }),
  );
  const form = part("form");
  const elements = [...boxes.values()].map((box) => box.element);
  if (form.firstElementChild !== elements[0] && !sheet.is_truss) part("form-pane").scrollTop = 0;
  arrange(form, elements);
}

/** Typing replaces the whole text, so the box takes none until it shows every change that was made elsewhere. */
function followText() {
  const holdsTyping = state.pending > 0 && !text.readOnly;
  if (!holdsTyping && !state.rewriting && text.value !== state.text) {
    const { selectionStart, selectionEnd } = text;
    text.value = state.text;
    text.setSelectionRange(selectionStart, selectionEnd);
  }
  text.toggleAttribute("readonly", state.rewriting > 0);
}

onChange(followText);

export function paintForm() {
  const { sheet } = state;
  paintGroups(sheet.form ?? []);
  if (sheet.fault && !sheet.form && text.hidden) showPane(true);
  part("types").hidden = !sheet.is_truss;
  setText(part("type-name"), capital(sheet.type ?? ""));
  pressOnly(part("type-list"), sheet.type);
  part("form-pane").inert = state.isStopped; // What was typed there could not reach the text.
}

/** @param {string} type @param {Point[][]} lines */
function typeButton(type, lines) {
  const { high } = bounds(lines.flat());
  const d = lines.map((ends) => `M${ends.map(([x, y]) => `${x} ${2000 + high / 2 - y}`).join("L")}`).join("");
  const picture = svg("svg", { viewBox: "-200 -200 8400 4400", "aria-hidden": "true" }, svg("path", { d }));
  return button(picture, () => edit({ do: "set_type", type }), {
    name: type,
    title: capital(type),
    "aria-label": capital(type),
  });
}

/** @param {boolean} isText */
function showPane(isText) {
  text.hidden = !isText;
  part("form-pane").hidden = isText;
  part("show-text").setAttribute("aria-pressed", String(isText));
  part("show-form").setAttribute("aria-pressed", String(!isText));
}

export async function startForm() {
  let gesture = {};
  let typedAt = -Infinity;
  text.addEventListener("input", (event) => {
    if (event.timeStamp - typedAt > PAUSE_MS) gesture = {};
    typedAt = event.timeStamp;
    write(text.value, gesture);
  });
  part("show-form").addEventListener("click", () => showPane(false));
  part("show-text").addEventListener("click", () => showPane(true));
  /** @type {Answer & {types?: Record<string, Point[][]>}} */
  const { types = {} } = await ask("types");
  part("type-list").append(...Object.entries(types).map(([type, lines]) => typeButton(type, lines)));
  changed();
}
