"""The values of Open-PSA expressions."""

import math
import operator
import re
from collections.abc import Callable, Generator
from functools import reduce
from typing import NamedTuple

from equipment.trees import distributions
from equipment.trees.formats.openpsa.conversions import NO_UNITS, UNITS, Origin, alike, origin_of, through
from equipment.trees.formats.openpsa.definitions import Definition, Definitions, Scope
from equipment.trees.formats.openpsa.elements import Element
from equipment.trees.laws import Law, event_of
from equipment.trees.model import Event, Quantity, Weibull
from equipment.trees.quantities import scaled

_NUMBER = re.compile(r"[+-]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][+-]?[0-9]+)?")
_ANY: tuple[int, ...] = ()
_UNARY = ("acos", "asin", "atan", "ceil", "cos", "cosh", "exp", "floor", "log", "log10", "sin", "sinh", "sqrt", "tan")

# Each function, with the numbers of arguments that it takes.
_FUNCTIONS: dict[str, tuple[Callable[..., float], tuple[int, ...]]] = {
    **{name: (getattr(math, name), (1,)) for name in (*_UNARY, "tanh")},
    "pi": (lambda: math.pi, (0,)),
    "neg": (operator.neg, (1,)),
    "abs": (abs, (1,)),
    "add": (lambda *terms: math.fsum(terms), _ANY),
    "sub": (lambda *terms: reduce(operator.sub, terms), _ANY),
    "mul": (lambda *factors: math.prod(factors), _ANY),
    "div": (lambda *factors: reduce(operator.truediv, factors), _ANY),
    "mod": (lambda first, second: math.fmod(int(first), int(second)), (2,)),
    "pow": (math.pow, (2,)),
    "min": (lambda *numbers: min(numbers), _ANY),
    "max": (lambda *numbers: max(numbers), _ANY),
    "mean": (lambda *numbers: math.fsum(numbers) / len(numbers), _ANY),
    "not": (operator.not_, (1,)),
    "and": (lambda *truths: all(truths), _ANY),
    "or": (lambda *truths: any(truths), _ANY),
    "eq": (operator.eq, (2,)),
    "df": (operator.ne, (2,)),
    "lt": (operator.lt, (2,)),
    "gt": (operator.gt, (2,)),
    "leq": (operator.le, (2,)),
    "geq": (operator.ge, (2,)),
    "exponential": (distributions.exponential, (2,)),
    "GLM": (distributions.glm, (4,)),
    "Weibull": (distributions.weibull, (4,)),
    "periodic-test": (distributions.periodic_test, (4, 5, 11)),
    "uniform-deviate": (distributions.uniform_mean, (2,)),
    "normal-deviate": (distributions.normal_mean, (2,)),
    "lognormal-deviate": (distributions.lognormal_mean, (2, 3)),
    "gamma-deviate": (distributions.gamma_mean, (2,)),
    "beta-deviate": (distributions.beta_mean, (2,)),
    "histogram": (distributions.histogram_mean, _ANY),
}
# The places of a law's failure rate or scale, and of its times.
_LAWS = {"exponential": (0, 1), "Weibull": (0, 3), "GLM": (1, 2, 3), "periodic-test": (0, -3, -1)}


class Value(NamedTuple):
    number: float
    timed: bool = False  # it changes with the mission time
    is_time: bool = False  # it is the mission time itself
    life: Event | None = None  # the rate, the Weibull life or the law that it is the probability of
    origin: Origin | None = None  # where it comes from a number with a unit, and so is in hours already

    def as_event(self) -> Event:
        return self.life or Event(probability=Quantity.point(self.number))


# A step yields the arguments that it needs and is sent their values, so that depth costs no recursion.
Step = Generator[tuple[Element, Scope], Value, Value]


