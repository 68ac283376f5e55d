// Makes the table of values behave like a spreadsheet.

const form = document.getElementById("grid");
let unsaved = form?.hasAttribute("data-unsaved");

function fieldAt(field, down, across) {
  const cell = field.closest("td"), row = form.querySelector("tbody").rows[cell.parentElement.sectionRowIndex + down];
  return row?.cells[cell.cellIndex + across]?.firstElementChild;
}

function put(field, text) {
  if (field.type === "checkbox") field.checked = /^(y|yes|x|1|true)$/i.test(text);
  else if (field.options) field.value = [...field.options].find((option) => [option.value, option.text.toLowerCase()].includes(text.toLowerCase()))?.value ?? "";
  else field.value = text;
}

form?.addEventListener("keydown", (event) => {
  if (!event.target.matches("td input") || event.isComposing) return;
  const down = { Enter: event.shiftKey ? -1 : 1, ArrowDown: 1, ArrowUp: -1 }[event.key];
  if (!down) return;
  event.preventDefault();
  const next = fieldAt(event.target, down, 0) ?? (event.key === "Enter" ? form.querySelector("button") : null);
  next?.focus();
  next?.select?.();
});

form?.addEventListener("paste", (event) => {
  const rows = event.clipboardData.getData("text/plain").replace(/\r?\n$/, "").split(/\r?\n/).map((row) => row.split("\t"));
  if (!event.target.matches("td input") || rows.flat().length < 2) return;
  event.preventDefault();
  // A value's low and high ends often stand in two columns.
  const isRange = event.target.name.endsWith("-value") && rows[0].length === 2;
  const block = isRange ? rows.map((row) => [row.filter(Boolean).join(" to ")]) : rows;
  if (!fieldAt(event.target, block.length - 1, block[0].length - 1)) {
    return window.alert(`Nothing was pasted: ${block.length} rows of ${block[0].length} do not fit from this cell on.`);
  }
  block.forEach((row, down) => row.forEach((text, across) => put(fieldAt(event.target, down, across), text.trim())));
  unsaved = true;
});

form?.addEventListener("input", () => { unsaved = true; });
form?.addEventListener("submit", () => { unsaved = false; });
window.addEventListener("beforeunload", (event) => { if (unsaved) event.preventDefault(); });
