// The editor's keys. Those for moving about belong to the viewer.

const IN_DRAWING = {
  a: "add", insert: "add", enter: "label", f2: "label", v: "value", g: "type",
  r: "reuse", m: "move", delete: "delete", backspace: "delete",
};
const WITH_SHIFT = { arrowleft: "earlier", arrowright: "later" };

// The name of the command that a key stands for, if any.
export function commandOf(event, canvas) {
  const key = event.key?.toLowerCase();
  if (event.isComposing || event.altKey) return null;
  if (key === "escape") return "cancel";
  if (event.ctrlKey || event.metaKey) {
    const typing = event.target.matches("input:not([type=checkbox]), textarea") && event.target.value;
    if (typing) return null; // the field has an undo of its own
    return key === "y" || (key === "z" && event.shiftKey) ? "redo" : key === "z" ? "undo" : null;
  }
  return event.target === canvas ? (event.shiftKey && WITH_SHIFT[key]) || IN_DRAWING[key] : null;
}
