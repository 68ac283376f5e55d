// Small helps on the survey pages. Every form works without them.

function swap(button) {
  const [one, other] = button.dataset.swap.split(" ").map((id) => document.getElementById(id));
  [one.value, other.value] = [other.value, one.value];
  one.dispatchEvent(new Event("input", { bubbles: true }));
}

function tick(button) {
  for (const box of button.closest("fieldset").querySelectorAll("input")) box.checked = button.dataset.tick === "all";
  button.dispatchEvent(new Event("change", { bubbles: true }));
}

document.addEventListener("click", (event) => {
  for (const [name, act] of Object.entries({ swap, tick })) {
    const button = event.target.closest(`[data-${name}]`);
    if (button) act(button);
  }
});

document.addEventListener("input", (event) => {
  const group = event.target.closest("[data-sum]");
  if (!group) return;
  const sum = [...group.querySelectorAll("input")].reduce((total, field) => total + Number(field.value), 0);
  document.querySelector(group.dataset.sum).textContent = `That makes ${Number(sum.toFixed(2))} of 100.`;
});
