"""From the values that a node's rows hold to the node as the model file has it."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

from equipment.common.errors import InputError
from equipment.sheets.table import name_key, quoted
from equipment.trees.fields import Kind
from equipment.trees.formats.json_format import degree_key
from equipment.trees.formats.sheet_format.columns import TYPES, Slot
from equipment.trees.formats.sheet_format.rows import Node, is_transfer
from equipment.trees.model import GateType
from equipment.trees.votes import Vote, read_vote

_TYPES = {
    **{kind.value: kind.value for kind in GateType},
    **dict.fromkeys(("vote", "voting", "kofn", "kn", "mofn", "combination", "koon", "moon"), "atleast"),
    **dict.fromkeys(("event", "basic", "basicevent", "be", "primary", "primaryevent", "leaf"), "event"),
    **dict.fromkeys(("basisereignis", "ereignis", "evenement", "evenementdebase", "evento", "eventobasico"), "event"),
    **dict.fromkeys(("undeveloped", "undevelopedevent", "undev", "undevevent", "ue", "diamond"), "event"),
    **dict.fromkeys(("conditioning", "conditional", "condition"), "condition"),
    **dict.fromkeys(("conditioningevent", "conditionalevent", "conditionevent"), "condition"),
    **dict.fromkeys(("house", "houseevent"), "house"),
    **dict.fromkeys(("", "intermediate", "intermediateevent", "top", "topevent"), "gate"),
    **dict.fromkeys(("inhibit", "inh"), "inhibit"),
    **dict.fromkeys(("und", "et"), "and"),
    **dict.fromkeys(("oder", "ou"), "or"),
    "priorityand": "pand",
    "exclusiveor": "xor",
}
_EVENTS = ("event", "house", "condition")
_VALUES = ("probability", "rate", "mtbf")
_COMPUTED = (*_VALUES, "repair_hours")  # what a sheet may have worked out for a gate


@dataclass
class Remarks:
    """What the reader is to be told about the nodes."""

    votes: list[str] = field(default_factory=list)
    computed: list[str] = field(default_factory=list)  # gates with a value in their row
    unset: list[str] = field(default_factory=list)  # house events with no state
    kinds: dict[str, str] = field(default_factory=dict)  # each node's type, as the sheet means it


def entry_of(name: str, node: Node, remarks: Remarks) -> dict[str, Any]:
    """Only a gate's entry has a type."""
    kind = remarks.kinds[name] = _kind(node)
    role = "event" if kind in _EVENTS else "gate"
    if role == "gate" and node.get("inputs"):
        _drop_computed(name, node, kind, remarks)
    if node.has_condition and kind not in ("and", "inhibit"):
        raise InputError("it has a condition, which only an INHIBIT or AND gate can take")
    for slot in node.values:
        if slot.column.of not in ("node", role):
            raise InputError(f"its type is {kind}, and {slot.title} is only for {slot.column.of}s")
    entry = {slot.key: value for slot, value in node.values.items() if slot.column.kind is not Kind.QUANTITY}
    entry |= dict(_quantities(node))
    if kind == "house" and "house" not in entry:  # its state may stand as a probability of 0 or 1
        remarks.unset += [] if "probability" in entry else [name]
        entry["house"] = bool(entry.pop("probability")) if entry.get("probability") in (0, 1) else False
    if role == "event":
        return _event(entry)
    gate = {"type": "and" if kind == "inhibit" else kind, "inputs": [], **{str(key): v for key, v in entry.items()}}
    return gate | {"k": _k(name, node, remarks)}


def _kind(node: Node) -> str:
    kinds = []
    for written in dict.fromkeys("and" if each == "&" else each for each in node.types):
        word = "atleast" if read_vote(written) else name_key(written).removesuffix("gate")
        if not is_transfer(written) and (word not in _TYPES or not name_key(written)):
            raise InputError(f"the type {quoted(written)} is none of these: {TYPES}, inhibit, or a vote such as 2 of 3")
        kinds.append("transfer" if is_transfer(written) else _TYPES[word])
    definite = set(kinds) - {"gate", "transfer"}
    if definite == {"event", "condition"}:
        return "condition"
    if len(definite) > 1:
        raise InputError(f"its type is given as both {' and '.join(kinds)}")
    if definite:
        return definite.pop()
    if "transfer" in kinds and len(node.get("inputs", ())) == 1:
        return "or"
    if "transfer" in kinds and not node.get("inputs"):
        if not any(slot.key in _VALUES for slot in node.values):
            raise InputError("it is a transfer, and no row defines its branch; add that branch, or give it a value")
        return "event"
    if kinds or node.get("inputs"):
        raise InputError("a gate needs a type such as and, or or atleast")
    return "event"


