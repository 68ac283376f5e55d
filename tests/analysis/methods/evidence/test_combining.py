import json
import math
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx
from scipy import stats

from analysis.methods.evidence import estimate_events
from analysis.methods.snapshot import MeterReading, Opinion, Pin, Snapshot
from equipment.trees import Event, Gate, GateType, Quantity, Rule, Weibull, check
from equipment.trees.formats.json_format import read_json
from tests.analysis.methods.evidence.fleets import HOURS, asset, day, failures, record, snapshot
from tests.conftest import DEMO_MODELS

pytestmark = pytest.mark.filterwarnings("error")
# The 5% and 95% points of a gamma that is worth 4 failures in 20,000 hours.
HANDBOOK = Event(rate=Quantity(*stats.gamma.ppf([0.05, 0.95], 4, scale=1 / 20_000).tolist()))
OPINION = Opinion(Quantity(0.0011, 0.0013, 0.0012), Quantity(0.0005, 0.002), 3)
RULES = Gate(GateType.TS, ("seal",), rules=(Rule((0,), (1, 0, 0)), Rule((0.5,), (0, 1, 0)), Rule((1,), (0, 0, 1))))
MANY = failures(*np.random.default_rng(0).choice(999, 60, replace=False))


def estimate(*assets, **more):
    return estimate_events(snapshot(*assets, **more))


def rates(found):
    return -np.log1p(-np.array([found.low[0, 0], found.central[0, 0], found.high[0, 0]])) / 8


@pytest.mark.parametrize("assets", [[], [asset()], [asset(failures(5, event=None))]])
def test_stated_values_that_nothing_touches_stay_as_stated(assets):
    tree = read_json((DEMO_MODELS / "landing-gear.json").read_text(encoding="utf-8"))
    tree = replace(tree, events={name: replace(event, keywords=()) for name, event in tree.events.items()})
    found = estimate_events(Snapshot(day(1000), tree, assets=assets))
    assert found.fleet_tree == replace(tree, mission_time=8)
    assert found.high.tolist() == [[tree.events[name].probability.high] * len(assets) for name in tree.causes]


def test_records_update_a_stated_interval_as_a_gamma_prior():
    found = estimate(asset(failures(100, 130, 900)), seal=HANDBOOK)
    posterior = stats.gamma(7, scale=1 / (20_000 + HOURS))
    assert rates(found) == approx([posterior.ppf(0.05), posterior.mean(), posterior.ppf(0.95)])
    assert found.source == ["joined"]


def test_a_fleet_with_hardly_any_history_stays_near_the_stated_interval():
    new = asset([record(999.5, "inspection")], in_service_from=day(999).date())
    low, _, high = rates(estimate(*[new] * 5, seal=HANDBOOK))
    assert (low, high) == approx((HANDBOOK.rate.low, HANDBOOK.rate.high), rel=0.35)


def test_sources_in_conflict_are_flagged_and_spanned():
    found = estimate(asset(MANY), seal=HANDBOOK)
    assert rates(found) == approx([HANDBOOK.rate.low, 60.5 / HOURS, stats.chi2.ppf(0.95, 122) / 2 / HOURS])
    assert found.source == ["conflict"] and "conflict" in found.warnings[0]


def test_a_stated_zero_gives_way_to_one_failure():
    seal = Event(probability=Quantity.point(0))
    assert estimate(asset([record(5, "inspection")]), seal=seal).high[0, 0] == 0
    assert estimate(asset(failures(5)), seal=seal).source == ["conflict"]


def test_a_pin_takes_one_source_and_keeps_the_conflict_in_view():
    found = estimate(asset(MANY), seal=HANDBOOK, pins={"seal": Pin("stated", "Records are of the old design")})
    assert found.fleet_tree.events["seal"] == HANDBOOK and found.source == ["stated"]
    assert found.evidence["seal"]["conflict"] and "old design" in found.evidence["seal"]["why"]


def test_a_pin_to_a_silent_source_is_reported_and_ignored():
    found = estimate(asset(MANY), pins={"seal": Pin("experts", "They know")})
    assert found.source == ["records"] and "no effect" in found.warnings[0]


def test_experts_alone_give_their_pooled_triangle():
    assert estimate(opinions={"seal": {1: OPINION}}).fleet_tree.events["seal"].probability == OPINION.pooled


def test_a_sure_expert_is_widened_before_meeting_the_records():
    records = asset(failures(100, 130, 900))
    as_stated = estimate(records, seal=Event(probability=OPINION.stated))
    assert rates(estimate(records, opinions={"seal": {1: OPINION}})) == approx(rates(as_stated))


def test_experts_and_a_handbook_that_do_not_overlap_conflict():
    found = estimate(asset(), seal=Event(probability=Quantity(0.01, 0.02)), opinions={"seal": {1: OPINION}})
    assert (found.source, found.low[0, 0], found.high[0, 0]) == (["conflict"], approx(0.0005), approx(0.02))


def test_an_event_that_no_record_could_name_is_unknown_and_not_zero():
    found = estimate(asset(failures(5, 50) + failures(6, 7, 8, event=None)), others={"shaft": Event("Shaft")})
    assert found.known.tolist() == [True, False] and found.source[1] == "none"
    assert (found.low[1, 0], found.high[1, 0]) == (0, approx(found.high[0, 0]))
    assert found.warnings[1].startswith("Shaft: There is no evidence")


