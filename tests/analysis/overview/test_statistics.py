"""Against SciPy's own tests and distributions, published figures, and simulated fleets."""

import numpy as np
import pytest
from scipy import stats

from analysis.overview import statistics


def fleet(random, expected, bunch=1, shapes=None):
    """Each asset's failures, `bunch` of them at a time. A shape above 1 makes them come ever faster."""
    shapes = shapes or [1] * len(expected)
    drawn = zip(random.poisson(expected), shapes, strict=True)
    return [np.repeat(random.random(count) ** (1 / shape), bunch) for count, shape in drawn]


def named(positions, hours):
    dispersion, counts = statistics.dispersion_of(positions), np.array([len(each) for each in positions], float)
    return statistics.worse_than_the_rest(counts, hours, dispersion), statistics.getting_worse(positions, dispersion)


@pytest.mark.parametrize("failures", [1, 2, 17])
def test_mtbf_has_the_chi_square_interval_of_a_test_that_ends_at_a_set_time(failures):
    ends = 1600 / stats.chi2.ppf([0.95, 0.05], [2 * failures + 2, 2 * failures])
    assert statistics.mean_time_between(failures, 800) == pytest.approx((800 / failures, *ends))


def test_with_no_failure_mtbf_has_only_a_low_end():
    assert statistics.mean_time_between(0, 3000) == pytest.approx((np.inf, 3000 / np.log(20), np.inf))
    assert statistics.mean_time_between(0, 0) is None


def test_mttr_has_the_exact_interval_of_exponential_times():
    ends = 2 * 12 / stats.chi2.ppf([0.95, 0.05], 6)
    assert statistics.mean_downtime([3, 4, 5]) == pytest.approx((4, *ends))


@pytest.mark.parametrize("count", [5, 40, 400])
def test_the_interval_of_mttr_holds_the_mean_of_skewed_times(count):
    samples = np.random.default_rng(count).lognormal(0, 1, (600, count))
    estimates = [statistics.mean_downtime(list(sample)) for sample in samples]
    assert 0.85 < np.mean([each.low < np.exp(0.5) < each.high for each in estimates]) < 0.96


@pytest.mark.parametrize("own", range(8, 18))
def test_an_asset_is_worse_exactly_where_the_binomial_test_says_so(own):
    is_sure = stats.binomtest(own, own + 20, 0.2, alternative="greater").pvalue <= 0.05 / 3
    found = statistics.worse_than_the_rest(np.array([own, 10.0, 10]), np.array([100.0, 200, 200]))
    assert found == ({0: pytest.approx(own / 100 / (20 / 400))} if is_sure else {})


def test_holms_rule_stops_at_the_first_that_fails():
    assert statistics.holm(np.array([0.01, 0.04, 0.03, 0.005])) == [3, 0]


def test_ascher_and_feingolds_sad_system_is_getting_worse_and_the_happy_one_is_not():
    gaps = np.array([177, 65, 51, 43, 32, 27, 15])
    sad, happy = np.cumsum(gaps) / 410, np.cumsum(gaps[::-1]) / 410
    assert (statistics.getting_worse([sad]), statistics.getting_worse([happy])) == ([0], [])


@pytest.mark.parametrize("bunch", [1, 3])
def test_a_fleet_of_equal_assets_seldom_has_one_named_even_where_failures_come_in_bunches(bunch):
    random, hours = np.random.default_rng(bunch), np.linspace(1000, 5000, 30)
    findings = [named(fleet(random, hours / 200, bunch), hours) for _ in range(200)]
    assert np.mean([bool(worse) for worse, _ in findings]) < 0.08
    assert np.mean([bool(worsening) for _, worsening in findings]) < 0.08


def test_a_bad_actor_and_a_wearing_asset_are_found():
    random, hours = np.random.default_rng(0), np.full(20, 1000.0)
    findings = [named(fleet(random, [60, 25, *[20] * 18], shapes=[1, 3, *[1] * 18]), hours) for _ in range(100)]
    assert np.mean([0 in worse for worse, _ in findings]) > 0.95
    assert np.mean([1 in worsening for _, worsening in findings]) > 0.85


def test_bunches_of_three_triple_the_dispersion():
    random = np.random.default_rng(1)
    assert statistics.dispersion_of(fleet(random, [30] * 100)) == 1
    assert statistics.dispersion_of(fleet(random, [30] * 100, bunch=3)) == pytest.approx(3, rel=0.1)
