"""The Galileo format for dynamic fault trees, as Storm and DFTCalc use it."""

import math
import re
from collections.abc import Iterator
from typing import NamedTuple

from equipment.common.errors import InputError
from equipment.trees.dynamic_wiring import counted_inputs, is_side_gate
from equipment.trees.model import NEGATING_GATES, Event, Gate, GateType, Quantity, Tree

NAMES_SHOWN = 5
SPARE_WORDS = ("wsp", "csp", "hsp", "spare")
GATE_WORDS = {
    **{word: GateType(word) for word in ("and", "or", "pand", "por", "seq", "mutex", "fdep")},
    **{word + inclusive: GateType(word) for word in ("pand", "por") for inclusive in ("-incl", "<=")},
    **dict.fromkeys(SPARE_WORDS, GateType.SPARE),
}
VOTE = re.compile(r"([0-9]{1,9})of([0-9]{1,9})|vot([0-9]{1,9})")
NUMBER = re.compile(r"[+-]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][+-]?[0-9]+)?")
TOKEN = re.compile(
    r"""(?P<skip>[\s\ufeff\u200b\x1a]+|//[^\n]*|/\*.*?\*/)
      | ["“”„](?P<quoted>[^"“”„\n]*)["“”]
      | (?P<end>;)
      | (?P<word>(?:[^\s;"“”„/=]|/(?![/*]))+)(?:[^\S\n]*=[^\S\n]*(?P<value>(?:[^\s;/]|/(?![/*]))*))?
      | (?P<stray>.)""",
    re.VERBOSE | re.DOTALL,
)
INCLUSIVE = re.compile(r"(pand|por)<=", re.IGNORECASE)


class Token(NamedTuple):
    text: str
    line: int
    quoted: bool = False
    value: str | None = None  # what follows its "="

    @property
    def keyword(self) -> str:
        return "" if self.quoted else self.text.lower()

    def refuse(self, cause: str) -> InputError:
        return InputError(f"line {self.line}: {cause}")


def read_galileo(text: str, warnings: list[str]) -> Tree:
    """The tree in a Galileo file, not yet checked. Rates are taken to be per hour."""
    top: Token | None = None
    gates: dict[str, Gate] = {}
    events: dict[str, Event] = {}
    statements: dict[str, list[Token]] = {}
    for statement in _statements(text):
        first, *rest = statement
        if first.value is not None:
            raise first.refuse(f"{first.text}= stands where a name should; look for a stray semicolon")
        if first.keyword == "toplevel":
            if len(rest) != 1 or rest[0].value is not None:
                raise first.refuse("toplevel takes one name and then a semicolon")
            if top:
                raise first.refuse(f"the top was already named on line {top.line}")
            top = rest[0]
        elif first.keyword == "param" and len(rest) == 1 and rest[0].value is None:
            raise first.refuse("param is not supported; give each rate as a number")
        elif (earlier := statements.setdefault(first.text, statement)) is not statement:
            raise first.refuse(f"{first.text} was already defined on line {earlier[0].line}")
        elif rest and (rest[0].value is None or rest[0].keyword == "pdep"):
            gates[first.text] = _gate(first, rest[0], rest[1:])
        else:
            events[first.text] = _event(first, rest)
    if top is None:
        raise InputError('no statement names the top; add one such as toplevel "System";')
    used = (top, *(token for name in gates for token in statements[name][2:]))
    if undefined := [token for token in used if token.text not in statements]:
        # A statement that ran into the one before leaves its own name undefined too, which would mislead.
        if stray := next((token for token in undefined if _is_gate_word(token.keyword)), None):
            raise stray.refuse(f"{stray.text} is used but never defined; a semicolon may be missing before it")
        raise undefined[0].refuse(f"{undefined[0].text} is used but never defined")
    tree = Tree(top.text, gates, events)
    warnings += _dormancy_warnings(tree, statements)
    return tree


