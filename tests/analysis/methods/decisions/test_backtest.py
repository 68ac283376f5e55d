from dataclasses import replace

import numpy as np
from pytest import approx

from analysis.methods.decisions import backtest
from analysis.methods.decisions.backtest import History, caught, summarise
from analysis.methods.evidence import estimate_events
from analysis.methods.snapshot import MeterReading, Opinion, Pin
from equipment.trees import Event, Quantity
from tests.analysis.methods.evidence.fleets import asset, day, failures, snapshot

SHAFT = {"shaft": Event(keywords=("shaft",))}
# The seal fails early on, and from day 500 the shaft does.
RECORDS = failures(3, 20, 22, 300, 310) + failures(500, 501, 505, 600, 610, 740, 760, 762, 990, event="shaft")


def test_the_list_cannot_know_what_begins_on_its_own_date():
    periods = list(History(snapshot(asset(RECORDS), others=SHAFT, horizon_days=250), items=1).periods())
    assert [(p.start, p.incidents, p.caught["weaklink"], p.caught["hindsight"]) for p in periods] == [
        ("2020-09-07", 2, 2, 2),
        ("2021-05-15", 6, 0, 6),
        ("2022-01-20", 3, 3, 3),
    ]
    assert summarise(periods)["weaklink"] == approx(5 / 11)


def test_nothing_on_or_after_a_date_reaches_its_ranking(monkeypatch):
    seen = []
    monkeypatch.setattr(backtest, "estimate_events", lambda known: seen.append(known) or estimate_events(known))
    plain = snapshot(asset([r for r in RECORDS if r.at < day(500)]), others=SHAFT, horizon_days=250)
    with_future = replace(
        plain,
        assets=[asset(RECORDS, readings=[MeterReading(day(500), 1), MeterReading(day(900), 50)])],
        opinions={"shaft": {1: Opinion(Quantity(0.5, 0.7, 0.6), Quantity(0.5, 0.7), 1)}},
        pins={"shaft": Pin("experts", "Seen since")},
    )
    for each in (plain, with_future):
        list(History(each).periods([day(500).toordinal()]))
    assert seen[0] == seen[1]
    assert (seen[1].as_of, len(seen[1].assets[0].records)) == (day(500), 5)


def test_events_that_tie_share_the_last_places():
    assert caught(np.array([[5], [2], [2], [0]]), np.array([[1], [4], [0], [9]]), items=2) == 3


def test_an_asset_takes_part_only_while_it_is_watched():
    late, retired = asset(in_service_from=day(400).date()), asset(in_service_until=day(600).date())
    periods = History(snapshot(asset(RECORDS), late, retired, others=SHAFT, horizon_days=250)).periods()
    assert [period.assets for period in periods] == [2, 1, 2]


def test_prediction_intervals_hold_steady_counts_and_miss_a_jump():
    random = np.random.default_rng(0)
    steady = [asset(failures(*random.uniform(0, 1000, random.poisson(50)))) for _ in range(40)]
    assert 0.88 < summarise(list(History(snapshot(*steady)).periods()))["coverage"] < 0.98
    jump = asset(failures(10, *range(500, 1000, 9)))
    assert summarise(list(History(snapshot(jump, horizon_days=500)).periods()))["coverage"] == 0


def test_no_history_gives_no_periods():
    assert History(snapshot()).starts == History(snapshot(asset(in_service_from=None))).starts == []


def test_years_with_no_records_before_a_late_report_are_not_replayed():
    export = failures(*range(-3000, -2000, 10))
    old, reported = (History(snapshot(asset(export + more, in_service_from=None))) for more in ([], failures(1000)))
    assert len(old.starts) == 10
    assert reported.starts == old.starts
