// The editor: turns clicks and keys into commands, and shows what the site answers.

import { ask } from "../drawing/request.js";
import { Viewer } from "../drawing/viewer.js";
import { Fields } from "./fields.js";
import { commandOf } from "./keys.js";
import { Picker } from "./picker.js";
import { Session } from "./session.js";

const byId = (id) => document.getElementById(id);
const page = byId("editor"), cause = byId("cause");
const button = (command) => page.querySelector(`[data-command=${command}]`);
const viewer = new Viewer(page.querySelector("[data-drawing]"));
const session = new Session(page);
const fields = new Fields(byId("node-fields"));
const picker = new Picker(byId("picker"), viewer);
const shown = {};
let choices = 0; // how often the person has chosen a node, so that a late answer does not choose for them

const here = () => ({ node: viewer.chosen?.name ?? viewer.source.tree.top, parent: viewer.chosen?.parent });

function say(text) {
  Object.assign(byId("message"), { textContent: text, hidden: !text });
  if (text) byId("message").scrollIntoView({ block: "nearest" });
}

function showChosen() {
  const { node, parent } = here(), siblings = viewer.node(parent)?.inputs ?? [];
  byId("chosen").textContent = viewer.label(node);
  byId("becomes-gate").hidden = Boolean(viewer.node(node)?.inputs);
  fields.form.inert = fields.node !== node;
  button("earlier").disabled = siblings.indexOf(node) < 1;
  button("later").disabled = [-1, siblings.length - 1].includes(siblings.indexOf(node));
  button("move").disabled = node === viewer.source.tree.top;
  history.replaceState(null, "", `?node=${encodeURIComponent(node)}`);
}

// One request at a time, however fast the draft changes.
let ranging = Promise.resolve(), ranged = null;
function showRange() {
  byId("top-range").classList.add("opacity-50");
  ranging = ranging.then(async () => {
    if (!page.dataset.top || ranged === session.version) return;
    ranged = session.version;
    const html = await ask(page.dataset.top).catch(() => "");
    if (ranged !== session.version) return;
    byId("top-range").innerHTML = html;
  }).then(() => byId("top-range").classList.toggle("opacity-50", ranged !== session.version));
}

function show(answer, command, follow) {
  if (answer.drawing) {
    viewer.show(answer.drawing);
    showRange();
  }
  if (follow || !viewer.chosen) {
    viewer.mark(viewer.find(answer.node, answer.parent));
    if (answer.drawing) viewer.keepInSight(answer.added);
  }
  const sameForm = fields.node === answer.node && shown.fields === answer.html.fields;
  if (command.action === "save" && !answer.overtaken) fields.accept(answer.node, command.values, answer.kind);
  else if (answer.overtaken || !sameForm) fields.fill(answer.node, answer.html.fields);
  shown.fields = answer.html.fields;
  for (const part of ["notes", "problems"]) {
    if (shown[part] !== answer.html[part]) byId(`node-${part}`).innerHTML = shown[part] = answer.html[part];
  }
  for (const [step, word] of [["undo", "Undo"], ["redo", "Redo"]]) {
    Object.assign(button(step), { disabled: !answer[step], title: answer[step] && `${word} ${answer[step]}` });
  }
  showChosen();
  if (answer.node !== here().node) look();
}

function send(make) {
  const asked = choices;
  return session.send(() => {
    const command = make();
    return command && { ...command, view: viewer.view() };
  }, (answer, command) => {
    const failed = answer.error ?? answer.overtaken;
    if (failed && command.action === "add") cause.value = [command.text, cause.value].filter(Boolean).join("\n");
    if (command.action !== "look") byId("saving").textContent = failed ? "The last change is not saved" : "Saved";
    if (answer.error) {
      if (command.action === "save") fields.showErrors(answer.fields ?? {});
      // A field's own message is enough while the field is in sight.
      return say(Object.keys(answer.fields ?? {}).length && command.node === here().node ? "" : answer.error);
    }
    const lost = answer.overtaken ? fields.unsaved().filter(Boolean).map((text) => `\nYou had typed: ${text}`) : [];
    if (answer.overtaken || command.action !== "look") say([answer.overtaken ?? answer.note ?? "", ...lost].join(""));
    show(answer, command, asked === choices);
  });
}

