// The form. Each field exists once. It stands among the first questions, or else in its group.

import { byId, html } from "./dom.js";

const OPERANDS = [
  { name: "dividend", label: "Dividend" },
  { name: "divisor", label: "Divisor" },
  { name: "is-signed", label: "is_signed", switch: true },
  { name: "is-word", label: "is_word", switch: true },
];

class Field {
  constructor({ name, label, help, choices = [], switch: isSwitch = false }) {
    this.name = name;
    this.isSwitch = isSwitch;
    const attributes = { id: `field-${name}`, name, "aria-describedby": `reason-${name} help-${name}` };
    const options = [{ value: "", label: "default" }, ...choices].map(({ value, label }) =>
      html("option", { value }, label),
    );
    this.input = choices.length
      ? html("select", attributes, options)
      : html("input", { ...attributes, type: isSwitch ? "checkbox" : "text" });
    this.reason = html("p", { id: `reason-${name}`, class: "reason" });
    const title = html("label", { for: attributes.id }, label ?? html("code", {}, `--${name}`));
    this.element = html(
      "div",
      { class: `field field-${name}${isSwitch ? " switch" : ""}`, title: help ? `--${name}: ${help}` : null },
      isSwitch ? [this.input, title] : [title, this.input],
      html("p", { id: `help-${name}`, class: "help" }, help ?? ""),
      this.reason,
    );
  }

  showDefault(text = "") {
    const { options } = this.input;
    if (!options) {
      this.input.placeholder = text;
      return;
    }
    const applies = text && !this.text && [...options].find(({ value }) => value === text);
    options[0].textContent = applies ? applies.textContent : "default";
  }

  get text() {
    return this.isSwitch ? (this.input.checked ? "1" : "") : this.input.value;
  }

  set text(text) {
    if (this.isSwitch) {
      this.input.checked = text !== "" && text !== "0";
      return;
    }
    // A link can hold a value that is not among the choices. It is shown, and then refused.
    if (this.input.options && ![...this.input.options].some(({ value }) => value === text)) {
      this.input.append(html("option", { value: text }, text));
    }
    this.input.value = text;
  }
}

export class Form {
  #fields = new Map();
  #groups;
  #kinds;
  #kind = null;
  #textsByKind = new Map();
  #unknown = {};
  #lastEdited = null;

  constructor({ fields, groups, kinds, sections, examples }, onEdit, onExample) {
    for (const field of [...fields, ...OPERANDS]) this.#fields.set(field.name, new Field(field));
    const section = ({ title, fields }) =>
      html("fieldset", {}, html("legend", {}, title), html("div", { class: "fields" }, this.#elements(fields)));

    const asked = sections.flatMap((each) => each.fields);
    this.#groups = groups.map(({ title, fields }) => ({
      names: fields.filter((name) => !asked.includes(name)),
      element: section({ title, fields: [] }),
    }));
    byId("groups").append(...this.#groups.map(({ element }) => element));
    byId("sections").append(...sections.map(section));
    byId("operands").append(...this.#elements(OPERANDS.map(({ name }) => name)));

    this.#kinds = kinds.map((kind) => {
      const radio = html("input", { type: "radio", name: "kind", input: () => this.#changeKind(radio) });
      byId("kinds").prepend(html("label", {}, radio, html("span", {}, kind.label)));
      return { ...kind, radio };
    });
    for (const { label, state } of examples) {
      byId("examples").append(html("button", { type: "button", click: () => onExample(state) }, label));
    }
    for (const form of [byId("ask"), byId("operands")]) {
      form.addEventListener("submit", (event) => event.preventDefault());
      form.addEventListener("input", ({ target }) => {
        this.#lastEdited = target.name;
        this.#unknown = {};
        this.#countFolded();
        onEdit();
      });
    }
  }

  get state() {
    const set = [...this.#fields.values()].filter((field) => field.text.trim());
    return { ...this.#unknown, ...Object.fromEntries(set.map((field) => [field.name, field.text])) };
  }

  set state(state) {
    const texts = new Map(Object.entries(state));
    for (const [name, field] of this.#fields) field.text = texts.get(name) ?? "";
    this.#unknown = Object.fromEntries([...texts].filter(([name]) => !this.#fields.has(name)));
    this.#lastEdited = null;
    const isMarked = ({ marks }) => marks.some((name) => texts.get(name));
    this.#showKind(this.#kinds.find(isMarked) ?? this.#kinds.at(-1));
    this.#countFolded();
  }

  // An empty field shows the value that applies.
  showDefaults(defaults) {
    for (const [name, field] of this.#fields) field.showDefault(defaults[name]);
  }

  // Only the operands that the divider has, each with its example as the placeholder.
  showOperands(examples, modes) {
    for (const { name } of OPERANDS) {
      const field = this.#fields.get(name);
      field.element.hidden = !(name in examples || modes.includes(name));
      field.showDefault(examples[name]);
    }
  }

  showRefusal(refusal) {
    const names = refusal?.fields ?? [];
    const blamed = names.length && !names.includes(this.#lastEdited) ? names[0] : this.#lastEdited;
    for (const [name, field] of this.#fields) {
      const isBlamed = Boolean(refusal) && name === blamed;
      field.reason.textContent = isBlamed ? refusal.reason : "";
      field.input.setAttribute("aria-invalid", isBlamed);
      if (isBlamed && byId("more").contains(field.element)) byId("more").open = true;
    }
  }

  #elements(names) {
    return names.map((name) => this.#fields.get(name).element);
  }

  // Each kind remembers its fields, so the user can return to it.
  #changeKind(radio) {
    const names = [...new Set(this.#kinds.flatMap(({ fields, marks }) => [...fields, ...marks]))];
    const texts = names.map((name) => [name, this.#fields.get(name).text]);
    this.#textsByKind.set(this.#kind, Object.fromEntries(texts));
    const kind = this.#kinds.find((each) => each.radio === radio);
    const restored = this.#textsByKind.get(kind) ?? kind.start;
    for (const name of names) this.#fields.get(name).text = restored[name] ?? "";
    this.#showKind(kind);
  }

  #showKind(kind) {
    this.#kind = kind;
    kind.radio.checked = true;
    for (const { names, element } of this.#groups) {
      element.lastChild.replaceChildren(...this.#elements(names.filter((n) => !kind.fields.includes(n))));
    }
    byId("kind-fields").replaceChildren(...this.#elements(kind.fields));
  }

  #foldedAndSet() {
    return [...this.#fields.values()].filter((field) => field.text && byId("more").contains(field.element));
  }

  #countFolded() {
    const names = this.#foldedAndSet().map(({ name }) => `--${name}`);
    byId("more-count").textContent = names.length ? `(set: ${names.join(", ")})` : "";
  }
}
