"""Repairs, tests and units in Open-PSA and Galileo."""

import math
import re
from dataclasses import replace

import pytest
from pytest import approx

from equipment.common.errors import InputError
from equipment.trees import Event, Quantity, Tree
from equipment.trees.formats.files import write_model
from tests.equipment.trees.formats.test_openpsa import TIME, floats, model, tag, top_probability
from tests.equipment.trees.samples import read, round_trip

YEAR = 8760
RATE = Quantity.point(2e-5)
LAWS = {
    "GLM": (tag("GLM", floats(0, 2e-5, 0.125), TIME), {"repair_hours": Quantity.point(8)}),
    "GLM, down at the start": (
        tag("GLM", floats(0.1, 2e-5, 0.125), TIME),
        {"repair_hours": Quantity.point(8), "law_terms": (0.1,)},
    ),
    "test": (
        tag("periodic-test", floats(2e-5, 720, 100), TIME),
        {"hidden": True, "inspect_every": 720, "inspect_first": 100},
    ),
    "test and repair": (
        tag("periodic-test", floats(2e-5, 0.125, 720, 0), TIME),
        {"hidden": True, "inspect_every": 720, "inspect_first": 0, "repair_hours": Quantity.point(8)},
    ),
    "a test that takes time and misses": (
        tag("periodic-test", floats(2e-5, 1e-5, 0.125, 720, 100, 0.01, 4, 0, 0.9, 0.02), TIME),
        {"hidden": True, "inspect_every": 720, "inspect_first": 100, "repair_hours": Quantity.point(8)}
        | {"catch": 0.9, "law_terms": (1e-5, 0.01, 4, 0, 0.02)},
    ),
}


def without_attributes(data):
    return re.sub(r"<attributes>.*?</attributes>", "", data.decode(), flags=re.DOTALL)


@pytest.mark.parametrize("law", LAWS)
def test_a_law_stays_a_law_on_import_and_for_other_tools_on_export(law):
    expression, fields = LAWS[law]
    tree = read("m.xml", model(expression=expression))
    assert tree.events["a"] == Event(rate=RATE, down_at_end=True, **fields)
    assert read("m.xml", without_attributes(write_model(tree, "m.xml", []))).events == tree.events
    assert round_trip(tree, ".csv") == round_trip(tree, ".xml") == tree


@pytest.mark.parametrize(
    ("expression", "hours", "expected"),
    [
        (tag("periodic-test", floats(2e-5, YEAR, YEAR), TIME), YEAR, 1 - math.exp(-2e-5 * YEAR)),
        (tag("periodic-test", floats(2e-5, YEAR, YEAR), TIME), YEAR + 1, 1 - math.exp(-2e-5)),
        (tag("GLM", floats(0, 1e-3, 0.125), TIME), 10, 1e-3 / 0.126 * (1 - math.exp(-1.26))),
        (tag("GLM", floats(0.5, 1e-3, 0), TIME), 100, 1 - 0.5 * math.exp(-0.1)),
    ],
)
def test_the_top_probability_of_a_law_is_its_value_as_the_mission_ends(expression, hours, expected):
    tree = round_trip(read("m.xml", model(expression=expression)), ".json")
    assert top_probability(replace(tree, mission_time=hours)) == approx(expected)


def test_a_repair_from_another_format_is_exported_as_a_law_and_comes_back_as_it_was():
    tree = read("m.dft", 'toplevel "a"; "a" lambda=0.001 repair=0.125;', mission_time=100)
    warnings = []
    assert tree.events["a"] == Event(rate=Quantity.point(0.001), repair_hours=Quantity.point(8))
    assert "<GLM>" in write_model(tree, "m.xml", warnings).decode() and "being down" in warnings[0]
    assert round_trip(tree, ".xml").events == round_trip(tree, ".dft").events == tree.events
    assert top_probability(tree) == approx(1 - math.exp(-0.1))


def test_a_law_that_another_tool_has_edited_overrules_the_attributes():
    tree = Tree("a", events={"a": Event(rate=RATE, hidden=True, inspect_every=720, task="Test")}, mission_time=10)
    warnings = []
    edited = write_model(tree, "m.xml", []).decode().replace('<float value="720.0"/>', '<float value="360"/>')
    found = read("m.xml", edited, warnings).events["a"]
    assert (found.inspect_every, found.task) == (360, "Test") and "was changed" in warnings[0]


