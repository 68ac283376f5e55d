// On the page that opens with no signal: the form of whichever machine is chosen.

(() => {
  const machine = document.getElementById("machine");
  const form = document.getElementById("report");
  let shownType;

  function showForm() {
    const { type, tag } = machine.selectedOptions[0].dataset;
    form.hidden = !type;
    if (!type) return;
    form.action = machine.value;
    form.dataset.keep = `Report on ${tag}`;
    if (type === shownType) return;
    shownType = type;
    form.replaceChildren(document.getElementById(`type-${type}`).content.cloneNode(true));
    form.dispatchEvent(new Event("form-filled-in", { bubbles: true })); // this page is old, and so is its token
  }

  // The service worker shows this page at the address of the label that was scanned.
  if ([...machine.options].some(({ value }) => value === location.pathname)) machine.value = location.pathname;
  machine.addEventListener("change", showForm);
  showForm();
})();
