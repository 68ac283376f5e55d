"""Every fit in the reference data, which scipy, lifelines, surpyval and reliability agree on."""

import csv
import json
from datetime import date, datetime

import numpy as np
import pytest
from pytest import approx

from analysis.methods.evidence import estimate_events
from analysis.methods.life.fitting import fit_lives
from analysis.methods.life.rates import probability_of, rate_bounds
from analysis.methods.life.sheet import read_lives
from analysis.methods.life.trend import laplace_test, mean_cumulative, power_law
from analysis.methods.life.weibull import NoFitError, WeibullFit
from analysis.methods.snapshot import AssetFacts, RecordFacts, Settings, Snapshot
from equipment.trees import Event, Tree
from tests.reference import REFERENCE, needs_reference

pytestmark = needs_reference
FIELD = REFERENCE / "field"
EXPECTED = json.loads((FIELD / "expected.json").read_text()) if FIELD.is_dir() else {}
LIVES = EXPECTED.get("life_data", {}) | EXPECTED.get("edge_cases", {})


def read(name):
    return read_lives(name, (FIELD / name).read_bytes())


def lives_of(name):
    case = LIVES[name]
    if "times" in case:
        return np.array(case["times"], float), np.array(case["failed"], bool)
    if "failure_times" in case:
        survivors = [float(time) for time, count in case.get("censored_counts", {}).items() for _ in range(count)]
        times = np.array(case["failure_times"] + survivors, float)
        return times, np.arange(len(times)) < len(case["failure_times"])
    data = read(case["file"])
    if "Mode" in name:
        lines = (FIELD / case["file"]).read_text().splitlines()
        return data.times, np.array([name.removeprefix("shock_") in lines[row - 1] for row in data.rows])
    return data.times, data.failed


def assert_constant_rate(failures, exposure, expected):
    assert (failures, exposure) == (expected["failures"], approx(expected["exposure"]))
    bounds = rate_bounds(failures, exposure)
    assert bounds == approx(expected["rate_90"], rel=1e-6)
    if "t" in expected:
        assert probability_of(np.array(bounds) * expected["t"]) == approx(expected["F_90"], rel=1e-6)


@pytest.mark.parametrize("name", LIVES)
def test_lives_give_the_reference_fits_or_none(name):
    case, (times, failed) = LIVES[name], lives_of(name)
    assert_constant_rate(failed.sum(), times.sum(), case["exponential"])
    if "rate_90_failure_terminated" in case:
        bounds = rate_bounds(failed.sum(), times.sum(), ends_on_failure=True)
        assert bounds == approx(case["rate_90_failure_terminated"], rel=1e-6)
    if "right_weibull" in case:
        with pytest.raises(NoFitError):
            WeibullFit(times, failed)
        return
    fit, expected = WeibullFit(times, failed), case["weibull"]
    assert (fit.shape, fit.scale, fit.log_likelihood) == approx([expected[k] for k in ("beta", "eta", "loglik")], 1e-6)
    assert probability_of(fit.hazard(0, expected["t"])) == approx(expected["F"], rel=1e-6)
    assert fit.shape_bounds == approx(expected["lr_90"]["beta"], rel=1e-6)
    assert fit.scale_bounds == approx(expected["lr_90"]["eta"], rel=3e-4)
    assert probability_of(fit.hazard_bounds(0, expected["t"])) == approx(expected["lr_90"]["F"], rel=3e-4)


@pytest.mark.parametrize("case", EXPECTED.get("few_failures", []))
def test_few_failures_still_give_bounds(case):
    assert_constant_rate(case["failures"], case["exposure"], case)


def assert_trend(score, p_value, law, case, unit=1):
    assert (score, p_value) == approx((case["laplace_U"], case["laplace_p"]), rel=1e-6, abs=0)
    assert (law["shape"], law["scale"] / unit) == approx((case["power_law"]["beta"], case["power_law"]["eta"]), 1e-6)
    if "beta_90" in case["power_law"]:
        assert law["shape_bounds"] == approx(case["power_law"]["beta_90"], rel=1e-6)


