"""The model file, `weaklink-model/1`. It is also how trees are stored."""

import difflib
import json
import re
from collections.abc import Callable, Mapping
from itertools import starmap
from typing import Any

from equipment.common.errors import InputError
from equipment.sheets.table import name_key, words_of
from equipment.trees.checks import ModelError, Problem
from equipment.trees.fields import EVENT_FIELDS, GATE_FIELDS, TREE_FIELDS, Field, Kind, stated
from equipment.trees.formats.bearing import bearing_of, is_neutral
from equipment.trees.model import Comparison, Event, Gate, GateType, Quantity, Rule, Tree, Weibull

FORMAT = "weaklink-model/1"

Parsers = Mapping[str, Callable[[Any], Any]]


def read_json(text: str, warnings: list[str] | None = None) -> Tree:
    """Parse a model file. The tree is not checked."""
    return from_document(parse_json(text), warnings)


def parse_json(text: str) -> Any:
    try:
        return json.loads(text, object_pairs_hook=_without_repeats)
    except json.JSONDecodeError as error:
        raise InputError(f"line {error.lineno}, column {error.colno}: not valid JSON ({error.msg})") from None
    except InputError:
        raise
    except (RecursionError, ValueError):
        raise InputError("the file is nested too deeply, or holds a number too long to read") from None


def write_json(tree: Tree) -> str:
    """The model file, with a line for each node so that it can be read and compared."""

    def line(key: str, value: Any) -> str:
        return f"{json.dumps(key, ensure_ascii=False)}: {json.dumps(value, ensure_ascii=False)}"

    def section(key: str, nodes: Mapping[str, Any]) -> str:
        return f'"{key}": {{' + ",".join(f"\n    {line(name, node)}" for name, node in nodes.items()) + "\n  }"

    parts = [(section if isinstance(value, dict) else line)(key, value) for key, value in to_document(tree).items()]
    return "{\n  " + ",\n  ".join(parts) + "\n}\n"


def from_document(document: Any, warnings: list[str] | None = None) -> Tree:
    """Build a tree from parsed JSON. Keys that mean nothing here are passed over and named in `warnings`."""
    warnings = [] if warnings is None else warnings
    if not isinstance(document, dict):
        raise InputError("a model file holds one JSON object, with a top, gates and events")
    if document.get("format", FORMAT) != FORMAT:
        raise InputError(f"the format is {_shown(document['format'])}, and this version reads {FORMAT}")
    head = _parse("the model", document, _TREE, warnings, required=("top",))
    head.pop("format", None)
    problems: list[Problem] = []

    def nodes(key: str, build: Callable[..., Any], parsers: Parsers, required: tuple[str, ...]) -> dict[str, Any]:
        built = {}
        for name, node in head.pop(key, {}).items():
            try:
                built[_name(name)] = build(**_parse(name, node, parsers, warnings, required))
            except InputError as error:
                problems.append(Problem(name, str(error)))
        return built

    gates = nodes("gates", Gate, _GATE, ("type", "inputs"))
    events = nodes("events", Event, _EVENT, ())
    if problems:
        raise ModelError(problems)
    return Tree(gates=gates, events=events, **head)


def to_document(tree: Tree) -> dict[str, Any]:
    """The tree as JSON values, without what is at its default."""
    return {
        "format": FORMAT,
        **_plain(tree),
        "gates": {name: _plain(gate) for name, gate in tree.gates.items()},
        "events": {name: _plain(event) for name, event in tree.events.items()},
    }


def degree_key(degree: float) -> str:
    """How a degree is written as a key: "0", "0.5", "1"."""
    return repr(float(degree)).removesuffix(".0")