function save() {
  return send(() => fields.node !== null && fields.unsaved().length > 0 && { action: "save", node: fields.node, parent: here().parent, values: fields.values() });
}

function look() {
  return send(() => fields.node !== here().node && { action: "look", ...here() });
}

function run(action, more = {}) {
  const command = { action, ...here(), ...more };
  return send(() => command);
}

async function edit(field) {
  await session.idle();
  fields.focus(field);
}

// A node and all that `next` leads to from it.
function reached(start, next) {
  const found = new Set([start]);
  for (const name of found) for (const other of next(name)) found.add(other); // the set grows as it is walked
  return found;
}
const causesOf = (name) => viewer.node(name)?.inputs ?? [], gatesOf = (name) => viewer.parents.get(name) ?? [];

// Offers the nodes that `fit`, but none that would close a loop by `away` or is joined already by `back`.
function pick(action, words, away, back, fit = () => true) {
  const from = here(), barred = new Set([...reached(from.node, away), ...back(from.node)]);
  picker.ask(words.replace("%", () => `“${viewer.label(from.node)}”`), (name) => !barred.has(name) && fit(name), (text) => run(action, { ...from, text }));
}

const COMMANDS = {
  add: () => cause.focus(),
  label: () => edit("label"),
  value: () => edit("value"),
  type: () => edit("type"),
  reuse: () => pick("reuse", "Which gate or event is also a cause of %?", gatesOf, causesOf),
  move: () => pick("move", "Move % under which gate?", causesOf, gatesOf, (name) => viewer.node(name).inputs),
  above: () => run("above").then(() => edit("label")),
  cancel: () => {
    picker.cancel();
    viewer.canvas.focus({ preventScroll: true });
  },
};
const perform = (name) => (COMMANDS[name] ?? (() => run(name)))();

viewer.element.addEventListener("choose", () => {
  choices += 1;
  picker.cancel();
  save(); // what was refused is about to go out of sight, so it is refused again above the form
  showChosen();
  look();
});
viewer.canvas.addEventListener("dblclick", () => edit("label"));

page.addEventListener("click", async (event) => {
  const { command, go } = event.target.closest("button")?.dataset ?? {}, link = event.target.closest("a[href]");
  if (command) perform(command);
  if (go) viewer.goTo(decodeURIComponent(go));
  if (link && session.waiting) {
    event.preventDefault();
    await session.idle();
    location.assign(link.href);
  }
});

document.addEventListener("keydown", (event) => {
  if (event.target !== document.body && !page.contains(event.target)) return;
  const command = commandOf(event, viewer.canvas);
  if (command) perform(command);
  else if (event.key !== "Enter" || event.isComposing) return;
  else if (event.target === cause && !event.shiftKey) byId("adding").requestSubmit();
  else if (event.target.matches("#node-fields input")) save().then(() => fields.unsaved().length || document.activeElement !== event.target || perform("cancel"));
  else return;
  event.preventDefault();
});

document.addEventListener("paste", (event) => {
  if (document.activeElement === viewer.canvas) run("add", { text: event.clipboardData.getData("text/plain") });
});

byId("adding").addEventListener("submit", (event) => {
  event.preventDefault();
  run("add", { text: cause.value });
  cause.value = "";
  cause.focus();
});
fields.form.addEventListener("change", save);
fields.form.addEventListener("submit", (event) => event.preventDefault());

window.addEventListener("beforeunload", (event) => {
  if (session.changing || fields.unsaved().length) event.preventDefault();
});
// Someone may have changed the draft while this window was in the background.
window.addEventListener("focus", () => run("look"));

showChosen();
look();
showRange();
(viewer.places.length > 1 ? viewer.canvas : cause).focus({ preventScroll: true });
