import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from scipy import stats

from analysis.methods.life.fleet import fleet_rates
from analysis.methods.life.rates import Gamma, gamma_from_interval, predicted_counts


def test_a_lone_asset_gets_the_exact_bounds():
    rates = fleet_rates(np.array([3.0]), np.array([1000.0]))
    assert rates.assets[:, 0] == approx([stats.chi2.ppf(0.05, 6) / 2000, 3.5 / 1000, stats.chi2.ppf(0.95, 8) / 2000])


def test_the_grid_agrees_with_sampling_from_the_model():
    failures, exposure = np.array([1.0, 9, 3, 14, 2]), np.array([1.0, 2, 1.5, 1, 3])
    random, draws = np.random.default_rng(0), 200_000
    spread = np.exp(random.uniform(np.log(0.02), np.log(2.5**0.5), (draws, 1)))
    mean, shape = np.exp(random.uniform(-2, 5, (draws, 1))), spread**-2
    likelihood = stats.nbinom.pmf(failures, shape, shape / (shape + mean * exposure)).prod(axis=1)

    def posterior(prior_failures, more_failures):
        weights = likelihood * (spread / (1 + 4 * spread**2) * mean**prior_failures)[:, 0]
        kept = random.choice(draws, draws, p=weights / weights.sum())
        return random.gamma(shape[kept] + failures + more_failures, 1 / (shape[kept] / mean[kept] + exposure))

    low, central, high = fleet_rates(failures, exposure).assets
    assert low == approx(np.quantile(posterior(0, -0.5), 0.05, axis=0), rel=0.05)
    assert central == approx(posterior(0.5, 0).mean(axis=0), rel=0.02)
    assert high == approx(np.quantile(posterior(1, 0.5), 0.95, axis=0), rel=0.02)


def test_thin_records_are_drawn_to_the_fleet_and_thick_ones_are_not():
    central = fleet_rates(np.array([100.0, 100, 100, 300, 3]), np.array([100.0, 100, 100, 100, 1])).assets[1]
    assert central[3] == approx(3, rel=0.05)
    assert 1.2 < central[4] < 2.5


@pytest.mark.parametrize("expected", [0, 1, 3, 30])
@pytest.mark.parametrize("factors", [[1.0], [1.0] * 5, [0.3, 0.7, 1, 1, 2], [0.5, 0.5, 0.5, 0.5, 3] * 10])
def test_intervals_hold_the_true_rate_88_times_in_100(expected, factors):
    random, rates = np.random.default_rng(expected), expected * np.array(factors)
    held = []
    for _ in range({1: 2000, 5: 60, 50: 20}[len(rates)] if expected else 1):
        low, _, high = fleet_rates(random.poisson(rates).astype(float), np.ones(len(rates))).assets
        held.append((low <= rates) & (rates <= high))
    assert np.mean(held) >= 0.88


@pytest.mark.filterwarnings("error")
@given(
    st.lists(st.tuples(st.sampled_from([0, 1e-9, 0.3, 1, 7, 5000]), st.sampled_from([0, 1e-3, 10, 1e6])), max_size=40),
    st.sampled_from([None, Gamma(0.01, 1.0), Gamma(0.5, 1e9), Gamma(1e8, 1e10)]),
)
def test_any_counts_give_finite_ordered_rates(assets, prior):
    failures, exposure = np.array([*assets, (0, 1)], float).T
    for ends in fleet_rates(failures * (exposure > 0), exposure, prior=prior):
        assert np.isfinite(ends).all() and (ends[0] >= 0).all() and (np.diff(ends, axis=0) >= 0).all()


@pytest.mark.parametrize(("low", "high"), [(1e-6, 3e-6), (1e-9, 1e-2), (0.999, 1.001)])
def test_an_interval_becomes_the_5_and_95_percent_points_of_a_gamma(low, high):
    prior = gamma_from_interval(low, (low + high) / 2, high)
    assert stats.gamma.ppf([0.05, 0.95], prior.shape, scale=1 / prior.exposure) == approx([low, high], rel=1e-6)


@pytest.mark.parametrize("ends", [(0, 2e-4, 4e-4), (2e-4, 2e-4, 2e-4)])
def test_an_interval_from_zero_or_a_point_is_worth_half_a_failure(ends):
    assert gamma_from_interval(*ends) == approx((0.5, 2500))


@pytest.mark.parametrize(("shape", "mean"), [(0.5, 0.1), (2, 4), (50, 300)])
def test_predicted_counts_are_negative_binomial(shape, mean):
    upper, count = stats.gamma.ppf(0.95, shape, scale=mean / shape), stats.nbinom(shape, shape / (shape + mean))
    low, high, chance = predicted_counts(np.array([float(mean)]), np.array([upper]))
    assert [low[0], high[0]] == count.ppf([0.05, 0.95]).tolist()
    assert chance == approx(count.cdf(high) - count.cdf(low - 1), abs=1e-3)


def test_a_typical_asset_is_no_worse_than_the_worst():
    rates = fleet_rates(np.array([169.0, 76, 50, 48, 3]), np.array([73.0, 51, 37, 83, 44]))
    assert rates.mean[1] < rates.mean[2] <= rates.assets[2].max()
