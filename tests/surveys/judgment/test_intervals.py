from pytest import approx

from surveys.judgment.intervals import Estimate, apart, over_mission, pooled, stated

WORKED = [Estimate(0.01, 0.03, 0.8), Estimate(0.02, 0.06, 0.5)]


def test_the_worked_example_pools_to_its_triangle():
    triangle, mean = pooled(WORKED, [6, 4]), stated(WORKED, [6, 4])
    assert (triangle.low, triangle.mode, triangle.high) == approx((0.0176, 0.028, 0.0384))
    assert (mean.low, mean.high) == approx((0.014, 0.042))


def test_the_mode_is_the_midpoint_and_not_half_the_width():
    assert pooled([Estimate(0.8, 0.9, 1)], [1]).mode == approx(0.85)


def test_the_triangle_is_held_within_zero_and_one():
    triangle = pooled([Estimate(0, 1, 0.1)], [1])
    assert (triangle.low, triangle.mode, triangle.high) == (0, 0.5, 1)


def test_intervals_that_only_touch_are_not_apart():
    assert apart([Estimate(0.1, 0.3, 1), Estimate(0.1 + 0.2, 0.4, 1), Estimate(0.35, 0.5, 1)]) == [(0, 2)]


def test_another_mission_keeps_the_rate_and_tiny_probabilities():
    assert over_mission(0.1, 8, 16) == approx(0.19)
    assert over_mission(1e-18, 8, 4) == approx(5e-19, rel=1e-9, abs=0)
    assert over_mission(1, 8, 4) == 1
