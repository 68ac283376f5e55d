"""What the types of gate are called on a page, and what they mean."""

from typing import NamedTuple

from equipment.trees.model import Gate, GateType


class Term(NamedTuple):
    title: str
    meaning: str


GATE_TERMS = {
    GateType.OR: Term("OR", "any one cause is enough"),
    GateType.AND: Term("AND", "all causes together"),
    GateType.ATLEAST: Term("Voting", "at least k of the causes"),
    GateType.NOT: Term("NOT", "its one cause has not happened"),
    GateType.XOR: Term("XOR", "an odd number of the causes"),
    GateType.NAND: Term("NAND", "not all of the causes"),
    GateType.NOR: Term("NOR", "none of the causes"),
    GateType.PAND: Term("Priority AND", "all causes, in their order"),
    GateType.POR: Term("Priority OR", "the first cause, before any other"),
    GateType.SPARE: Term("Spare", "the first, then each spare in turn"),
    GateType.SEQ: Term("Sequence", "the causes can only fail in order"),
    GateType.MUTEX: Term("Mutual exclusion", "at most one cause can fail"),
    GateType.FDEP: Term("Dependency", "the first makes the others fail"),
    GateType.PDEP: Term("Probable dependency", "the first may make the others fail"),
    GateType.TS: Term("T-S", "rules over degrees of failure"),
}
# The gates whose meaning depends on the order of their inputs.
ORDERED_GATES = frozenset({GateType.PAND, GateType.POR, GateType.SPARE, GateType.SEQ, GateType.FDEP, GateType.PDEP})


def gate_text(gate: Gate) -> str:
    """The gate's logic in a few words: "OR", or "Voting, 2 of 3"."""
    title = GATE_TERMS[gate.type].title
    if gate.type is GateType.ATLEAST:
        return f"{title}, {gate.k} of {len(gate.inputs)}"
    return title if gate.probability is None else f"{title}, with probability {gate.probability:g}"
