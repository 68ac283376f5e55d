"""From an event's stated value to its probability over a time."""

import math
from collections.abc import Sequence

import numpy as np

from analysis.methods.study import Floats, NotApplicableError
from equipment.trees import Event, Tree
from equipment.trees.laws import down_range, law_of

NAMES_SHOWN = 10
NO_VALUE = "no probability, rate or Weibull life"
NO_TIME = "a rate or a Weibull life, but no mission time is set"


def event_range(event: Event, hours: float | None) -> tuple[float, float]:
    """The least and greatest probability that the event has happened within `hours`.

    A rate gives 1 - exp(-rate t), and a Weibull life 1 - exp(-(t / scale) ** shape). The latter rises with the
    shape after t = scale and falls with it before, so both shapes are tried at each end of the scale.
    An event with `down_at_end` has the chance of being down at that time instead, after its repairs and tests.
    """
    _require_value(event, hours)
    if event.rate and hours is not None:
        down = down_range(event, hours)
        if down:
            return down
        return -math.expm1(-event.rate.low * hours), -math.expm1(-event.rate.high * hours)
    if (life := event.weibull) and hours is not None:
        age, shapes = hours - life.location, (life.shape.low, life.shape.high)
        return (
            min(_weibull(age, shape, life.scale.high) for shape in shapes),
            max(_weibull(age, shape, life.scale.low) for shape in shapes),
        )
    if event.probability:
        return float(event.probability.low), float(event.probability.high)
    return float(bool(event.house)), float(bool(event.house))


def event_central(event: Event, hours: float | None) -> float:
    """The probability with each parameter at its central value: a triangle's mode, or an interval's midpoint."""
    _require_value(event, hours)
    if event.rate and hours is not None:
        law = law_of(event) if event.down_at_end else None
        return law.at(hours) if law else -math.expm1(-event.rate.central * hours)
    if (life := event.weibull) and hours is not None:
        return _weibull(hours - life.location, life.shape.central, life.scale.central)
    return event.probability.central if event.probability else float(bool(event.house))


def event_ranges(tree: Tree, names: Sequence[str], hours: float | None) -> tuple[Floats, Floats]:
    """The low and high probabilities of the named events. Declines, naming them, if any has none."""
    for lack in (NO_VALUE, NO_TIME):
        if lacking := [name for name in names if _lack(tree.events[name], hours) == lack]:
            more = f" and {len(lacking) - NAMES_SHOWN} more" if len(lacking) > NAMES_SHOWN else ""
            verb = "has" if len(lacking) == 1 else "have"
            raise NotApplicableError(f"{', '.join(lacking[:NAMES_SHOWN])}{more} {verb} {lack}")
    ends = np.array([event_range(tree.events[name], hours) for name in names]).reshape(-1, 2)
    return ends[:, 0], ends[:, 1]


def _lack(event: Event, hours: float | None) -> str | None:
    if event.rate or event.weibull:
        return NO_TIME if hours is None else None
    return NO_VALUE if event.probability is None and event.house is None else None


def _require_value(event: Event, hours: float | None) -> None:
    if lack := _lack(event, hours):
        raise NotApplicableError(f"{event.label or 'an event'} has {lack}")


def _weibull(age: float, shape: float, scale: float) -> float:
    if age <= 0:
        return 0.0
    try:
        return -math.expm1(-((age / scale) ** shape))
    except OverflowError:
        return 1.0
