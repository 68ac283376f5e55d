// The form of the chosen node. It is not replaced while it is being typed in, so nothing typed is lost.

export class Fields {
  node = null;
  #saved = {};

  constructor(form) {
    this.form = form;
    form.addEventListener("input", () => this.#showWhatApplies());
    form.addEventListener("click", (event) => this.#takeSuggestion(event.target.closest("[data-fill]")));
  }

  values() { return Object.fromEntries(new FormData(this.form)); }

  // The values that differ from what the draft holds.
  unsaved(values = this.values()) {
    return Object.keys({ ...values, ...this.#saved }).filter((name) => values[name] !== this.#saved[name]).map((name) => values[name] ?? "");
  }

  fill(node, html) {
    const focused = this.form.contains(document.activeElement) && document.activeElement.name;
    this.node = null; // taking away a field that has the focus sends one last change event
    this.form.innerHTML = html;
    this.node = node;
    this.#saved = this.values();
    this.form.inert = false;
    this.#showWhatApplies();
    if (focused) this.form.elements[focused]?.focus();
  }

  // `kind` is the kind of value that the site took the text for.
  accept(node, values, kind) {
    this.node = node;
    this.#saved = { ...values };
    if (kind && this.form.elements.kind?.value === values.kind) this.form.elements.kind.value = this.#saved.kind = kind;
    this.#showWhatApplies();
    this.showErrors({});
  }

  showErrors(errors) {
    for (const note of this.form.querySelectorAll(".invalid-feedback")) note.remove();
    for (const field of this.form.elements) {
      const error = errors[field.name];
      field.classList.toggle("is-invalid", Boolean(error));
      field.setAttribute("aria-invalid", Boolean(error));
      if (error) field.after(Object.assign(document.createElement("div"), { className: "invalid-feedback", role: "alert", textContent: error }));
    }
  }

  focus(name) {
    const field = this.form.elements[name] ?? this.form.elements.label;
    field?.focus();
    field?.select?.();
  }

  #takeSuggestion(button) {
    if (!button) return;
    const field = this.form.elements[button.dataset.fill];
    field.value = button.dataset.with;
    field.dispatchEvent(new Event("change", { bubbles: true }));
  }

  #showWhatApplies() {
    const held = Object.entries(this.values()).map((pair) => pair.join("="));
    for (const part of this.form.querySelectorAll("[data-when]")) {
      part.hidden = !part.dataset.when.split(" ").some((pair) => held.includes(pair));
    }
  }
}