def _drop_computed(name: str, node: Node, kind: str, remarks: Remarks) -> None:
    if kind == "inhibit" and len(node.get("inputs")) < 2:
        raise InputError(
            "an INHIBIT gate needs its condition as a second input, with a row and a probability of its own"
        )
    computed = [slot for slot in node.values if slot.key in _COMPUTED and (kind, slot.key) != ("pdep", "probability")]
    for slot in computed:
        del node.values[slot]
    remarks.computed += [name] if computed else []


def _k(name: str, node: Node, remarks: Remarks) -> float | None:
    """How many inputs must fail, from the type, the K or both."""
    stated, count = node.get("k"), len(node.get("inputs", ()))
    texts = [*node.types, *([stated] if isinstance(stated, str) else [])]
    votes = {vote: text for text in texts if (vote := read_vote(text))}
    if isinstance(stated, str) and stated not in votes.values():
        raise InputError(f"its K, {quoted(stated)}, is neither a number nor a vote such as 2 of 3")
    moon = next((text for text in node.types if name_key(text).removesuffix("gate") in ("koon", "moon")), None)
    if moon and isinstance(stated, float) and stated.is_integer() and not votes:
        votes = {Vote(int(stated), count, must_work=True): f"{moon} with a K of {stated:g}"}
    if not votes:
        return stated
    vote, written = next(iter(votes.items()))
    k = vote.failures(count)
    agrees = all(each.of in (None, count) and each.failures(count) == k and 0 < each.stated <= count for each in votes)
    if not agrees or (isinstance(stated, float) and stated not in (k, vote.stated)):
        raise InputError(f"its type {written} does not agree with its inputs, or with its K")
    if vote.of and (reading := vote.reading(count)):
        remarks.votes.append(f"{name} is {written}: {reading}.")
    return k


def _event(entry: dict[Any, Any]) -> dict[str, Any]:
    for key, other, words in (("mtbf", "rate", "an MTBF"), ("repair_rate", "repair_hours", "a repair rate")):
        if key == "repair_rate" and entry.get(key) == 0:
            del entry[key]
        if key in entry:
            stated = entry.pop(key)
            numbers = stated if isinstance(stated, list) else [stated]
            if min(numbers) <= 0:
                raise InputError(f"{words} must be above 0")
            inverse = [1 / each for each in reversed(numbers)] if isinstance(stated, list) else 1 / stated
            if not _agree(entry.setdefault(other, inverse), inverse):
                raise InputError(f"{words} stands in place of a {Slot(other).title.lower()}, and the two disagree")
    if "test_every" in entry:
        every = entry.pop("test_every")
        if entry.setdefault("inspect_every", every) != every:
            raise InputError("its Test interval and its Inspect every disagree")
        entry.setdefault("hidden", True)
    weibull = {key: entry.pop(key) for key in ("shape", "scale", "location") if key in entry}
    degrees = {degree_key(key): entry.pop(key) for key in list(entry) if isinstance(key, float)}
    return {"weibull": weibull or None, "degrees": degrees or None, **entry}


def _agree(one: float | list[float], other: float | list[float]) -> bool:
    """To the two or three digits to which a sheet shows the one that it works out from the other."""
    ones, others = (each if isinstance(each, list) else [each] for each in (one, other))
    return len(ones) == len(others) and all(abs(a - b) <= 0.01 * b for a, b in zip(ones, others, strict=True))


def _quantities(node: Node) -> Iterator[tuple[str | float, float | list[float]]]:
    for key in dict.fromkeys(slot.key for slot in node.values if slot.column.kind is Kind.QUANTITY):
        low, middle, high = (node.values.get(Slot(key, end), []) for end in ("low", "", "high"))
        numbers = [*low, *middle, *high]
        if (low or high) and not (len(low) == len(high) == 1 and len(middle) < 2):
            raise InputError(f"give one number in each of {Slot(key, 'low').title} and {Slot(key, 'high').title}")
        yield key, numbers if len(numbers) > 1 else numbers[0]
