// Finding a node by the words of its label or name.

const SHOWN = 8;
const plain = (text) => text.normalize("NFKD").replace(/\p{M}/gu, "").toLowerCase();

function matches(nodes, text) {
  const wanted = plain(text).trim(), words = wanted.split(/\s+/);
  const exact = ({ name, label }) => [plain(name), plain(label)].includes(wanted);
  const found = nodes.filter(({ name, label }) => words.every((word) => plain(`${label} ${name}`).includes(word)));
  return [...found.filter(exact), ...found.filter((node) => !exact(node))];
}

function row(tag, text) {
  const element = Object.assign(document.createElement(tag), { textContent: text });
  element.className = `list-group-item py-1 ${tag === "button" ? "list-group-item-action" : "text-body-secondary"}`;
  return element;
}

// `box` holds an input and a list. `nodes()` gives each node's name, label and hint; `choose` is given a name.
// A list that is `standing` is there before anything is typed, and stays when the focus leaves.
export function searchIn(box, nodes, choose, standing = false) {
  const input = box.querySelector("input"), list = box.querySelector(".list-group");

  function offer() {
    const found = matches(nodes(), input.value);
    list.replaceChildren(...found.slice(0, SHOWN).map(({ name, label, hint }) => {
      const button = Object.assign(row("button", label), { type: "button" });
      if (hint) button.append(" ", Object.assign(document.createElement("small"), { textContent: hint, className: "text-body-secondary" }));
      button.addEventListener("click", () => {
        list.hidden = true;
        choose(name);
      });
      return button;
    }));
    if (!found.length) list.append(row("span", "Nothing has those words."));
    if (found.length > SHOWN) list.append(row("span", `and ${found.length - SHOWN} more: type more of the label`));
    list.hidden = !standing && !input.value.trim();
  }

  input.addEventListener("input", offer);
  input.addEventListener("focus", offer);
  list.addEventListener("mousedown", (event) => event.preventDefault()); // Safari would close the list before the click
  box.addEventListener("focusout", (event) => { list.hidden ||= !standing && !box.contains(event.relatedTarget); });
  box.addEventListener("keydown", (event) => {
    if (list.hidden || event.isComposing) return;
    const stops = [input, ...list.querySelectorAll("button")], step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    if (step) stops[stops.indexOf(event.target) + step]?.focus();
    else if (event.key === "Enter" && event.target === input) stops[1]?.click();
    else return;
    event.preventDefault();
  });
}