@pytest.mark.parametrize("keywords", [(), ("shaft",)])
@pytest.mark.parametrize(("unassigned", "source"), [(2, "records"), (3, "none")])
def test_time_with_no_failure_is_evidence_once_half_are_assigned_whatever_the_keywords(keywords, unassigned, source):
    history = asset(failures(5, 50) + failures(*range(unassigned), event=None))
    assert estimate(history, others={"shaft": Event(keywords=keywords)}).source == ["records", source]


def test_a_first_report_after_years_does_not_discredit_the_other_stated_values():
    assert estimate(asset(failures(999)), others={"shaft": HANDBOOK}).source == ["records", "stated"]


def test_events_of_a_dynamic_tree_come_out_as_rates():
    gate = Gate(GateType.PAND, ("seal", "shaft"))
    found = estimate(others={"shaft": Event()}, gate=gate, opinions={"seal": {1: OPINION}})
    assert found.fleet_tree.events["seal"].rate.mode == approx(-math.log1p(-0.0012) / 8)
    assert found.fleet_tree.events["shaft"].rate.high > 0


def test_records_under_a_ts_gate_count_toward_the_nearest_degree():
    records = [*failures(10, 20, 30, degree=0.4), record(30.1, degree=0.9), *failures(500, 600, 700, 800)]
    degrees = estimate(asset(records), gate=RULES).fleet_tree.events["seal"].degrees
    expected = {degree: 1 - math.exp(-8 * (count + 0.5) / HOURS) for degree, count in ((0.5, 2), (1, 5))}
    assert {degree: value.mode for degree, value in degrees.items()} == approx(expected)


def test_each_degree_takes_its_own_source():
    seal = Event(degrees={1: Quantity(0.01, 0.02)})
    found = estimate(asset(), seal=seal, gate=RULES, opinions={"seal": {0.5: OPINION}})
    assert found.fleet_tree.events["seal"].degrees == {0.5: OPINION.pooled, 1: Quantity(0.01, 0.02)}
    assert found.central[0, 0] == approx(0.015 + 0.0012)


VALUES = [
    Event(),
    Event(keywords=("seal",)),
    Event(probability=Quantity(0, 1)),
    Event(probability=Quantity.point(1)),
    Event(probability=Quantity(1e-300, 1e-20, 1e-300)),
    Event(rate=Quantity(0, 1e-4, 0)),
    Event(rate=Quantity(1e3, 1e6)),
    Event(weibull=Weibull(Quantity(0.3, 40), Quantity(1, 1e6), 100)),
    Event(weibull=Weibull(Quantity.point(2), Quantity.point(500), 1e6)),
    Event(degrees={0.5: Quantity(0.5, 0.9), 1: Quantity(0.4, 0.5)}),
]
DAYS = st.integers(-40, 4100).map(lambda quarters: quarters / 4)
DATES = st.none() | DAYS.map(lambda number: day(number).date())
KINDS = st.sampled_from(["failure", "failure", "replacement", "inspection"])
ASSETS = st.builds(
    asset,
    st.lists(st.builds(record, DAYS, KINDS, degree=st.sampled_from([None, 0.5])), max_size=8)
    | st.just(failures(200, 400, 601, 799, 999)),
    in_service_from=DATES | st.just(day(0).date()),
    in_service_until=DATES,
    records_from=DATES,
    hours_per_day=st.sampled_from([0.001, 24]),
    readings=st.lists(st.builds(MeterReading, DAYS.map(day), st.sampled_from([0, 10, 5000])), max_size=3),
)


@settings(max_examples=150)
@given(
    st.lists(ASSETS, max_size=3),
    st.sampled_from(VALUES),
    st.booleans(),
    st.sampled_from([None, RULES]),
    st.sampled_from([{}, {"seal": {1: OPINION}}, {"seal": {0.5: OPINION}}]),
    st.sampled_from([None, 1, 365]),
)
def test_any_evidence_gives_ordered_probabilities_and_valid_trees(assets, seal, hidden, gate, opinions, half_life):
    found = estimate(*assets, seal=replace(seal, hidden=hidden), gate=gate, opinions=opinions, half_life_days=half_life)
    for ends in (
        [found.low, found.central, found.high],
        [found.exposed_low, found.exposed_central, found.exposed_high],
    ):
        assert (np.diff(ends, axis=0, prepend=0, append=1) >= 0).all()
    for tree in (found.fleet_tree, *map(found.asset_tree, range(len(assets)))):
        assert check(tree).events["seal"].has_value
    assert json.loads(json.dumps([found.evidence, found.warnings], allow_nan=False))[0] == found.evidence


def test_degrees_from_different_sources_never_add_up_to_more_than_one():
    found = estimate(seal=Event(probability=Quantity.point(1)), gate=RULES, opinions={"seal": {0.5: OPINION}})
    assert sum(value.central for value in found.fleet_tree.events["seal"].degrees.values()) == approx(1)


def test_an_event_that_is_also_negated_gets_no_degrees():
    facts = snapshot(asset(failures(10, 20, degree=0.5)), seal=HANDBOOK)
    gates = {"top": Gate(GateType.OR, ("rules", "not")), "rules": RULES, "not": Gate(GateType.NOT, ("seal",))}
    found = estimate_events(replace(facts, tree=check(replace(facts.tree, gates=gates))))
    assert check(found.fleet_tree).events["seal"].rate
