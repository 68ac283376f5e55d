// Asking for another node, by its label or by a click in the drawing.

import { searchIn } from "../drawing/search.js";

export class Picker {
  #question = null;

  constructor(box, viewer) {
    Object.assign(this, { box, viewer, input: box.querySelector("input") });
    searchIn(box, () => viewer.nodes().filter(({ name }) => this.#question?.fits(name)), (name) => this.#answer(name), true);
    viewer.element.addEventListener("press", (event) => {
      if (!this.#question) return;
      event.preventDefault();
      this.#answer(event.detail.name);
    });
  }

  ask(words, fits, then) {
    this.#question = { fits, then };
    this.box.querySelector("label").textContent = words;
    this.box.hidden = false;
    this.input.value = "";
    this.input.focus();
  }

  cancel() {
    this.#question = null;
    this.box.hidden = true;
  }

  #answer(name) {
    const { then } = this.#question;
    this.cancel();
    this.viewer.canvas.focus({ preventScroll: true });
    then(name);
  }
}
