"""The symbols of gates and events. A gate's hangs from (0, 0) and is 38 high; any other is centred on (0, 0)."""

from equipment.trees.model import Event, Gate, GateType

INK = "#12344d"

_AND = '<path d="M-22 38V20A22 20 0 0 1 22 20V38Z"/>'
_OR = '<path d="M-22 38Q-24 11 0 0Q24 11 22 38Q0 28-22 38Z"/><path d="M0 33V38"/>'
_NEGATION = '<circle cy="1" r="4"/>'
_DEPENDENCY = '<path d="M-24 0H24V38H-24V26L-32 19-24 12Z"/>'
_BLOCK = '<rect x="-24" width="48" height="38"/>'
_GATES = {
    GateType.AND: (_AND, "AND", 27),
    GateType.OR: (_OR, "OR", 25),
    GateType.ATLEAST: (_OR, "", 26),
    GateType.NOT: ('<path d="M-24 38L0 4 24 38Z"/>' + _NEGATION, "NOT", 34),
    GateType.XOR: (_OR + '<path d="M-22 42Q0 32 22 42" fill="none"/>', "XOR", 25),
    GateType.NAND: (_AND + _NEGATION, "NAND", 28),
    GateType.NOR: (_OR + _NEGATION, "NOR", 25),
    GateType.PAND: (_AND + '<path d="M-22 31H22"/>', "PAND", 25),
    GateType.POR: (_OR + '<path d="M-21 28H21"/>', "POR", 24),
    GateType.SEQ: (_BLOCK + '<path d="M-16 28H16M10 24L16 28 10 32" fill="none"/>', "SEQ", 17),
    GateType.MUTEX: (_BLOCK + '<path d="M-16 28H16M-4 24L4 32M4 24L-4 32"/>', "MUTEX", 17),
    GateType.SPARE: (_BLOCK + '<path d="M-24 24H24M-8 24V38M3 24V38M14 24V38"/>', "SPARE", 16),
    GateType.FDEP: (_DEPENDENCY, "FDEP", 23),
    GateType.PDEP: (_DEPENDENCY, "PDEP", 23),
    GateType.TS: ('<rect x="-24" width="48" height="38" rx="10"/>', "T-S", 23),
}


def word(text: str, x: float, y: float, size: float = 10, colour: str = INK) -> str:
    """Our own short text, never a user's."""
    return f'<text x="{x:g}" y="{y:g}" font-size="{size:g}" fill="{colour}" stroke="none">{text}</text>'


def gate_symbol(gate: Gate) -> str:
    shape, text, baseline = _GATES[gate.type]
    return shape + word(text or f"{gate.k or '?'}/{len(gate.inputs)}", 0, baseline)


def event_symbol(event: Event | None) -> str:
    """A circle; a house for a switch, a double diamond for a hidden fault, a diamond for what is not defined."""
    diamond = '<path d="M0-13L13 0 0 13-13 0Z"/>'
    if event is None:
        return diamond
    if event.house is not None:
        return '<path d="M-12 13V-3L0-13 12-3V13Z"/>' + word("T" if event.house else "F", 0, 8)
    if event.hidden:
        return diamond + '<path d="M0-8L8 0 0 8-8 0Z"/>'
    half = '<path d="M-13 0A13 13 0 0 0 13 0Z" fill="#a9cbe3"/>' if event.degrees is not None else ""
    return '<circle r="13"/>' + half


def transfer_symbol(text: str) -> str:
    return '<path d="M0-13L14 13H-14Z"/>' + word(text, 0, 10, 13 if text == "+" else 10 if len(text) < 3 else 8)
