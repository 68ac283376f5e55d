import math

import numpy as np
import pytest
from scipy import stats

from analysis.methods.events import event_central, event_range
from analysis.methods.static.probability import probability
from analysis.methods.study import NotApplicableError, Study
from equipment.trees import Event, Quantity, Weibull
from tests.static_trees import tree_of


def test_a_tiny_rate_keeps_its_digits():
    assert event_range(Event(rate=Quantity(1e-20, 1e-3)), 10) == pytest.approx((1e-19, 0.00995016625), rel=1e-9, abs=0)


@pytest.mark.parametrize("hours", [5, 50, 150, 400])
def test_a_weibull_range_is_the_extremes_over_shape_and_scale(hours):
    shapes, scales = np.meshgrid(np.linspace(0.5, 3, 21), np.linspace(100, 200, 21))
    grid = stats.weibull_min.cdf(hours, shapes, loc=10, scale=scales)
    event = Event(weibull=Weibull(Quantity(0.5, 3), Quantity(100, 200), location=10))
    assert event_range(event, hours) == pytest.approx((grid.min(), grid.max()))


def test_a_steep_weibull_life_long_past_its_scale_is_certain():
    assert event_range(Event(weibull=Weibull(Quantity.point(500), Quantity.point(1))), 1e6) == (1, 1)


def test_the_central_value_is_a_mode_or_a_midpoint():
    assert event_central(Event(probability=Quantity(0.1, 0.5, mode=0.2)), None) == 0.2
    assert event_central(Event(rate=Quantity(0.1, 0.3)), 5) == pytest.approx(1 - math.exp(-1))


@pytest.mark.parametrize(
    ("event", "reason"), [(Event(), "pump has no probability"), (Event(rate=Quantity.point(1)), "pump has .* mission")]
)
def test_an_event_with_no_probability_is_named_and_never_taken_as_zero(event, reason):
    with pytest.raises(NotApplicableError, match=reason):
        probability(Study(tree_of({"T": "or pump b"}, pump=event, b=0.1)))
