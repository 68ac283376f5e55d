"""Storm's JSON for dynamic fault trees, which its graphical editor writes too. Rates are taken to be per hour."""

import math
from collections import Counter
from collections.abc import Mapping
from typing import Any

from equipment.common.errors import InputError
from equipment.trees.formats.json_format import from_document, refuse_if_it_matters
from equipment.trees.model import Tree
from equipment.trees.wording import some

KEYS = ("probability", "rate", "dormancy", "repair_hours")  # of an event, that the format has a place for

_GATES = {word: word for word in ("and", "or", "pand", "por", "spare", "seq", "mutex", "fdep", "pdep")}
_GATES |= {"vot": "atleast", "wsp": "spare", "csp": "spare", "hsp": "spare"}
_LAWS = {"be_exp": "exponential", "be_const": "constant", "be_prob": "probability", "const": "constant"}
_LAWS |= {"exp": "exponential"}
_NEUTRAL = {"transient": False, "inclusive": True, "phases": 1}
_DESCRIBING = ("id", "name", "type", "label", "parent", "relevant", "distribution", "children")


def is_storm(document: Any) -> bool:
    return isinstance(document, dict) and "top" not in document and {"toplevel", "nodes"} <= document.keys()


def read_storm(document: Mapping[str, Any], warnings: list[str]) -> Tree:
    """The tree, not yet checked."""
    if document.get("parameters"):
        raise InputError("parameters are not supported; give each rate as a number")
    for key, value in document.items():
        refuse_if_it_matters(key, value, of_event=False)
    nodes = _nodes(document["nodes"])
    uses = Counter(str(node.get("name", key)) for key, node in nodes.items())
    names = {key: str(node.get("name", key)) for key, node in nodes.items()}
    names = {key: name if uses[name] == 1 else f"{name}_{key}" for key, name in names.items()}
    if len(set(names.values())) < len(names):
        raise InputError("several nodes have one name; rename them")
    if str(document["toplevel"]) not in names:
        raise InputError(f"toplevel is {str(document['toplevel'])[:40]}, and no node has that id")
    model: dict[str, Any] = {"top": names[str(document["toplevel"])], "gates": {}, "events": {}}
    unknown: set[str] = set()
    for key, node in nodes.items():
        left = {name: value for name, value in node.items() if name not in _DESCRIBING}
        try:
            if node.get("type") in tuple(_GATES):
                model["gates"][names[key]] = _gate(node, left, names)
            else:
                model["events"][names[key]] = _event(node, left)
            _require_neutral(left)
        except InputError as error:
            raise InputError(f"{names[key]}: {error}") from None
        unknown |= left.keys()
    if unknown:
        warnings.append(f"These keys of Storm's nodes hold no number, and were passed over: {some(sorted(unknown))}.")
    return from_document(model, warnings)


def _nodes(listed: Any) -> dict[str, dict[str, Any]]:
    if not isinstance(listed, list):
        raise InputError("nodes must be a list in square brackets")
    nodes: dict[str, dict[str, Any]] = {}
    for number, element in enumerate(listed, 1):
        data = element.get("data") if isinstance(element, dict) else None
        if not isinstance(data, dict) or "id" not in data:
            raise InputError(f'node {number} has no "data" with an "id"')
        if data.get("type") == "compound" or {"source", "target"} <= data.keys():
            continue  # a frame or a line of the drawing
        if nodes.setdefault(str(data["id"]), data) is not data:
            raise InputError(f"node {number} has the id of an earlier one")
    return nodes


def _gate(node: Mapping[str, Any], left: dict[str, Any], names: Mapping[str, str]) -> dict[str, Any]:
    children = node.get("children", [])
    if not isinstance(children, list):
        raise InputError("its children must be a list of ids")
    for child in map(str, children):
        if child not in names:
            raise InputError(f"its child {child[:40]} is the id of no node")
    gate: dict[str, Any] = {"type": _GATES[node["type"]], "inputs": [names[str(child)] for child in children]}
    if node["type"] == "vot":
        gate["k"] = _take(left, "voting")
    if node["type"] == "pdep":
        gate["probability"] = _take(left, "prob" if "prob" in left else "probability")
    return gate


def _event(node: Mapping[str, Any], left: dict[str, Any]) -> dict[str, Any]:
    kind = str(node.get("type"))
    if kind != "be" and not kind.startswith("be_"):
        raise InputError(f"the type {kind[:40]} is not supported; the types are be, {', '.join(_GATES)}")
    if node.get("children"):
        raise InputError("a basic event has no children")
    law = str(node.get("distribution", "exponential" if kind == "be" else kind))
    event: dict[str, Any] = {"dormancy": _take(left, "dorm") if "dorm" in left else None}
    if "repair" in left:
        repairs = _take(left, "repair")
        event["repair_hours"] = 1 / repairs if repairs else None
    match _LAWS.get(law, law):
        case "exponential" | "erlang":  # which must then have one phase
            return event | {"rate": _take(left, "rate")}
        case "probability":
            return event | {"probability": _take(left, "prob" if "prob" in left else "probability")}
        case "constant":
            return event | {"probability": float(str(left.pop("failed", False)).lower() in ("true", "1"))}
    raise InputError(f"the distribution {law[:40]} is not supported; give it a rate or a probability")


def _take(left: dict[str, Any], key: str) -> float:
    if key not in left:
        raise InputError(f'"{key}" is missing')
    written = left.pop(key)
    number = _number(written)
    if number is None:
        raise InputError(f'its {key} must be a number such as 0.5 or 2e-6, not "{str(written)[:40]}"')
    return number


def _number(written: Any) -> float | None:
    """Storm writes its numbers as text, and exact ones as fractions."""
    above, _, below = str(written).partition("/")
    try:
        number = float(above) / float(below or 1)
    except (ValueError, ZeroDivisionError):
        return None
    return number if math.isfinite(number) else None


def _require_neutral(left: dict[str, Any]) -> None:
    """What is left may stay only if it cannot change the answer."""
    for key, value in list(left.items()):
        if key in _NEUTRAL and (str(value).lower() == str(_NEUTRAL[key]).lower() or _number(value) == _NEUTRAL[key]):
            del left[key]
        elif key in _NEUTRAL or _number(value) is not None or value is True:
            raise InputError(f"its {key} of {str(value)[:40]} is not supported, and could change the answer")
        else:
            refuse_if_it_matters(key, value, of_event=True)