def _statements(text: str) -> Iterator[list[Token]]:
    tokens: list[Token] = []
    line = 1
    for match in TOKEN.finditer(re.sub(r"\r\n?", "\n", text)):
        if match["skip"]:
            line += match["skip"].count("\n")
        elif match["quoted"] is not None:
            tokens.append(Token(match["quoted"], line, quoted=True))
        elif match["word"] and (gate := INCLUSIVE.match(match[0])):
            tokens.append(Token(gate[0], line))
            tokens += [Token(match["value"].strip('"'), line, quoted=True)] if match["value"] else []
        elif match["word"]:
            tokens.append(Token(match["word"], line, value=match["value"]))
        elif match["stray"]:
            causes = {"/": "a comment is never closed", "=": "an = has no attribute before it"}
            raise InputError(f"line {line}: {causes.get(match['stray'], 'a quotation mark is never closed')}")
        elif tokens:
            yield tokens
            tokens = []
    if tokens:
        raise tokens[0].refuse(f"the statement about {tokens[0].text} has no closing semicolon; is the file cut short?")


def _is_gate_word(word: str) -> bool:
    return word in GATE_WORDS or bool(VOTE.fullmatch(word))


def _gate(name: Token, kind: Token, children: list[Token]) -> Gate:
    inputs = tuple(child.text for child in children)
    if not _is_gate_word(kind.keyword) and kind.value is None:
        raise kind.refuse(
            f"{name.text} is of type {kind.text}, which is not supported; the types are "
            "and, or, 2of3, vot2, pand, por, wsp, csp, hsp, spare, seq, mutex, fdep and pdep=0.2"
        )
    for child in children:
        if child.value is not None:
            raise child.refuse(f"the gate {name.text} cannot have {child.text}=; a semicolon may be missing before it")
    if kind.keyword == "pdep":
        return Gate(GateType.PDEP, inputs, probability=_number(name, kind))
    if vote := VOTE.fullmatch(kind.keyword):
        if vote[2] and int(vote[2]) != len(inputs):
            raise kind.refuse(f"{name.text} is a {kind.text} gate but has {len(inputs)} inputs")
        return Gate(GateType.ATLEAST, inputs, k=int(vote[1] or vote[3]))
    return Gate(GATE_WORDS[kind.keyword], inputs)


def _event(name: Token, attributes: list[Token]) -> Event:
    values: dict[str, float] = {}
    for token in attributes:
        if token.value is None:
            raise token.refuse(f"{token.text} is no attribute of {name.text}; a semicolon may be missing before it")
        if token.keyword in values:
            raise token.refuse(f"{name.text} has {token.text} twice")
        if token.keyword not in ("lambda", "prob", "dorm") and (token.keyword, token.value) != ("repl", "1"):
            raise token.refuse(
                f"the attribute {token.text} of {name.text} is not supported; an event has lambda and dorm, or prob"
            )
        values[token.keyword] = _number(name, token)
    rate, probability = (Quantity.point(values[key]) if key in values else None for key in ("lambda", "prob"))
    return Event(rate=rate, probability=probability, dormancy=values.get("dorm", 1.0))


def _number(name: Token, token: Token) -> float:
    if not NUMBER.fullmatch(token.value or ""):
        raise token.refuse(f'the {token.text} of {name.text} must be a number such as 0.5 or 2e-6, not "{token.value}"')
    return float(token.value or "")


def _dormancy_warnings(tree: Tree, statements: dict[str, list[Token]]) -> Iterator[str]:
    """A spare gate's word says nothing about dormancy, and tools disagree on a missing `dorm`."""
    unstated: dict[str, None] = {}
    at_odds: dict[str, None] = {}
    for name, gate in tree.gates.items():
        if gate.type is not GateType.SPARE:
            continue
        word = statements[name][1].keyword
        for spare in tree.bottom_up(counted_inputs(tree, name)[1:]):
            if not (event := tree.events.get(spare)) or not event.rate or not event.rate.high:
                continue
            if not any(token.keyword == "dorm" for token in statements[spare][1:]):
                unstated[f"{spare} (under the {word} gate {name})"] = None
            elif event.dormancy != {"csp": 0, "hsp": 1}.get(word, event.dormancy):
                at_odds[f"{spare} (dorm={event.dormancy:g} under the {word} gate {name})"] = None
    if unstated:
        yield (
            f"No dormancy is given for {_some(list(unstated))}. It is taken as 1, a hot spare, as in Storm; "
            "DFTCalc takes 0. Write dorm=0 for a cold spare."
        )
    if at_odds:
        yield f"Only dormancy makes a spare cold or hot, not its gate's type: check {_some(list(at_odds))}."


def _some(names: list[str]) -> str:
    more = f" and {len(names) - NAMES_SHOWN} more" if len(names) > NAMES_SHOWN else ""
    return ", ".join(names[:NAMES_SHOWN]) + more


