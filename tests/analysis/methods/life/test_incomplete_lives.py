"""Left truncation and interval censoring. The fits are those of lifelines 0.30.3 and of surpyval 0.30, which agree."""

import numpy as np
import pytest
from pytest import approx
from scipy import optimize, stats

from analysis.methods.life.data import from_arrays
from analysis.methods.life.fitting import fit_lives
from analysis.methods.life.weibull import WeibullFit
from equipment.common.errors import InputError

# Entry, last good, time, failed and count.
INSPECTED = [
    *[(0, 0, 500, 1, 2), (0, 500, 1000, 1, 5), (0, 1000, 1500, 1, 9), (0, 1500, 2000, 1, 7)],
    *[(0, 1240, 1240, 1, 1), (0, 2000, 2000, 0, 16), (0, 1000, 1000, 0, 3)],
]
LATE = [(800, 1300, 1800, 1, 3), (1500, 2000, 2500, 1, 4), (1500, 2500, 2500, 0, 6), (2200, 2900, 2900, 1, 1)]
EXACT = [(entry, time, time, failed, count) for entry, _, time, failed, count in INSPECTED + LATE]


def lives(rows):
    entry, last_good, times, failed, counts = zip(*rows, strict=True)
    return from_arrays(times, failed, entry, last_good, counts)


def log_likelihood(rows, shape, scale):
    entry, good, times, failed, counts = np.array(rows, float).T
    life = stats.weibull_min(shape, scale=scale)
    chances = np.where(good < times, life.sf(good) - life.sf(times), np.where(failed, life.pdf(times), life.sf(times)))
    return counts @ (np.log(np.maximum(chances, 1e-300)) - life.logsf(entry))


@pytest.mark.parametrize(
    ("rows", "expected"),
    [(INSPECTED, (2.167104, 2088.134, -64.312310)), (INSPECTED + LATE, (2.080096, 2174.218, -86.789706))],
)
def test_failures_between_inspections_fit_as_the_peers_fit_them(rows, expected):
    fit = fit_lives(lives(rows))["weibull"]
    assert (fit["shape"], fit["scale"], fit["log_likelihood"]) == approx(expected, rel=2e-6)


def test_the_constant_rate_of_inspected_lives_is_the_peers():
    fits = fit_lives(lives(INSPECTED))
    assert 1 / fits["exponential"]["rate"] == approx(2658.745, rel=1e-5)
    assert fits["weibull"]["p_constant_rate"] == approx(stats.chi2.sf(2 * (70.352505 - 64.312310), 1), rel=1e-4)
    for rate in fits["exponential"]["bounds"]:
        assert log_likelihood(INSPECTED, 1, 1 / rate) == approx(-70.352505 - stats.chi2.ppf(0.9, 1) / 2)


@pytest.mark.parametrize("rows", [INSPECTED + LATE, EXACT], ids=["intervals", "truncated"])
def test_each_bound_is_where_the_profile_likelihood_has_fallen_by_half_chi_squared(rows):
    fit = fit_lives(lives(rows))["weibull"]
    floor = log_likelihood(rows, fit["shape"], fit["scale"]) - stats.chi2.ppf(0.9, 1) / 2

    def best(function, bounds):
        return -optimize.minimize_scalar(lambda x: -function(x), bounds=bounds).fun

    for shape in fit["shape_bounds"]:
        assert best(lambda scale, b=shape: log_likelihood(rows, b, scale), (1e3, 5e3)) == approx(floor, abs=1e-4)
    for scale in fit["scale_bounds"]:
        assert best(lambda shape, a=scale: log_likelihood(rows, shape, a), (0.5, 6)) == approx(floor, abs=1e-3)
    assert fit["shape_bounds"][0] < fit["shape"] < fit["shape_bounds"][1]
    assert fit["scale_bounds"][0] < fit["scale"] < fit["scale_bounds"][1]


def test_a_life_cut_in_two_at_any_age_fits_as_the_whole():
    times = np.random.default_rng(1).weibull(1.7, 30) * 900
    whole, cuts = WeibullFit(times, times > 0), times * np.linspace(0.1, 0.9, 30)
    halves = WeibullFit(np.append(cuts, times), np.arange(60) >= 30, entry=np.append(0 * cuts, cuts))
    assert (halves.shape, halves.scale, *halves.shape_bounds) == approx((whole.shape, whole.scale, *whole.shape_bounds))


@pytest.mark.parametrize(
    ("rows", "reason"),
    [
        ([(0, 0, 500, 1, 4), (0, 500, 500, 0, 6)], "inspections are too few"),
        ([(0, 400, 500, 1, 4), (0, 300, 300, 0, 6)], "inspections are too few"),
        ([(100, 101, 101, 1, 5), (100, 9000, 9000, 0, 5)], "falls faster"),
    ],
)
def test_where_the_likelihood_has_no_peak_there_is_only_a_constant_rate(rows, reason):
    fits = fit_lives(lives(rows))
    assert fits["weibull"] is None and reason in fits["warnings"][0]
    assert fits["exponential"]["bounds"][0] < fits["exponential"]["rate"] < fits["exponential"]["bounds"][1]


def test_one_inspection_of_all_gives_the_rate_of_the_share_that_survived():
    assert fit_lives(lives([(0, 0, 500, 1, 4), (0, 500, 500, 0, 6)]))["exponential"]["rate"] == approx(
        -np.log(0.6) / 500
    )


def test_lives_that_all_ended_before_their_first_inspection_are_refused():
    with pytest.raises(InputError, match="first inspection"):
        fit_lives(lives([(0, 0, 500, 1, 4), (0, 0, 900, 1, 2)]))
