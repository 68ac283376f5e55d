import math

import numpy as np
import pytest
from pytest import approx
from scipy import stats

from analysis.methods.evidence import estimate_events
from analysis.methods.snapshot import MeterReading, Pin
from equipment.trees import Event, Quantity, Weibull
from tests.analysis.methods.evidence.fleets import HOURS, asset, day, failures, record, snapshot

pytestmark = pytest.mark.filterwarnings("error")


def estimate(*assets, **more):
    return estimate_events(snapshot(*assets, **more))


def test_three_failures_give_the_exact_bounds_over_one_mission():
    found = estimate(asset(failures(100, 130, 900)))
    rates = np.array([stats.chi2.ppf(0.05, 6) / 2, 3.5, stats.chi2.ppf(0.95, 8) / 2]) / HOURS
    assert [found.low[0, 0], found.central[0, 0], found.high[0, 0]] == approx(1 - np.exp(-8 * rates))
    assert (found.failures[0, 0], found.hours[0, 0], found.source) == (3, HOURS, ["records"])
    assert found.fleet_tree.events["seal"].rate.high == approx(rates[2])


def test_no_failures_still_give_an_upper_bound():
    found = estimate(asset(hours_per_day=12, records_from=day(0).date()))
    assert (found.low[0, 0], found.high[0, 0]) == (0, approx(1 - 0.05 ** (8 / 12_000)))


@pytest.mark.parametrize(("gap", "incidents"), [(0, 4), (24, 3), (48, 2)])
def test_orders_on_one_date_or_within_the_gap_are_one_incident(gap, incidents):
    found = estimate(asset(failures(10, 10.5, 11.5, 13.5, 50)), asset(failures(50)), incident_gap_hours=gap)
    assert found.failures.tolist() == [[incidents, 1]]


def test_only_failures_inside_the_watch_count_and_the_rest_are_named():
    dates = {"records_from": day(100).date(), "records_until": day(600).date()}
    found = estimate(asset(failures(-5, 50, 100, 600.5, 700, 1001), **dates))
    assert (found.failures[0, 0], found.hours[0, 0]) == (2, 500 * 24)
    assert found.evidence["seal"]["counts"]["left_out"] == 3
    assert any("2019-12-27" in text and "2020-01-01" in text for text in found.warnings)
    assert any("after its window ended on 2021-08-23" in text for text in found.warnings)


def test_hours_follow_the_meter_across_a_change_of_meter():
    readings = [MeterReading(day(d), hours) for d, hours in [(100, 5000), (300, 6000), (400, 20), (600, 3020)]]
    found = estimate(asset(failures(200), readings=readings))
    assert found.hours[0, 0] == approx(
        4000 + 200 * 10 + 400 * 3325 / 265
    )  # metered, at the mean pace, at the recent one
    assert "runs backwards" in found.warnings[0]


def test_a_half_life_discounts_counts_and_time_alike():
    found = estimate(asset(failures(600, 800)), half_life_days=200)
    hours = 24 * 200 / math.log(2) * (1 - 2**-5)
    assert found.central[0, 0] == approx(1 - math.exp(-8 * (0.25 + 0.5 + 0.5) / hours))
    assert (found.failures[0, 0], found.hours[0, 0]) == (2, HOURS)


def test_unassigned_failures_are_stated():
    found = estimate(asset([*failures(1, 2, 3), record(4, event=None), record(5, "other", None)]))
    assert found.unassigned == {"count": 1, "failures": 4, "share": 0.25}
    assert "(25%)" in found.warnings[0]


def test_years_in_service_before_any_record_are_doubted():
    assert "first record is of 2022-06-19" in estimate(asset(failures(900))).warnings[0]


def test_an_asset_never_watched_takes_the_fleets_rate_with_more_doubt():
    found = estimate(asset(failures(5, 90, 400)), asset(failures(7, 300, 310)), asset(in_service_from=None))
    assert found.central[0, 2] == approx(found.central[0, 0])
    assert found.high[0, 2] > found.high[0, 0]


def test_a_hidden_fault_is_exposed_from_its_last_inspection():
    seal = Event(rate=Quantity.point(1e-5), hidden=True)
    found = estimate(asset([record(990, "inspection")]), asset(), seal=seal, pins={"seal": Pin("stated", "Tested")})
    assert found.exposed_central[0] == approx(1 - np.exp(-1e-5 * 24 * np.array([100, 1090])))
    assert found.central[0] == approx(1 - math.exp(-8e-5))


def worn_fleet():
    """Lives of about 200 days. The first asset's part is 10 days old and the second's 190."""
    return [
        asset(failures(190, 410, 590, 800, 990)),
        asset(failures(170, 400, 600, 810)),
        asset([*failures(220, 380, 610), record(700, "replacement"), record(900)]),
    ]


def test_where_lives_show_wear_the_older_part_is_likelier_to_fail():
    found = estimate(*worn_fleet())
    lives = 24 * np.array([190, 220, 180, 210, 190, 170, 230, 200, 210, 220, 160, 230, 200])
    data = stats.CensoredData(lives, right=24 * np.array([10, 190, 90, 100]))
    shape, _, scale = stats.weibull_min.fit(data, 8, floc=0, scale=5000)
    fit = found.evidence["seal"]["weibull"]
    assert fit["used"] and (fit["shape"], fit["scale"]) == approx((shape, scale), rel=1e-3)
    life = stats.weibull_min(shape, scale=scale)
    assert found.central[0, 1] == approx(1 - life.sf(190 * 24 + 8) / life.sf(190 * 24), rel=0.1)
    assert found.high[0, 0] < found.low[0, 1]
    assert found.asset_tree(1).events["seal"].rate.mode == approx(-math.log1p(-found.central[0, 1]) / 8)