class Evaluator:
    def __init__(self, definitions: Definitions, mission_time: float) -> None:
        self.met_deviate = False
        self.converted: dict[str, None] = {}  # the parameters that were turned into hours
        self.beside_bare: dict[str, None] = {}  # those in years that met a number with no unit in a law
        self._definitions, self._mission_time = definitions, mission_time
        self._parameters: dict[Definition, Value | None] = {}  # None while it is being worked out

    def value(self, expression: Element, scope: Scope) -> Value:
        if is_bare_number(expression):
            return Value(_number(expression))  # as most values are
        steps = [self._step(expression, scope)]
        result = None
        while True:
            try:
                steps.append(self._step(*(next(steps[-1]) if result is None else steps[-1].send(result))))
                result = None
            except StopIteration as finished:
                steps.pop()
                result = finished.value
                if not steps:
                    return finished.value

    def _step(self, element: Element, scope: Scope) -> Step:
        match element.tag:
            case "float" | "int" | "bool":
                element.expect_children(0)
                number = Value(float(element.truth()) if element.tag == "bool" else _number(element))
                return self._in_unit(number, element, None, element.get("unit"))
            case "system-mission-time" | "mission-time":
                element.expect_children(0)
                unit = element.get("unit", "hours")
                if unit not in ("hours", "years"):
                    raise element.refusal(f"a mission time is in hours or years, not in {unit[:40]}")
                return Value(self._mission_time, timed=True, is_time=True, origin=origin_of("the mission time", unit))
            case "parameter":
                return (yield from self._parameter(element, scope))
            case "ite" | "switch":
                return (yield from _choice(element, scope))
            case tag if tag not in _FUNCTIONS:
                raise element.refusal(f"<{tag}> is not supported as an expression")
        self.met_deviate |= element.tag.endswith(("-deviate", "histogram"))
        arguments = []
        for argument in _arguments(element):
            arguments.append((yield argument, scope))
        rate = arguments[0].origin if element.tag == "exponential" and arguments[1].is_time else None
        if rate and rate.power == 1:
            raise element.refusal(f"{rate.parameter} is a time in {rate.unit}, and a rate is wanted here")
        if any(argument.origin and argument.origin.in_years for argument in arguments) and element.tag in _LAWS:
            arguments = self._all_in_hours(element.tag, arguments)
        value = _with_origin(element.tag, _apply(element, arguments), arguments)
        return self._in_unit(value, element, None, element.get("unit"))

    def _all_in_hours(self, law: str, arguments: list[Value]) -> list[Value]:
        """Beside a number in years, which is in hours by now, one that the file has made years of is turned back."""
        if not all(arguments[place].origin for place in _LAWS[law]):
            origins = (argument.origin for argument in arguments)
            self.beside_bare |= {origin.parameter: None for origin in origins if origin and origin.in_years}
        return [
            each._replace(number=each.number / each.origin.by_file)
            if each.origin and each.origin.turned_to_years
            else each
            for each in arguments
        ]

    def _parameter(self, reference: Element, scope: Scope) -> Step:
        parameter = self._definitions.find(reference, scope)
        units = {element.get("unit") for element in (reference, parameter.element)} - {None}
        if len(units) > 1:
            raise reference.refusal(f"the parameter {parameter.name} is used in another unit than it is defined in")
        if parameter not in self._parameters:
            self._parameters[parameter] = None
            self._parameters[parameter] = yield parameter.element.only_child("expression"), parameter.scope
        if (value := self._parameters[parameter]) is None:
            raise reference.refusal(f"the parameter {parameter.name} is defined by way of itself")
        return self._in_unit(value, parameter.element, parameter.name, units.pop() if units else None)

    def _in_unit(self, value: Value, element: Element, name: str | None, unit: str | None) -> Value:
        if unit is None or unit in NO_UNITS:
            return value
        name = name or f"the <{element.tag}> at {element.place}"
        if unit not in UNITS:
            raise element.refusal(f"the unit {unit[:40]} of {name} is none of {', '.join([*UNITS, *NO_UNITS])}")
        if value.life and UNITS[unit][0] != 1:
            raise element.refusal(f"a probability has no unit such as {unit}; give it to the rate or the time inside")
        return value if value.life else self._in_hours(value, origin_of(name, unit))

    def _in_hours(self, value: Value, stated: Origin) -> Value:
        if value.origin is None:
            self.converted |= {stated.parameter: None} if stated.factor != 1 else {}
            return value._replace(number=scaled(value.number, stated.factor), origin=stated)
        # It is worked out from numbers that are in hours by now, though the file may have turned it into its own unit.
        if value.origin.by_file != 1 and alike(value.origin.by_file * stated.factor, value.origin.factor):
            return value._replace(number=value.number / value.origin.factor * stated.factor, origin=stated)
        return value._replace(origin=stated)


