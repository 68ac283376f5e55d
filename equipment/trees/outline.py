"""Adding causes from typed or pasted text. A line is a node, and the lines indented below it are its causes.

    Pumps [and]
        Duty pump = 0.01 to 0.03
        Standby pump = 2e-5/h
    Fans [2 of 3]
        @Power supply

Square brackets give a gate's type, = gives an event's value, and @ uses a node that is in the tree already.
"""

import re
from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace

from equipment.common.errors import InputError
from equipment.trees.edits import as_gate, free_name, link, with_inputs
from equipment.trees.identity import all_nodes, new_id
from equipment.trees.model import Event, Gate, GateType, Tree
from equipment.trees.terms import GATE_TERMS
from equipment.trees.typed_values import read_value
from equipment.trees.votes import read_vote

MOST_LINES, LONGEST_LINE, MOST_REUSED = 5000, 2000, 300

_TYPES = {**{term.title.lower(): type for type, term in GATE_TERMS.items()}, **{type.value: type for type in GateType}}
_BULLET = re.compile(r"(?:[-*+•◦▪‣·–—§\uf0a7\uf0b7]\s|o\t|\(?\d+(?:\.\d+)*[.)]\s|\d+(?:\.\d+)*\t|[a-z][.)]\t)\s*")
_NUMBERED = re.compile(r"(\d+(?:\.\d+)*)[.)]?\s+")
_BRACKETS = re.compile(r"(.*\S)\s*[\[(]([^\[\]()]+)[\])]")


@dataclass(eq=False)
class _Line:
    number: int
    indent: tuple[int, int]  # its spaces, then the parts of a number such as 1.2.1
    text: str
    below: list["_Line"] = field(default_factory=list)
    name: str = ""


def add_outline(tree: Tree, parent: str, text: str, notes: list[str] | None = None) -> tuple[Tree, list[str]]:
    """The tree with the outline's nodes under `parent`, and the names of those that are its own new causes.

    An outline whose one outermost line is the parent's label describes the parent itself. `notes` is told which
    reading was taken of each vote that has two.
    """
    lines = _lines(text)
    outermost = _nest(lines)
    tree = as_gate(tree, parent)
    nodes = all_nodes(tree)
    reused = [line for line in lines if line.text.startswith("@")]
    if len(reused) > MOST_REUSED:
        raise InputError(f"At most {MOST_REUSED} lines can start with @. Import so large a tree from a file.")
    for line in lines:
        with _at(line, lines):
            if line.text.startswith("@"):
                if line.below:
                    raise InputError("A node that is used again has its causes where it first stands.")
                continue
            node = _node(line, [] if notes is None else notes)
            if outermost == [line] and line.below and _plain(node.label) == _plain(tree.label(parent)):
                line.name, outermost = parent, line.below
                if isinstance(node, Gate) and node.label != line.text:
                    nodes[parent] = replace(tree.gates[parent], type=node.type, k=node.k, probability=None)
            else:
                line.name = free_name(node.label, nodes)
                nodes[line.name] = node
    gates = {name: node for name, node in nodes.items() if isinstance(node, Gate)}
    tree = replace(tree, gates=gates, events={name: node for name, node in nodes.items() if isinstance(node, Event)})
    families = [(parent, outermost), *((line.name, line.below) for line in lines if line.below and line.name != parent)]
    return _wired(tree, families, lines), [line.name for line in outermost]


def _wired(tree: Tree, families: list[tuple[str, list[_Line]]], lines: list[_Line]) -> Tree:
    """New nodes go in first, so that each node that is used again can be checked for a cycle."""
    had = {name: tree.inputs(name) for name, _ in families}
    gates = dict(tree.gates)
    for name, below in families:
        gates[name] = replace(gates[name], inputs=(*had[name], *(line.name for line in below if line.name)))
    tree = replace(tree, gates=gates)
    by_label = defaultdict(list)
    for name in all_nodes(tree):
        by_label[_plain(tree.label(name))].append(name)
    for name, below in families:
        if reused := [line for line in below if not line.name]:
            for line in reused:
                with _at(line, lines):
                    line.name = _meant(tree, line.text[1:].strip(), by_label)
                    tree = link(tree, name, line.name)
            tree = with_inputs(tree, name, (*had[name], *(line.name for line in below)))
    return tree


