// One key of the form, with its unit, its help and its error.

import { capital, fill, html, setAttribute, setText } from "./dom.js";
import { among, edit } from "./editing.js";
import { nameOf, state } from "./state.js";

const BARE_NUMBER = /^\s*([+−-]?[\d.,\s]*(e[+-]?\d+)?|\[[^"]*)\s*$/;
let count = 0;

/** Whether a message starts with this place. @param {string} message @param {string} place */
export const isAbout = (message, place) => message.startsWith(`${place}:`) || message.startsWith(`${place},`);

/** A symbol such as fa00 or E keeps its case. @param {string} key */
const inWords = (key) => (/^[a-z]{3,}(_|$)/.test(key) && key !== "rho_k" ? capital(key.replaceAll("_", " ")) : key);

export class FieldRow {
  #field;
  #input;
  #unit = html("span", { class: "unit" });
  #message;
  #replacements = state.replacements;
  #isTyping = false;
  /** The length of the list that it is in, as it was before the typing. */
  #among = 0;
  #gesture = {};
  #isFilled = false;

  /** @param {Field} field */
  constructor(field) {
    const id = `field-${(count += 1)}`;
    const attributes = { id, name: nameOf(field.path), "aria-describedby": `${id}-message ${id}-help` };
    this.#field = field;
    this.#input = field.choices.length
      ? html("select", attributes)
      : html("input", { ...attributes, placeholder: field.hint, autocomplete: "off", spellcheck: "false" });
    this.#message = html("p", { id: `${id}-message`, class: "message" });
    this.element = html(
      "div",
      { class: "field", title: field.help },
      html("label", { for: id }, inWords(field.label)),
      html("span", { class: "entry" }, this.#input, this.#unit),
      this.#message,
      html("p", { id: `${id}-help`, class: "help", tabindex: -1 }, field.help),
    );
    this.#input.addEventListener("input", () => this.#send());
    this.#input.addEventListener("blur", () => this.#endTyping());
  }

  #endTyping() {
    this.#isTyping = false;
    this.#gesture = {};
  }

  #send() {
    const { path, unit, writes_unit, is_text, takes_list } = this.#field;
    const reading = { unit: writes_unit ? unit : "", is_text, takes_list };
    this.#isTyping = true;
    edit({ do: "type_in", path, among: this.#among, text: this.#input.value, ...reading }, this.#gesture);
  }

  /** @param {Field} field */
  #showValue({ text, choices, hint }) {
    const options = [...new Set(["", ...choices, text])];
    if (
      this.#input instanceof HTMLSelectElement &&
      [...this.#input.options].map((each) => each.value).join() !== options.join()
    ) {
      fill(
        this.#input,
        ...options.map((value) => html("option", { value }, value || (hint ? `${hint} (default)` : "none"))),
      );
    }
    if (this.#input.value !== text) this.#input.value = text;
    this.#isFilled = true;
  }

  /** @param {Field} field @param {string | undefined} error
   * @param {string | undefined} warning @param {boolean} showsAll */
  update(field, error, warning, showsAll) {
    if (this.#replacements !== state.replacements) this.#endTyping();
    this.#replacements = state.replacements;
    this.#field = field;
    const refusal = state.refused.get(nameOf(field.path));
    const isHeld = this.#isTyping || refusal;
    if (!this.#isTyping) this.#among = among(field.path);
    if (!this.#isFilled || (!isHeld && (!state.pending || state.drag))) this.#showValue(field);
    const unit = BARE_NUMBER.test(this.#input.value) ? field.unit : "";
    const message = refusal ?? (error ?? warning)?.slice(field.place.length + 2);
    const isShown = showsAll || field.is_usual || message || document.activeElement === this.#input;
    setText(this.#unit, unit.replace(/2$/, "²").replace(/4$/, "⁴"));
    setText(this.#message, capital(message ?? ""));
    setAttribute(this.#input, "aria-invalid", String(!!(refusal ?? error)));
    this.element.toggleAttribute("hidden", !isShown);
  }
}