@pytest.mark.parametrize("name", ["halfbeak", "valve_seats"])
def test_a_file_of_repairable_systems_is_not_taken_for_lives(name):
    case = EXPECTED["repairable"][name]
    fits = fit_lives(read(case["file"]))
    assert (fits["units"], fits["weibull"]) == (case["systems"], None)
    assert fits["exponential"]["bounds"] == approx(case["exponential"]["rate_90"], rel=1e-6)
    assert_trend(fits["trend"]["laplace"], fits["trend"]["p_value"], fits["trend"]["power_law"], case)


def test_the_grampus_shows_no_trend():
    case = EXPECTED["repairable"]["grampus"]
    times, ends = np.array(case["event_times"]), np.array([float(case["end"])])
    assert_constant_rate(len(times), case["end"], case["exponential"])
    assert_trend(*laplace_test(times, np.repeat(ends, len(times))), power_law(times, ends)._asdict(), case)


def test_the_valve_seats_give_nelsons_mean_cumulative_count():
    data = read("valveSeat.csv")
    curve = dict(zip(*mean_cumulative(data.times[data.failed], data.times[~data.failed]), strict=True))
    for age, expected in EXPECTED["repairable"]["valve_seats"]["mean_cumulative"].items():
        assert curve[float(age)] == approx(expected)


def orders(file, tag=None):
    with (FIELD / file).open(encoding="utf-8") as text:
        rows = [row for row in list(csv.reader(text, escapechar="\\"))[1:] if tag in (None, row[1])]
    repairs = {"PM01", "Corrective"}
    records = [
        RecordFacts(
            number,
            datetime.strptime(row[0], "%Y-%m-%d" if "-" in row[0] else "%d/%m/%Y"),
            "failure" if repairs & set(row) else "other",
            "any",
            None,
        )
        for number, row in enumerate(rows)
    ]
    return sorted(records, key=lambda record: record.at)


def estimated(*assets):
    tree = Tree("any", events={"any": Event()})
    return estimate_events(Snapshot(datetime(2021, 1, 1), tree, Settings(mission_hours=24), assets))


@pytest.mark.parametrize(
    ("name", "tag", "until"),
    [
        *((f"excavator_{tag}", tag, None) for tag in "ABCDE"),
        ("excavator_B_to_2004_07_13", "B", date(2004, 7, 13)),
        ("pump", None, date(2020, 12, 31)),
    ],
)
def test_work_orders_give_the_reference_incidents_and_trend(name, tag, until):
    case = EXPECTED["repairable"][name]
    estimates = estimated(AssetFacts(1, "X", records_until=until, records=orders(case["file"], tag)))
    assert_constant_rate(estimates.failures[0, 0], estimates.hours[0, 0] / 24, case["exponential"])
    assert [estimates.low[0, 0], estimates.high[0, 0]] == approx(probability_of(case["exponential"]["rate_90"]))
    trend = estimates.evidence["any"]["trend"]
    assert_trend(trend["laplace"], trend["p_value"], trend["power_law"], case, unit=24)


def test_each_excavator_keeps_its_own_rate_and_two_windows_are_doubted():
    file = "Excavator_2015_Raw_ForPDL.csv"
    estimates = estimated(*(AssetFacts(i, tag, records=orders(file, tag)) for i, tag in enumerate("ABCDE")))
    own = probability_of([EXPECTED["repairable"][f"excavator_{tag}"]["exponential"]["rate"] for tag in "ABCDE"])
    assert (estimates.low[0] < own).all() and (own < estimates.high[0]).all()
    pooled = np.array(estimates.evidence["any"]["counts"]["pooled_rate_bounds"]) * 24
    assert pooled == approx(EXPECTED["repairable"]["excavator_pooled"]["rate_90"])
    doubts = [text for text in estimates.warnings if "window looks wrong" in text]
    assert [text[0] for text in doubts] == ["B", "C"]
    assert "2004-07-13" in doubts[0] and "2012-12-13" in doubts[1]


def test_the_cylinders_dates_give_the_lives_that_its_authors_list():
    estimates = estimated(AssetFacts(1, "X", records=orders("Cylinders_1Exc.csv")))
    fit, expected = estimates.evidence["any"]["weibull"], LIVES["boom_cylinder"]["weibull"]
    assert (fit["shape"], fit["scale"] / 24) == approx((expected["beta"], expected["eta"]))
    assert not fit["used"]