def parameter(name, unit, body):
    return tag(f'define-parameter name="{name}" unit="{unit}"', body if isinstance(body, str) else floats(body))


L, T, M = (f'<parameter name="{name}"/>' for name in "LTM")
YEARLY = parameter("L", "years-1", 0.2)
ONCE = 1 - math.exp(-0.2)


@pytest.mark.parametrize(
    ("expression", "more", "expected"),
    [
        (tag("exponential", L, TIME), YEARLY, ONCE),
        (tag("exponential", L, '<system-mission-time unit="years"/>'), YEARLY, ONCE),
        (tag("exponential", L, TIME), parameter("L", "fit", 500), 1 - math.exp(-500e-9 * YEAR)),
        (tag("exponential", L, T), YEARLY + parameter("T", "years", 2), 1 - math.exp(-0.4)),
        (tag("exponential", tag("div", floats(1), T), TIME), parameter("T", "years", 5), ONCE),
        (
            tag("exponential", M, TIME),
            YEARLY + parameter("M", "years-1", tag("mul", floats(0.5), L)),
            1 - math.exp(-0.1),
        ),
        (tag("exponential", L, TIME), parameter("L", "years-1", tag("lognormal-deviate", floats(0.2, 3, 0.95))), ONCE),
        (tag("mul", L, TIME), YEARLY, 0.2),
        (L, YEARLY, ONCE),
        (tag("exponential", '<float value="0.2" unit="years-1"/>', TIME), "", ONCE),
        # The file converts by itself, as it must for other tools.
        (tag("exponential", tag("div", L, floats(YEAR)), TIME), YEARLY, ONCE),
        (tag("exponential", tag("div", tag("div", L, floats(365)), floats(24)), TIME), YEARLY, ONCE),
        (tag("exponential", L, tag("div", TIME, floats(YEAR))), YEARLY, ONCE),
        (tag("exponential", M, TIME), YEARLY + parameter("M", "hours-1", tag("div", L, floats(YEAR))), ONCE),
        (tag("mul", floats(0.5), L, TIME, floats(1e-9)), parameter("L", "fit", 500), 250e-9 * YEAR),
        (
            tag("exponential", M, TIME),
            parameter("L", "hours-1", 0.2 / YEAR) + parameter("M", "years-1", tag("mul", L, floats(YEAR))),
            ONCE,
        ),
    ],
)
def test_a_parameters_unit_is_applied_once(expression, more, expected):
    assert top_probability(read("m.xml", model(expression=expression, more=more), mission_time=YEAR)) == approx(
        expected
    )


def test_a_bare_number_beside_years_is_taken_as_hours_and_that_is_said():
    warnings = []
    tree = read("m.xml", model(expression=tag("exponential", L, floats(YEAR)), more=YEARLY), warnings)
    assert top_probability(tree) == approx(ONCE) and "no unit stands beside L" in warnings[-1]


@pytest.mark.parametrize(
    ("expression", "more", "cause"),
    [
        (tag("mul", L, floats(0.5)), YEARLY, "rests on L, in years-1"),
        (L, parameter("L", "days", 0.1), "the unit days of L is none of"),
        (tag("exponential", L, TIME), parameter("L", "years", 2), "L is a time in years, and a rate is wanted"),
        (tag("attributes", '<attribute name="unit" value="fit"/>') + floats(0.5), "", "an event has no unit"),
        (tag("periodic-test", floats(1e-5, 0, 0), TIME), "", "interval must be above 0.*in the event a"),
    ],
)
def test_a_unit_that_cannot_be_applied_is_refused_by_name(expression, more, cause):
    with pytest.raises(InputError, match=cause):
        read("m.xml", model(expression=expression, more=more))


def test_event_trees_are_passed_over_with_a_warning_that_names_the_houses_they_set():
    setting = tag("initial-state", tag('set-house-event name="H"', '<constant value="true"/>'))
    more = '<define-initiating-event name="I" event-tree="E"/>' + tag('define-event-tree name="E"', setting)
    warnings = []
    assert read("m.xml", model().replace("<opsa-mef>", "<opsa-mef>" + more), warnings) == read("m.xml", model())
    assert "passed over, with their sequences: E." in warnings[0] and warnings[1].endswith("here: H.")
    with pytest.raises(InputError, match="event trees and no fault tree"):
        read("m.xml", tag("opsa-mef", more))
