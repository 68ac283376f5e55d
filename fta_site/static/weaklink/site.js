// Behaviour that templates ask for with data attributes, since no script may be inline.

async function copy(button) {
  const field = document.getElementById(button.dataset.copy);
  field.select();
  // The clipboard is offered only over HTTPS, which a plant's own network often lacks.
  const written = await navigator.clipboard?.writeText(field.value).then(() => true, () => false);
  button.textContent = written || document.execCommand("copy") ? "Copied" : "Press Ctrl+C";
  setTimeout(() => (button.textContent = "Copy"), 3000);
}

function tick(button) {
  for (const box of button.closest("fieldset, form").querySelectorAll("[type=checkbox]")) {
    box.checked = button.dataset.tick === "all";
  }
  button.dispatchEvent(new Event("change", { bubbles: true }));
}

document.addEventListener("click", (event) => {
  if (event.target.matches("[data-tick]")) tick(event.target);
  if (event.target.closest("[data-print]")) window.print();
  const button = event.target.closest("[data-copy]");
  if (button) copy(button);
});

document.addEventListener("submit", (event) => {
  const question = event.submitter?.dataset.confirm;
  if (question && !window.confirm(question)) event.preventDefault();
});

// Once a finished job has asked for its page again, polling must stop: each answer would start a slow page anew.
let isReloading = false;
document.addEventListener("htmx:beforeOnLoad", (event) => {
  if (event.detail.xhr.getResponseHeader("HX-Refresh")) isReloading = true;
});
document.addEventListener("htmx:beforeRequest", (event) => {
  if (isReloading) event.preventDefault();
});

// Paper cannot be unfolded.
window.addEventListener("beforeprint", () => {
  for (const details of document.querySelectorAll("details:not(.d-print-none)")) details.open = true;
});

// What scrolls sideways must be reachable by keyboard.
function reachScrollers() {
  for (const box of document.querySelectorAll(".table-responsive")) box.tabIndex = 0;
}
reachScrollers();
document.addEventListener("htmx:afterSettle", reachScrollers);