def write_galileo(tree: Tree, warnings: list[str]) -> str:
    """The tree as Galileo text, with a warning for each kind of thing that the format cannot hold."""
    names = _plain_names(tree)
    lines = [f'toplevel "{names[tree.top]}";']
    for name, gate in tree.gates.items():
        inputs = " ".join(f'"{names[child]}"' for child in dict.fromkeys(gate.inputs))
        lines.append(f'"{names[name]}" {_gate_word(tree, name)} {inputs};')
    lines += [f'"{names[name]}"{_attributes(tree, name)};' for name in tree.events]
    warnings += _losses(tree, names)
    return "\n".join(lines) + "\n"


def _plain_names(tree: Tree) -> dict[str, str]:
    """Names that Storm reads: no spaces, quotation marks, semicolons or comment marks."""
    names = {name: re.sub(r'[\s"“”„;/=\x00-\x1f]', "_", name) for name in (*tree.gates, *tree.events)}
    taken = set(names)
    for name, plain in names.items():
        if plain != name:
            while plain in taken:
                plain += "_"
            taken.add(plain)
            names[name] = plain
    return names


def _gate_word(tree: Tree, name: str) -> str:
    gate = tree.gates[name]
    if gate.type in NEGATING_GATES or gate.type is GateType.TS:
        raise InputError(f"{name}: Galileo has no {gate.type} gate; write the model as .json")
    if gate.type is GateType.ATLEAST:
        has_side_gates = any(is_side_gate(tree, child) for child in gate.inputs)
        return f"vot{gate.k}" if has_side_gates else f"{gate.k}of{len(gate.inputs)}"
    if gate.type is GateType.PDEP:
        return f"pdep={gate.probability!r}"
    return "wsp" if gate.type is GateType.SPARE else gate.type.value


def _attributes(tree: Tree, name: str) -> str:
    event = tree.events[name]
    dormancy = f" dorm={event.dormancy!r}"
    if event.degrees is not None:
        raise InputError(f"{name}: Galileo has no degrees of failure; write the model as .json")
    if life := event.weibull:
        if not tree.mission_time:
            raise InputError(
                f"{name}: Galileo has no Weibull life, and without a mission time no rate can stand for it"
            )
        try:
            hazard = (max(tree.mission_time - life.location, 0) / life.scale.central) ** life.shape.central
        except OverflowError:
            hazard = math.inf
        return f" lambda={min(hazard, 1e3) / tree.mission_time!r}{dormancy}"
    if event.rate:
        return f" lambda={event.rate.central!r}{dormancy}"
    if event.probability:
        return f" prob={event.probability.central!r}{dormancy}"
    if event.house is not None:
        return f" prob={int(event.house)}"
    return dormancy if event.dormancy != 1 else ""


def _losses(tree: Tree, names: dict[str, str]) -> Iterator[str]:
    events = tree.events.items()
    ranged = [name for name, event in events if (value := event.rate or event.probability) and not value.is_point]
    for affected, loss in (
        (ranged, "Galileo holds no intervals, so the central value is written for"),
        (
            [name for name, event in events if event.weibull],
            "Galileo holds no Weibull lives, so the rate with the same probability over the mission is written for",
        ),
        (
            [name for name, event in events if event.house is not None],
            "Galileo holds no house events, so a probability of 0 or 1 is written for",
        ),
        ([name for name, event in events if not event.has_value], "Other tools will need a value for"),
        ([name for name, plain in names.items() if plain != name], "Underscores replace some characters in"),
    ):
        if affected:
            yield f"{loss} {_some(affected)}."
    nodes: list[Gate | Event] = [*tree.gates.values(), *tree.events.values()]
    left_out = {
        "the mission time": tree.mission_time is not None,
        "the note": tree.note,
        "labels": any(node.label for node in nodes),
        "comparisons": any(gate.comparisons for gate in tree.gates.values()),
        "keywords": any(event.keywords for _, event in events),
        "tasks": any(event.task or event.task_hours or event.task_cost or event.catch for _, event in events),
        "marks of hidden faults": any(event.hidden for _, event in events),
    }
    if lost := [what for what, present in left_out.items() if present]:
        yield f"Galileo cannot hold these, which are left out: {', '.join(lost)}."
