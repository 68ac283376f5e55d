// Small helps on the survey pages. Every form works without them.

document.addEventListener("input", (event) => {
  const group = event.target.closest("[data-sum]");
  if (!group) return;
  const sum = [...group.querySelectorAll("input")].reduce((total, field) => total + Number(field.value), 0);
  document.querySelector(group.dataset.sum).textContent = `That makes ${Number(sum.toFixed(2))} of 100.`;
});