def _plain(value: Any) -> Any:
    match value:
        case Quantity(low, high, None):
            return low if low == high else [low, high]
        case Quantity(low, high, mode):
            return [low, mode, high]
        case Tree() | Gate() | Event():
            return {field.key: _plain(field.of(value)) for field in stated(value)}
        case Weibull(shape, scale, location):
            return {"shape": _plain(shape), "scale": _plain(scale)} | ({"location": location} if location else {})
        case GateType():
            return value.value
        case Rule(given, then):
            return {"if": list(given), "then": list(then)}
        case tuple():
            return [_plain(item) for item in value]
        case Mapping():
            return {degree_key(degree): _plain(item) for degree, item in value.items()}
    return value


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    found: dict[str, Any] = {}
    for key, value in pairs:
        if key in found:
            raise InputError(f"{key}: this name is given twice")
        found[key] = value
    return found


def _parse(owner: str, node: Any, parsers: Parsers, warnings: list[str], required: tuple[str, ...]) -> dict[str, Any]:
    values = {}
    for key, value in _object(node).items():
        if key not in parsers:
            # A misspelt key would change the result without a sign, so only plainly foreign ones pass.
            if meant := difflib.get_close_matches(key.lower().strip(), parsers, n=1, cutoff=0.75):
                raise InputError(f'"{key}" is not a known key; did you mean "{meant[0]}"?')
            refuse_if_it_matters(key, value, of_event=parsers is _EVENT)
            warnings.append(f'{owner}: "{key}" is not a known key and was passed over.')
        elif value is not None:
            try:
                values[key] = parsers[key](value)
            except InputError as error:
                raise InputError(f"{key}: {error}") from None
    if missing := [key for key in required if key not in values]:
        raise InputError(f'"{missing[0]}" is missing')
    return values


def refuse_if_it_matters(key: str, value: Any, of_event: bool) -> None:
    """An unknown key is passed over only if it cannot change the answer."""
    text = str(value)[:60].lower()
    is_amount = bool(re.match(r"\[?\.?\d", text))
    if _NAMES_A_UNIT.fullmatch(" ".join(words_of(key))):
        raise InputError(f'"{key}" is not a known key: times are in hours, and rates in failures an hour')
    if of_event and name_key(key) in _OTHER_NAMES and (is_amount or not isinstance(value, str)):
        raise InputError(f'"{key}" is not a known key; did you mean "{_OTHER_NAMES[name_key(key)]}"?')
    bearing = bearing_of(key, is_amount and of_event)
    if bearing and value not in (None, "", [], {}) and not is_neutral(bearing, {text}):
        raise InputError(f'"{key}" is not a known key, and could change the answer. {bearing.advice}, and remove it')


def _shown(value: Any) -> str:
    return "an object" if isinstance(value, dict) else repr(value)[:60]


def _object(value: Any) -> dict[str, Any]:
    if not isinstance(value, dict):
        raise InputError(f"expected an object in braces, found {_shown(value)}")
    return value


def _text(value: Any) -> str:
    if not isinstance(value, str):
        raise InputError(f"expected text in quotes, found {_shown(value)}")
    if any(character == "\0" or "\ud800" <= character <= "\udfff" for character in value):
        raise InputError(f"{_shown(value)} holds a character that is not text")
    return value


def _name(value: Any) -> str:
    if len(_text(value)) > 255:
        raise InputError("a name has at most 255 characters")
    return value


def _flag(value: Any) -> bool:
    if not isinstance(value, bool):
        raise InputError(f"expected true or false, found {_shown(value)}")
    return value


def _number(value: Any) -> float:
    if isinstance(value, bool) or not isinstance(value, int | float) or not abs(value) < 1e308:
        raise InputError(f"expected a number, found {_shown(value)}")
    return float(value)


def _whole(value: Any) -> int:
    if not _number(value).is_integer():
        raise InputError(f"expected a whole number, found {value}")
    return int(value)


def _list(value: Any) -> list[Any]:
    if not isinstance(value, list):
        raise InputError(f"expected a list in square brackets, found {_shown(value)}")
    return value


def _list_of(parse: Callable[[Any], Any]) -> Callable[[Any], tuple[Any, ...]]:
    return lambda value: tuple(map(parse, _list(value)))


