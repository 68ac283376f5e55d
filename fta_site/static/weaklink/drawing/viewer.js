// A drawing that can be walked through. It sends "press" before a click chooses a node, and "choose" after.

import { Camera } from "./camera.js";
import { post } from "./request.js";
import { searchIn } from "./search.js";

const decoded = (text) => (text === undefined ? null : decodeURIComponent(text));

export class Viewer {
  places = []; // each drawn box: its element, name, parent, position and state
  chosen = null;
  #asked = 0;
  #width; // of the window when the tree was framed; a phone's height changes with every scroll

  constructor(element) {
    const { source, root, closed, select } = JSON.parse(element.querySelector("script").textContent);
    this.element = element;
    this.canvas = element.querySelector(".drawing-canvas");
    this.camera = new Camera(this.canvas);
    this.show({ source, root, closed });
    if (select) this.choose(this.find(select));
    this.#frame();
    window.addEventListener("resize", () => this.#width === window.innerWidth || this.camera.zoomed || this.#frame());

    searchIn(element.querySelector(".drawing-search"), () => this.nodes(), (name) => this.goTo(name));
    this.canvas.addEventListener("pointerdown", (event) => this.#press(event));
    this.canvas.addEventListener("keydown", (event) => this.#key(event));
    element.querySelector(".drawing-tools").addEventListener("click", (event) => {
      this.#actions[event.target.dataset.view]?.();
    });
  }

  #actions = {
    smaller: () => this.camera.zoom(0.8),
    larger: () => this.camera.zoom(1.25),
    fit: () => this.camera.fit(),
    toggle: () => this.#toggle(),
    branch: () => this.#startFrom(this.chosen.name),
    whole: () => this.#startFrom(null),
    twin: () => this.#nextPlace(),
    download: () => this.#download(),
  };

  node(name) {
    const { gates, events } = this.source.tree;
    return Object.hasOwn(gates, name) ? gates[name] : Object.hasOwn(events, name) ? events[name] : null;
  }

  label(name) { return this.node(name)?.label || name; }

  nodes() {
    return [...Object.keys(this.source.tree.gates), ...Object.keys(this.source.tree.events)].map((name) => {
      const [parent] = this.parents.get(name) ?? [];
      return { name, label: this.label(name), hint: parent === undefined ? "" : `under ${this.label(parent)}` };
    });
  }

  view(reveal = []) { return { root: this.root, closed: [...this.closed], reveal }; }

  find(name, parent) {
    const places = this.places.filter((place) => place.name === name);
    return places.find((place) => place.parent === parent) ?? places.find((place) => place.state === "open") ?? places[0];
  }

  // Puts a new drawing in place, and keeps the chosen node where it was on the screen.
  show({ source = this.source, svg, root, closed }) {
    const was = this.chosen?.element.getBoundingClientRect();
    Object.assign(this, { source, root, closed: new Set(closed), parents: new Map() });
    for (const [gate, { inputs }] of Object.entries(source.tree.gates)) {
      for (const name of new Set(inputs)) this.parents.set(name, [...this.parents.get(name) ?? [], gate]);
    }
    if (svg) this.canvas.innerHTML = svg;
    this.camera.setScale();
    this.places = [...this.canvas.querySelectorAll(".node")].map((element) => {
      const { node, parent, position, state } = element.dataset;
      return { element, name: decoded(node), parent: decoded(parent), position: Number(position ?? 0), state };
    });
    this.mark(this.chosen && this.find(this.chosen.name, this.chosen.parent));
    if (this.chosen) this.camera.hold(this.chosen.element, was);
  }

  mark(place) {
    this.chosen = place ?? null;
    for (const other of this.places) {
      other.element.classList.toggle("chosen", other === place);
      other.element.classList.toggle("twin", other !== place && other.name === place?.name);
    }
    const button = (name) => this.element.querySelector(`[data-view=${name}]`);
    const hasCauses = Boolean(place && this.node(place.name)?.inputs?.length);
    button("toggle").hidden = !hasCauses || place.state === "elsewhere";
    button("toggle").textContent = place?.state === "closed" ? "Expand" : "Collapse";
    button("branch").hidden = !hasCauses || place.parent === null;
    button("twin").hidden = !(this.parents.get(place?.name)?.length > 1);
    button("whole").hidden = this.root === null;
  }

  choose(place) {
    if (!place) return;
    this.mark(place);
    this.camera.reach(place.element);
    this.element.querySelector(".drawing-spoken").textContent = place.element.querySelector("title").textContent;
    this.element.dispatchEvent(new CustomEvent("choose", { detail: place }));
  }

  // After an edit: fits the tree again unless the reader has zoomed, and scrolls to the chosen node and its new cause.
  keepInSight(cause) {
    if (!this.camera.zoomed) this.camera.fitReadably();
    for (const place of [this.chosen, this.find(cause, this.chosen?.name)]) if (place) this.camera.reach(place.element);
  }

  async goTo(name, parent) {
    const found = this.find(name, parent);
    if (!found || (parent !== undefined && found.parent !== parent)) {
      this.closed.delete(parent);
      await this.#redraw(this.view([parent ?? name]));
    }
    this.choose(this.find(name, parent));
    if (this.chosen) this.camera.centre(this.chosen.element);
    this.canvas.focus({ preventScroll: true });
  }

  fault(message) {
    Object.assign(this.element.querySelector(".drawing-fault"), { textContent: message, hidden: !message });
  }

  #frame() {
    this.#width = window.innerWidth;
    this.camera.fitReadably();
    if (this.places.length) this.camera.centre((this.chosen ?? this.places[0]).element);
  }

  async #redraw(view) {
    const turn = ++this.#asked, source = this.source, { drawing, token } = this.element.dataset;
    try {
      const answer = await post(drawing, token, { ...source, view });
      this.fault(answer.error ?? "");
      if (!answer.error && turn === this.#asked && source === this.source) this.show(answer);
    } catch (error) {
      this.fault(error.message);
    }
  }

  async #toggle() {
    const place = this.chosen;
    if (!place || place.state === "event") return;
    if (place.state === "elsewhere") return this.goTo(place.name);
    if (!this.closed.delete(place.name)) this.closed.add(place.name);
    await this.#redraw(this.view());
    // A shared gate opens at its highest place, which need not be the one that was clicked.
    if (this.chosen?.state === "elsewhere") this.choose(this.find(place.name));
    const first = this.places.find((other) => other.parent === place.name);
    for (const { element } of [first, this.chosen].filter(Boolean)) this.camera.reach(element);
  }