def _meant(tree: Tree, text: str, by_label: dict[str, list[str]]) -> str:
    found = by_label.get(_plain(text), [])
    if len(found) != 1 and (text in tree.gates or text in tree.events):
        return text
    if len(found) != 1:
        raise InputError(f"{len(found) or 'No'} gates or events have the label “{text}”. Use Reuse to choose one.")
    return found[0]


def _lines(text: str) -> list[_Line]:
    rows = [(number, row.rstrip()) for number, row in enumerate(text.splitlines(), 1) if row.strip(" \t\ufeff\u200b")]
    rows = [(number, row.replace("\ufeff", "")) for number, row in rows if row]
    if not rows:
        raise InputError("Type the cause's label first.")
    if len(rows) > MOST_LINES or any(len(row) > LONGEST_LINE for _, row in rows):
        raise InputError(f"An outline has at most {MOST_LINES:,} lines of {LONGEST_LINE:,} characters.")
    numbers = [_NUMBERED.match(row.lstrip()) for _, row in rows]
    # "1.5 kW motor" is a label, unless every line has such a number and the list starts as lists do.
    numbered = len(rows) > 1 and all(numbers) and numbers[0][1] in ("1", "1.1")  # type: ignore[index]
    lines = []
    for (number, row), digits in zip(rows, numbers, strict=True):
        words = row.lstrip()
        spaces = len(row[: -len(words)].expandtabs(4))
        mark = digits if numbered else _BULLET.match(words)
        parts = digits[1].count(".") if numbered and digits else 0
        lines.append(_Line(number, (spaces, parts), words[mark.end() :] if mark else words))
    return lines


def _nest(lines: list[_Line]) -> list[_Line]:
    """Hang each line on the one above that is less indented, and give the outermost."""
    outermost: list[_Line] = []
    path: list[_Line] = []
    for line in lines:
        while path and path[-1].indent >= line.indent:
            path.pop()
        siblings = path[-1].below if path else outermost
        if siblings and siblings[0].indent != line.indent:
            raise InputError(f"Line {line.number} lines up with none of the lines above it. Mend its indent.")
        siblings.append(line)
        path.append(line)
    return outermost


def _node(line: _Line, notes: list[str]) -> Gate | Event:
    label, *values = (part.strip() for part in re.split(r"\t+|(?<![<>])=", line.text))
    if not label:
        raise InputError("The label is missing.")
    if values := [value for value in values if value]:
        if line.below:
            raise InputError(f"“{label}” has causes below it, so it cannot have a value of its own.")
        return Event(label, id=new_id(), **read_value("; ".join(values)))
    if (brackets := _BRACKETS.fullmatch(label)) and (line.below or label.endswith("]")):
        logic = _plain(brackets[2])
        if logic in _TYPES:
            k = 2 if _TYPES[logic] is GateType.ATLEAST else None
            return Gate(_TYPES[logic], (), brackets[1], k, id=new_id())
        if vote := read_vote(logic):
            count = vote.of or len(line.below)
            if line.below and count != len(line.below):
                raise InputError(f"“{brackets[1]}” is {logic}, but has {len(line.below)} causes below it.")
            if vote.of and (reading := vote.reading(count)):
                notes.append(f"“{brackets[1]}” is {logic}: {reading}.")
            return Gate(GateType.ATLEAST, (), brackets[1], vote.failures(count), id=new_id())
        if line.below and label.endswith("]"):
            raise InputError(f"[{brackets[2]}] is not a gate. Use one of {', '.join(GateType)}, or such as [2 of 3].")
    return Gate(GateType.OR, (), label, id=new_id()) if line.below else Event(label, id=new_id())


def _plain(text: str) -> str:
    return " ".join(text.casefold().split())


@contextmanager
def _at(line: _Line, lines: list[_Line]) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError(f"Line {line.number}: {error}" if len(lines) > 1 else str(error)) from None
