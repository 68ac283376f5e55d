// Pan and zoom. The canvas scrolls like any other box, so touch, wheel and scroll bars need no help.

const LEAST = 0.02, LEGIBLE = 0.53, READABLE = 0.75, MOST = 2.5, EDGE = 40;

export class Camera {
  scale = 1;
  dragged = false;
  zoomed = false; // by the reader

  constructor(canvas) {
    this.canvas = canvas;
    canvas.addEventListener("wheel", (event) => {
      if (!event.ctrlKey && !event.metaKey) return;
      event.preventDefault();
      this.zoom(Math.exp(-Math.max(-40, Math.min(40, event.deltaY)) / 200), event.clientX, event.clientY);
    }, { passive: false });
    canvas.addEventListener("pointerdown", (event) => this.#drag(event));
  }

  get svg() { return this.canvas.querySelector("svg"); }

  setScale(scale = this.scale) {
    this.scale = Math.max(LEAST, Math.min(MOST, scale));
    const { width, height } = this.svg.viewBox.baseVal;
    this.svg.style.width = `${width * this.scale}px`;
    this.svg.style.height = `${height * this.scale}px`;
  }

  // Keeps the point (x, y) of the screen still; by default the canvas's middle.
  zoom(factor, x, y) {
    const frame = this.canvas.getBoundingClientRect(), before = this.svg.getBoundingClientRect();
    x ??= frame.left + frame.width / 2;
    y ??= frame.top + frame.height / 2;
    this.setScale(this.scale * factor);
    this.zoomed = true;
    const after = this.svg.getBoundingClientRect();
    this.canvas.scrollLeft += after.left + (x - before.left) * after.width / before.width - x;
    this.canvas.scrollTop += after.top + (y - before.top) * after.height / before.height - y;
  }

  fit() {
    const { width, height } = this.svg.viewBox.baseVal;
    const tallest = parseFloat(getComputedStyle(this.canvas).maxHeight) || this.canvas.offsetHeight;
    this.setScale(Math.min(1, (this.canvas.offsetWidth - 4) / width, (tallest - 4) / height));
    this.zoomed = true;
  }

  // The whole tree if its labels can still be made out, and otherwise a part of it at an easy size.
  fitReadably() {
    this.fit();
    if (this.scale < LEGIBLE) this.setScale(READABLE);
    this.zoomed = false;
  }

  centre(element) {
    const frame = this.canvas.getBoundingClientRect(), box = element.getBoundingClientRect();
    this.canvas.scrollLeft += (box.left + box.right - frame.left - frame.right) / 2;
    this.canvas.scrollTop += (box.top + box.bottom - frame.top - frame.bottom) / 2;
  }

  // Scrolls no further than it must.
  reach(element) {
    const frame = this.canvas.getBoundingClientRect(), box = element.getBoundingClientRect();
    const beyond = (low, high) => Math.min(0, box[low] - frame[low] - EDGE) || Math.max(0, box[high] - frame[high] + EDGE);
    this.canvas.scrollLeft += beyond("left", "right");
    this.canvas.scrollTop += beyond("top", "bottom");
  }

  // Scrolls so that the element stands where `was` did.
  hold(element, was) {
    const box = element.getBoundingClientRect();
    this.canvas.scrollLeft += box.left - was.left;
    this.canvas.scrollTop += box.top - was.top;
  }

  #drag(start) {
    this.dragged = false;
    if (start.pointerType !== "mouse" || start.button || !start.target.closest("svg")) return;
    const { scrollLeft, scrollTop } = this.canvas, done = new AbortController();
    window.addEventListener("pointermove", (event) => {
      const dx = event.clientX - start.clientX, dy = event.clientY - start.clientY;
      this.dragged ||= Math.hypot(dx, dy) > 5;
      if (this.dragged) this.canvas.scrollTo(scrollLeft - dx, scrollTop - dy);
    }, { signal: done.signal });
    window.addEventListener("pointerup", () => done.abort(), { signal: done.signal });
  }
}