  async #startFrom(root) {
    await this.#redraw({ root, closed: null, reveal: [] });
    this.camera.fitReadably();
    this.camera.centre(this.places[0].element);
    this.canvas.focus({ preventScroll: true });
  }

  #nextPlace() {
    const { name, parent } = this.chosen, parents = this.parents.get(name);
    return this.goTo(name, parents[(parents.indexOf(parent) + 1) % parents.length]);
  }

  #download() {
    const svg = this.camera.svg.cloneNode(true);
    svg.removeAttribute("style");
    const file = new Blob([new XMLSerializer().serializeToString(svg)], { type: "image/svg+xml" });
    const download = `${this.source.tree.name || "Fault tree"}.svg`;
    Object.assign(document.createElement("a"), { href: URL.createObjectURL(file), download }).click();
  }

  // Not a click event, which is lost if the tree is drawn anew while the button is down.
  #press(event) {
    const pressed = this.places.find(({ element }) => element.contains(event.target)), done = new AbortController();
    if (!pressed || event.button) return;
    const onSymbol = event.target.closest(".symbol");
    window.addEventListener("pointercancel", () => done.abort(), { signal: done.signal });
    window.addEventListener("pointerup", () => {
      done.abort();
      const place = pressed.element.isConnected ? pressed : this.find(pressed.name, pressed.parent);
      if (!place || this.camera.dragged) return;
      if (onSymbol && ["closed", "elsewhere"].includes(place.state)) {
        this.choose(place);
        this.#toggle();
      } else if (this.element.dispatchEvent(new CustomEvent("press", { detail: place, cancelable: true }))) {
        this.choose(place);
      }
    }, { signal: done.signal });
  }

  // Up is the gate above, down its first cause, and left and right its neighbours.
  #step(key) {
    const place = this.chosen;
    if (!place) return this.choose(this.places[0]);
    if (key === "ArrowUp") return this.choose(this.find(place.parent));
    if (key === "ArrowDown" && ["closed", "elsewhere"].includes(place.state)) return this.#toggle();
    const below = this.places.find((other) => other.parent === place.name);
    if (key === "ArrowDown" && below) return this.choose(below);
    const row = this.places.filter((other) => other.parent === place.parent);
    this.choose(row[row.indexOf(place) + (key === "ArrowLeft" ? -1 : 1)]);
  }

  #key(event) {
    if (event.ctrlKey || event.metaKey || event.altKey) return;
    const action = { " ": "toggle", "+": "larger", "=": "larger", "-": "smaller", 0: "fit" }[event.key];
    if (action) this.#actions[action]();
    else if (event.key === "/") this.element.querySelector("input").focus();
    else if (event.key === "Home") this.choose(this.places[0]);
    else if (event.key.startsWith("Arrow") && !event.shiftKey) this.#step(event.key);
    else return;
    event.preventDefault();
  }
}