def test_a_part_of_unknown_age_keeps_the_constant_rate():
    found = estimate(*worn_fleet(), asset(records_from=day(900).date()))
    assert found.central[0, 3] == approx(8 * 13.5 / (3100 * 24), rel=0.2)


def test_merged_orders_and_bunched_failures_are_not_taken_for_wear():
    random = np.random.default_rng(3)
    daily = estimate(asset(failures(*np.flatnonzero(random.random(1000) < 0.5))))
    bunched = estimate(asset(failures(*(start + step for start in range(5, 1000, 150) for step in range(5)))))
    assert "not wear" in daily.evidence["seal"]["weibull"]["verdict"]
    assert "bunch" in bunched.evidence["seal"]["weibull"]["verdict"]


@pytest.mark.parametrize("scale", [300, 3000, 30_000])
def test_a_stated_life_gives_the_failures_to_expect_over_the_horizon(scale):
    seal = Event(weibull=Weibull(Quantity.point(3), Quantity.point(scale)))
    found = estimate(asset(in_service_from=day(990).date()), seal=seal)
    assert found.central[0, 0] == approx(1 - math.exp((240 / scale) ** 3 - (248 / scale) ** 3))
    assert found.fleet_tree.events["seal"] == seal
    draws = np.random.default_rng(0).exponential(size=(400_000 if scale > 1000 else 5000, 16))
    draws[:, 0] += (240 / scale) ** 3
    simulated = ((scale * draws ** (1 / 3)).cumsum(axis=1) < 240 + 2160).sum(axis=1).mean()
    assert -math.log1p(-found.exposed_central[0, 0]) * 270 == approx(simulated, rel=0.15)


def test_a_failure_reported_in_the_second_of_the_run_counts():
    assert estimate(asset(failures(1000 + 0.5 / 86400))).failures[0, 0] == 1


def undated(records):
    return asset(records, in_service_from=None)


def old_export():
    """A failure every ten days for 200 days, which ended 3,800 days before the run."""
    return failures(*range(-3000, -2799, 10))


def test_a_report_years_after_an_export_does_not_make_those_years_free_of_failures():
    found = estimate(undated([*old_export(), record(1000)]))
    assert (found.failures[0, 0], found.hours[0, 0]) == (21, 200 * 24)
    assert any("no record from 2012-05-02 to 2022-09-27" in text for text in found.warnings)
    assert not any("looks wrong" in text for text in found.warnings)


@pytest.mark.parametrize("half_life", [None, 200])
def test_a_failure_found_after_a_break_raises_the_rate_a_little(half_life):
    before, after = (estimate(undated(old_export() + more), half_life_days=half_life) for more in ([], failures(1000)))
    assert 1 < after.central[0, 0] / before.central[0, 0] < 1.1


def test_a_stated_start_vouches_for_a_silence():
    found = estimate(asset([*old_export(), record(1000)], in_service_from=None, records_from=day(-3000).date()))
    assert found.hours[0, 0] == 4000 * 24
    assert any("looks wrong" in text for text in found.warnings)


def test_a_hidden_fault_stays_unseen_through_a_break():
    seal = Event(rate=Quantity.point(1e-6), hidden=True)
    history = undated([*old_export(), record(1000, "other", None)])
    found = estimate(history, seal=seal, pins={"seal": Pin("stated", "Tested")})
    assert found.exposed_central[0, 0] == approx(1 - math.exp(-1e-6 * 24 * (3800 + 90)))


def test_a_break_in_the_fleets_records_holds_for_an_asset_with_few():
    found = estimate(undated(old_export()), undated(failures(-2950, 1000)))
    assert found.hours[0].tolist() == [200 * 24, 200 * 24]


def test_an_asset_with_few_records_is_watched_as_long_as_the_fleet():
    found = estimate(undated(failures(100, 400, 900)), undated(failures(500, 507)), undated(failures(300)))
    assert found.hours[0].tolist() == [800 * 24] * 3
    assert found.failures[0].tolist() == [2, 2, 1]  # only the very first opens the observation window
    assert any("a guess for 3 of the assets" in text for text in found.warnings)


def test_a_newcomer_to_a_busy_fleet_is_watched_from_its_own_first_record():
    found = estimate(undated(failures(*range(0, 1001, 5))), undated(failures(980, 985, 990)))
    assert found.hours[0, 1] == 20 * 24


def test_an_export_with_few_failures_an_asset_and_no_dates_gives_the_true_rate():
    random = np.random.default_rng(1)
    found = estimate(*(undated(failures(*random.uniform(0, 1000, random.poisson(4)))) for _ in range(300)))
    assert found.fleet_tree.events["seal"].rate.mode == approx(4 / HOURS, rel=0.06)


def test_years_in_service_after_the_last_record_are_doubted():
    assert "last record is of 2020-04-10" in estimate(asset(failures(100))).warnings[0]


def test_an_asset_whose_records_stopped_long_ago_may_be_retired():
    stopped, retired = failures(*range(0, 200, 10)), day(200).date()
    fleet = [
        asset(stopped, tag, in_service_from=None, in_service_until=end) for tag, end in [("X", None), ("Y", retired)]
    ]
    (warning,) = estimate(*fleet, undated(failures(*range(0, 1001, 10)))).warnings
    assert "for X on 2020-07-09." in warning
