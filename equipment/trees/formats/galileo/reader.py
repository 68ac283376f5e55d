"""From Galileo text to a tree."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from equipment.common.errors import InputError
from equipment.trees.dynamic_wiring import counted_inputs
from equipment.trees.model import Event, Gate, GateType, Quantity, Tree
from equipment.trees.wording import some

ATTRIBUTES = ("lambda", "prob", "dorm", "repair")
# The values at which other attributes change nothing. Tools write either end of cov where they model no coverage.
NEUTRAL = {"repl": (1,), "phases": (1,), "res": (0,), "interval": (0,), "cov": (0, 1)}
INSPECTION = re.compile(r"[0-9]*insp.*")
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
    if INSPECTION.fullmatch(kind.keyword):
        raise kind.refuse(
            f"{name.text} is an inspection ({kind.text}) of wear in phases, which is not supported; leave it out, "
            "and give its events a warning time and an inspection interval in the editor"
        )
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
        if token.keyword not in ATTRIBUTES and token.keyword not in NEUTRAL:
            raise token.refuse(
                f"the attribute {token.text} of {name.text} is not supported; "
                "an event has lambda, dorm and repair, or prob"
            )
        values[token.keyword] = _number(name, token)
        if token.keyword in NEUTRAL and values[token.keyword] not in NEUTRAL[token.keyword]:
            raise token.refuse(
                f"the attribute {token.text} of {name.text} is not supported at {token.value}, where it changes the "
                f"answer; only {token.text}={NEUTRAL[token.keyword][-1]} is"
            )
    if "lambda" in values and values.get("prob") == 1 and values["lambda"]:
        del values["prob"]  # beside a rate it is the share of the failures that count
    elif values.get("lambda") == 0 and "prob" in values:
        del values["lambda"]
    rate, probability = (Quantity.point(values[key]) if key in values else None for key in ("lambda", "prob"))
    repair = Quantity.point(1 / values["repair"]) if values.get("repair") else None
    return Event(rate=rate, probability=probability, dormancy=values.get("dorm", 1.0), repair_hours=repair)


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
            f"No dormancy is given for {some(list(unstated))}. It is taken as 1, a hot spare, as in Storm; "
            "DFTCalc takes 0. Write dorm=0 for a cold spare."
        )
    if at_odds:
        yield f"Only dormancy makes a spare cold or hot, not its gate's type: check {some(list(at_odds))}."
