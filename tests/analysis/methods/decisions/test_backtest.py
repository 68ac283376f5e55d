from dataclasses import replace

import numpy as np
from pytest import approx

from analysis.methods.decisions import backtest
from analysis.methods.decisions.backtest import History, pointed_at, summarise
from analysis.methods.evidence import estimate_events
from analysis.methods.snapshot import MeterReading, Opinion, Pin
from equipment.trees import Event, Quantity
from tests.analysis.methods.evidence.fleets import asset, day, failures, snapshot

SHAFT = {"shaft": Event(keywords=("shaft",))}
# The seal fails early on, and from day 500 the shaft does.
RECORDS = failures(3, 20, 22, 300, 310) + failures(500, 501, 505, 600, 610, 740, 760, 762, 990, event="shaft")


def test_the_list_cannot_know_what_begins_on_its_own_date():
    periods = list(History(snapshot(asset(RECORDS), others=SHAFT, horizon_days=250), items=1).periods())
    counts = [(p.start, p.totals["incidents"], p.pointed_at["incidents"]) for p in periods]
    assert [(start, total, lists["stake"], lists["hindsight"]) for start, total, lists in counts] == [
        ("2020-09-07", 2, 2, 2),
        ("2021-05-15", 6, 0, 6),
        ("2022-01-20", 3, 3, 3),
    ]
    assert summarise(periods)["measures"]["incidents"]["lists"]["stake"] == approx(5 / 11)


def test_each_list_goes_by_its_own_ranking_and_is_judged_by_count_cost_and_downtime():
    """A lamp fails often and costs little. The shaft costs most, but gives no warning. The seal does."""
    lamp = [each._replace(cost=1, downtime=3) for each in failures(*range(5, 1000, 10), event="lamp")]
    seal = [each._replace(cost=100) for each in failures(*range(7, 1000, 100))]
    shaft = [each._replace(cost=1000) for each in failures(*range(9, 1000, 250), event="shaft")]
    others = {"lamp": Event(warning_hours=Quantity.point(0)), "shaft": Event(warning_hours=Quantity.point(0))}
    taken = snapshot(asset(lamp + seal + shaft, top_cost=0), others=others, horizon_days=500)
    measures = summarise(list(History(taken, items=1).periods()))["measures"]
    counts, costs, downtimes = (list(own["lists"].values()) for own in measures.values())
    assert counts == approx([5 / 57, 2 / 57, 50 / 57, 50 / 57, 50 / 57])
    assert costs == approx([500 / 2550, *[2000 / 2550] * 4])
    assert downtimes == [0, 0, 1, 1, 1]


def test_the_two_pareto_lists_go_by_the_asset_and_by_the_fleet():
    fleet = [asset(failures(*range(5, 1000, 50))), asset(failures(*range(5, 1000, 250), event="shaft"))]
    (period,) = History(snapshot(*fleet, others=SHAFT, horizon_days=500), items=1).periods()
    assert [period.pointed_at["incidents"][name] for name in ("asset_pareto", "fleet_pareto")] == [12, 10]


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
    assert pointed_at(np.array([[5], [2], [2], [0]]), np.array([[1], [4], [0], [9]]), items=2) == 3


def test_an_asset_takes_part_only_while_it_is_observed():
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


def test_years_with_no_records_before_a_late_report_are_left_out():
    export = failures(*range(-3000, -2000, 10))
    old, reported = (History(snapshot(asset(export + more, in_service_from=None))) for more in ([], failures(1000)))
    assert len(old.starts) == 10
    assert reported.starts == old.starts
