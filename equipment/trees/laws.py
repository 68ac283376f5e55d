"""An event that is repaired or tested, as one of Open-PSA's two laws for the chance that it is down at a time.

    GLM             a rate and `repair_hours`
    periodic-test   a rate, `hidden` and `inspect_every`, with any of `inspect_first`, `repair_hours` and `catch`

`law_terms` holds what else such a law may have. For GLM that is the chance of being down at the start. For
periodic-test it is the rate during a test, the chance that a test breaks the part, the hours of a test, 1 if the part
works during it, and the chance of a bad restart. Source: the Open-PSA Model Exchange Format, "Built-ins".
"""

from collections.abc import Sequence
from typing import NamedTuple

from equipment.trees import distributions
from equipment.trees.model import Event, Quantity

LAW_KEYS = ("repair_hours", "hidden", "inspect_every", "inspect_first", "catch", "down_at_end", "law_terms")

_HARMLESS_TEST = (0.0, 0.0, 0.0, 1.0, 0.0)
_AT_ONCE = 1e9  # the repairs an hour that stand for a repair of no length


class Law(NamedTuple):
    name: str
    arguments: tuple[float, ...]  # all but the time, in Open-PSA's order

    def at(self, hours: float) -> float:
        arguments = (*self.arguments, hours)
        return distributions.glm(*arguments) if self.name == "GLM" else distributions.periodic_test(*arguments)


def law_of(event: Event, rate: float | None = None, repair_hours: float | None = None) -> Law | None:
    """The event's law, if it has one: at its central values, or at these."""
    if not event.rate:
        return None
    rate = event.rate.central if rate is None else rate
    if repair_hours is None and event.repair_hours:
        repair_hours = event.repair_hours.central
    repairs = 1 / repair_hours if repair_hours else _AT_ONCE
    if event.hidden and event.inspect_every:
        tests = event.inspect_every, event.inspect_every if event.inspect_first is None else event.inspect_first
        terms = event.law_terms if len(event.law_terms) == len(_HARMLESS_TEST) else ()
        if terms or event.catch not in (None, 1):
            in_test, broken, length, works, bad_restart = terms or _HARMLESS_TEST
            catch = 1.0 if event.catch is None else event.catch
            return Law("periodic-test", (rate, in_test, repairs, *tests, broken, length, works, catch, bad_restart))
        return Law("periodic-test", (rate, repairs, *tests) if repair_hours else (rate, *tests))
    at_start = event.law_terms[0] if len(event.law_terms) == 1 else 0.0
    if repair_hours is None or event.hidden:  # a hidden fault that nobody tests is never repaired
        return Law("GLM", (at_start, rate, 0.0)) if at_start else None
    return Law("GLM", (at_start, rate, repairs))


def event_of(law: Law) -> Event | None:
    """The event with this law. None for a tested part that is never repaired, which no fields describe."""
    if law.name == "GLM":
        at_start, rate, repairs = law.arguments
        terms = (at_start,) if at_start else ()
        is_law = bool(repairs or at_start)
        return Event(rate=Quantity.point(rate), repair_hours=_time(repairs), down_at_end=is_law, law_terms=terms)
    rate, repairs, every, first, catch, more = _tested(law.arguments)
    if not repairs:
        return None
    return Event(
        rate=Quantity.point(rate),
        repair_hours=_time(repairs),
        hidden=True,
        inspect_every=every,
        inspect_first=first,
        catch=None if catch == 1 else catch,
        down_at_end=True,
        law_terms=more,
    )


def _tested(arguments: Sequence[float]) -> tuple[float, float, float, float, float, tuple[float, ...]]:
    match arguments:
        case rate, every, first:
            return rate, _AT_ONCE, every, first, 1.0, ()
        case rate, repairs, every, first:
            return rate, repairs, every, first, 1.0, ()
    rate, in_test, repairs, every, first, broken, length, works, catch, bad_restart = arguments
    harmless = not (broken or length or bad_restart)
    return rate, repairs, every, first, catch, () if harmless else (in_test, broken, length, works, bad_restart)


def _time(repairs: float) -> Quantity | None:
    return Quantity.point(1 / repairs) if 0 < repairs != _AT_ONCE else None


def down_range(event: Event, hours: float) -> tuple[float, float] | None:
    """The least and greatest chance of being down at this time, for an event whose probability means that."""
    if not (event.down_at_end and event.rate):
        return None
    repairs = {event.repair_hours.low, event.repair_hours.high} if event.repair_hours else {None}
    laws = [law_of(event, rate, repair) for rate in {event.rate.low, event.rate.high} for repair in repairs]
    chances = [law.at(hours) for law in laws if law]
    return (min(chances), max(chances)) if chances else None


def law_problem(event: Event) -> str | None:
    if not (event.rate and (event.law_terms or event.down_at_end)):
        return None
    if len(event.law_terms) not in (0, 1, len(_HARMLESS_TEST)):
        return "its law_terms must be one number for a GLM, or five for a periodic-test"
    try:
        law = law_of(event)
        if law:
            law.at(0.0)
    except ValueError as error:
        return f"its law has no value: {error}"
    return None