def _rows_of(parse: Callable[[Any], Any]) -> Callable[[Any], tuple[Any, ...]]:
    """A list that may be long, so a refusal names the row."""

    def parse_row(number: int, row: Any) -> Any:
        try:
            return parse(row)
        except InputError as error:
            raise InputError(f"row {number}: {error}") from None

    return lambda value: tuple(starmap(parse_row, enumerate(_list(value), 1)))


def _quantity(value: Any) -> Quantity:
    match value:
        case [low, high]:
            return Quantity(_number(low), _number(high))
        case [low, mode, high]:
            return Quantity(_number(low), _number(high), _number(mode))
        case list():
            raise InputError(f"expected a number, [low, high] or [low, mode, high], found {_shown(value)}")
    return Quantity.point(_number(value))


def _weibull(value: Any) -> Weibull:
    unknown: list[str] = []
    parsers: Parsers = {"shape": _quantity, "scale": _quantity, "location": _number}
    values = _parse("", value, parsers, unknown, required=("shape", "scale"))
    if unknown:
        raise InputError("it takes a shape, a scale and a location, and nothing else")
    return Weibull(**values)


def _degrees(value: Any) -> dict[float, Quantity]:
    degrees = {}
    for key, probability in _object(value).items():
        try:
            degree = float(key)
        except ValueError:
            raise InputError(f'"{key}" is not a degree such as "0.5"') from None
        if degree in degrees:
            raise InputError(f"degree {degree:g} is given twice")
        degrees[degree] = _quantity(probability)
    return dict(sorted(degrees.items()))


def _gate_type(value: Any) -> GateType:
    try:
        return GateType(_text(value).strip().lower())
    except ValueError:
        raise InputError(f"{_shown(value)} is none of {', '.join(GateType)}") from None


def _comparison(value: Any) -> Comparison:
    match value:
        case [first, second, ratio]:
            return Comparison(_name(first), _name(second), _number(ratio))
    raise InputError(f"expected [input, input, how many times as much], found {_shown(value)}")


def _rule(value: Any) -> Rule:
    match value:
        case {"if": given, "then": then}:
            return Rule(_list_of(_number)(given), _list_of(_number)(then))
    raise InputError('each rule needs an "if" and a "then"')


_BY_KIND: Mapping[Kind, Callable[[Any], Any]] = {
    Kind.TEXT: _text,
    Kind.NAME: _name,
    Kind.FLAG: _flag,
    Kind.WHOLE: _whole,
    Kind.NUMBER: _number,
    Kind.QUANTITY: _quantity,
    Kind.NUMBERS: _list_of(_number),
    Kind.NODES: _list_of(_name),
    Kind.TEXTS: _list_of(_text),
    Kind.KEYWORDS: _list_of(_text),
    Kind.GATE_TYPE: _gate_type,
    Kind.WEIBULL: _weibull,
    Kind.DEGREES: _degrees,
    Kind.COMPARISONS: _rows_of(_comparison),
    Kind.RULES: _rows_of(_rule),
}


def _parsers(table: Mapping[str, Field]) -> Parsers:
    return {key: _BY_KIND[field.kind] for key, field in table.items()}


_TREE: Parsers = {"format": _text, **_parsers(TREE_FIELDS), "gates": _object, "events": _object}
_GATE, _EVENT = _parsers(GATE_FIELDS), _parsers(EVENT_FIELDS)
_NAMES_A_UNIT = re.compile(
    r"per|((time|rate|lambda|mt[tb][fr]) ?)?units?"
    r"|(mission|repair|mt[tb][fr]|(proof )?test|inspect|warning|rate|lambda)( \w+)*"
    r" (years?|months|weeks|days|minutes|fit)"
)
# What a sheet would take for a field that bears on the answer, such as MTTR.
_OTHER_NAMES = {"mtbf": "rate", "mttf": "rate", "testinterval": "inspect_every", "repairrate": "repair_hours"} | {
    synonym: key
    for key, field in EVENT_FIELDS.items()
    for synonym in (name_key(field.title), *field.synonyms.split())
    if field.kind in (Kind.NUMBER, Kind.QUANTITY) and len(synonym) > 2
}
