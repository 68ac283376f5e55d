"""The model-made cases of the reference data, through the code that runs use."""

import json

import numpy as np
from pytest import approx

from analysis.methods.decisions import prices
from analysis.methods.evidence.defects import Rates
from analysis.methods.evidence.history import FleetHistory
from tests.analysis.methods.decisions.lists import ONE, PAIR, listed, machine, record, snapshot
from tests.reference import REFERENCE, needs_reference

pytestmark = needs_reference


def case(number):
    (path,) = (REFERENCE / "decisions").glob(f"{number}-*.json")
    held = json.loads(path.read_text(encoding="utf-8"))
    return held["inputs"], {key: approx(e["value"], rel=e["relative_tolerance"]) for key, e in held["expected"].items()}


def test_the_two_prices_of_a_part():
    given, expected = case(10)
    a, b = given["events"].values()
    rate, hours = (np.array([[a[key]], [b[key]]]) for key in ("rate", "repair_hours"))
    down, failing = prices.down_and_failing(rate, hours)
    slopes = prices.importance(lambda q: q[::-1], down, failing)
    failure = prices.price_of_a_failure(slopes, a["failure_cost"], given["top_cost"])[0, 0]
    hour = prices.price_of_an_hour_down(slopes, given["top_cost"], given["down_cost"])[0, 0]
    assert (failure, hour) == (expected["price_of_a_failure_A"], expected["price_of_an_hour_down_A"])

    asset = machine(top_cost=given["top_cost"], down_cost=given["down_cost"])
    stake = listed(PAIR, {"a": a, "b": b}, [asset])["a"].stake
    assert stake == approx(2160 * failing[0, 0] * (failure + hour * a["repair_hours"]))


def test_one_inspection_after_two_clean_ones():
    given, expected = case(26)
    event = dict(given["events"]["A"])
    history = [record(event.pop("age"), "replacement"), *(record(hours, "inspection") for hours in event.pop("looks"))]
    line = listed(ONE, {"a": event}, [machine(history, days=300, top_cost=given["top_cost"])])["a"]
    assert (line.defect_chance, line.loss) == (expected["chance_of_a_defect_now"], expected["saving"])


def test_one_test_of_a_standby():
    given, expected = case(27)
    duty, standby = given["events"].values()
    days = standby.pop("age") // 24
    events = {"a": duty | {"warning_hours": 0}, "b": standby | {"tried_by": ["a"]}}
    lines = listed(PAIR, events, [machine(days=days, top_cost=given["top_cost"])])
    assert (lines["a"].loss, lines["b"].loss) == (expected["saving_duty"], expected["saving_standby"])


def test_the_likelihood_of_findings():
    given, expected = case(28)
    end = given["end"]
    history = [
        record(end - hour, "inspection" if what == "good" else "failure", found=what == "found")
        for hour, what in given["records"]
    ]
    taken = snapshot(ONE, {"a": {}}, [machine([record(end, "replacement"), *history], days=300)])
    cycles = FleetHistory(taken).of_event("a").cycles
    rates = Rates(*np.array([given["defect_rate"], 1 / given["warning_hours"], 0]).reshape(3, 1, 1))
    chosen = np.arange(1, len(cycles.first))  # all from the replacement on
    start = rates.at_start(cycles.start[chosen], cycles.asset[chosen])
    found = cycles.filtered(chosen, start, rates.arrival, rates.ending, given["catch"])
    assert found.log_likelihood.sum() == expected["log_likelihood"]
