// Brings each drawing on the page to life, and shows the chosen node's details where the page has any.

import { ask } from "./request.js";
import { Viewer } from "./viewer.js";

function showDetails(viewer) {
  const panel = viewer.element.querySelector(".drawing-details");
  async function load() {
    const { name } = viewer.chosen, address = new URL(viewer.element.dataset.details, location);
    address.searchParams.set("node", name);
    if (panel.hidden) {
      panel.hidden = false;
      viewer.camera.reach(viewer.chosen.element);
    }
    try {
      const html = await ask(address);
      if (viewer.chosen?.name === name) panel.innerHTML = html;
    } catch (error) {
      panel.textContent = error.message;
    }
  }
  viewer.element.addEventListener("choose", load);
  if (viewer.chosen) load();
}

function start() {
  for (const element of document.querySelectorAll("[data-drawing]:not([data-manual], [data-started])")) {
    element.dataset.started = "";
    const viewer = new Viewer(element);
    if (element.dataset.details) showDetails(viewer);
  }
}

start();
document.addEventListener("htmx:afterSettle", start);