def is_bare_number(expression: Element) -> bool:
    return expression.tag == "float" and not len(expression) and expression.keys() == ["value"]


def _with_origin(operator: str, value: Value, arguments: list[Value]) -> Value:
    origins = [argument.origin for argument in arguments]
    if not any(origins):
        return value
    if operator in ("mul", "div"):
        origin, twice = through(operator, [argument.number for argument in arguments], origins)
        return value._replace(number=value.number / twice, origin=origin)
    keeps_unit = operator in ("add", "sub", "min", "max", "mean", "abs", "neg") or operator.endswith("-deviate")
    return value._replace(origin=next(filter(None, origins))) if keeps_unit else value


def _number(element: Element) -> float:
    written = element.required("value")
    if not _NUMBER.fullmatch(written) or not math.isfinite(float(written)):
        raise element.refusal(f'"{written[:40]}" is not a number such as 0.5 or 1e-3')
    return float(written)


def _unwrapped(wrappers: list[Element], tag: str) -> list[Element]:
    """The two expressions inside each <bin> or <case>."""
    for wrapper in wrappers:
        if wrapper.tag != tag:
            raise wrapper.refusal(f"<{tag}> is expected here, not <{wrapper.tag}>")
        wrapper.expect_children(2)
    return [child for wrapper in wrappers for child in wrapper.children]


def _arguments(element: Element) -> list[Element]:
    if counts := _FUNCTIONS[element.tag][1]:
        element.expect_children(*counts)
    elif not element.children:
        raise element.refusal(f"<{element.tag}> has no arguments")
    if element.tag == "histogram":
        return [element.children[0], *_unwrapped(element.children[1:], "bin")]
    return element.children


def _choice(element: Element, scope: Scope) -> Step:
    """Only the chosen branch is worked out, as a condition may be there to guard a division."""
    if element.tag == "ite":
        element.expect_children(3)
    elif not element.children:
        raise element.refusal("<switch> has no arguments")
    *cases, chosen = element.children
    if element.tag == "switch":
        cases = _unwrapped(cases, "case")
    timed = False
    for condition, branch in zip(cases[::2], cases[1::2], strict=True):
        holds = yield condition, scope
        timed |= holds.timed
        if holds.number:
            chosen = branch
            break
    value = yield chosen, scope
    return Value(value.number, timed=True) if timed else value


def _apply(element: Element, arguments: list[Value]) -> Value:
    numbers = [argument.number for argument in arguments]
    try:
        number = float(_FUNCTIONS[element.tag][0](*numbers))
        if not math.isfinite(number):
            raise OverflowError
    except (ArithmeticError, ValueError) as error:
        cause = "the result is too large" if isinstance(error, OverflowError) else error
        shown = ", ".join(f"{number:g}" for number in numbers[:11])
        raise element.refusal(f"<{element.tag}> of {shown} has no value: {cause}") from None
    life = None
    if arguments and arguments[-1].is_time and not any(argument.timed for argument in arguments[:-1]):
        if element.tag == "exponential":
            life = Event(rate=Quantity.point(numbers[0]))
        elif element.tag == "Weibull":
            life = Event(weibull=Weibull(Quantity.point(numbers[1]), Quantity.point(numbers[0]), numbers[2]))
        elif element.tag in ("GLM", "periodic-test"):
            life = event_of(Law(element.tag, tuple(numbers[:-1])))
    return Value(number, timed=any(argument.timed for argument in arguments), life=life)
