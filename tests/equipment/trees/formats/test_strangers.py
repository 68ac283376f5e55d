"""What a model's file says outside the columns and keys that are known: in other words, in titles, on other sheets."""

import json
import math

import pytest
from pytest import approx

from equipment.common.errors import InputError
from tests.equipment.trees.formats.test_misread import YEAR, book, event, storm, top
from tests.equipment.trees.samples import read

RATES = "Name,Type,Inputs,Rate\nT,or,a,\na,,,3"
EVENTS = "\nA,,,,0.1\nB,,,,0.2"


@pytest.mark.parametrize(
    ("header", "cells", "rate"),
    [
        ("MTBF (Jahre)", "2", 0.5 / YEAR),
        ("MTBF,Unité", "10,jours", 1 / 240),
        ("Ausfallrate,Einheit", "2,pro Jahr", 2 / YEAR),
        ("Rate (per 10 years)", "2", 0.2 / YEAR),
        ("Rate (per flight hour)", "1e-6", 1e-6),
        (
            "Rate,Failure mode,Effect,Repair date,Log no,Model no,Tested",
            "1e-5,Fails to start,T,2024-01-02,12,X2,yes",
            1e-5,
        ),
        ("Events per year", "2", 2 / YEAR),
        ("MTBF (years)", "every 2", 0.5 / YEAR),
        ("Rate,Page,Class,Importance,Subsystem,Source", "1e-5,7,A,0.3,T,OREDA rates per year converted", 1e-5),
    ],
)
def test_a_rate_is_read_in_other_words(header, cells, rate):
    assert event(header, cells).rate.low == approx(rate)


@pytest.mark.parametrize(
    ("header", "cells"),
    [
        ("MTBF,Dim", "20,a"),
        ("Rate,Exp", "3,E-6"),
        ("Rate,DutyCycle", "1e-5,0.1"),
        ("Rate,CCFGroup", "1e-5,G1"),
        ("Rate,Anzahl", "1e-5,4"),
        ("Rate,Mode %", "1e-5,30"),
        ("Rate,πE", "1e-5,4"),
        ("Rate,Architecture", "1e-5,2oo3"),
        ("Rate,Model", "1e-5,Dormant"),
        ("Rate,Test frequency", "1e-5,monthly"),
        ("Rate,MLDT", "1e-5,100"),
        ("Rate,MTTR (mm:ss)", "1e-5,30:00"),
        ("Rate,MTTR (min)", "1e-5,30:00"),
        ("Reliability", "0.99"),
        ("Rate,Calculated probability", ",0.1"),
        ("Rate", "1.2-6"),
    ],
)
def test_a_column_is_refused_for_what_it_holds_or_for_a_name_in_any_spelling(header, cells):
    with pytest.raises(InputError) as refusal:
        event(header, cells)
    assert header.split(",")[-1] in str(refusal.value)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("Name;Typ;Eingänge;Wahrscheinlichkeit\nT;ODER;A,B;\nA;;;0,1\nB;;;0,2", 0.28),
        ("Name,Type,Input 1,Other input,P\nT,or,A,B," + EVENTS, 0.28),
        ("Name,Type,Inputs,Calculated probability,P\nT,or,A;B,0.3," + EVENTS, 0.28),
        ("Name,Type,Left,Right,P\nT,&,A,B," + EVENTS, 0.02),
        ("Name,Type,Gate inputs,Event inputs,P\nT,≥1,,A;B," + EVENTS, 0.28),
        ("Name,Type,Input,Note,P\nT,Voting (2oo2),A,,\nT,Voting (2oo2),B,," + EVENTS, 0.28),
        ("Name,Type,Parent 1,Parent 2,P\nT,and,0,,\nG,or,T,,\nH,or,T,,\nA,,G,H,0.1\nB,,G,,0.2\nC,,H,,0.3", 0.154),
        (
            "Unit A, 5 year review. Mission time: 2 years\n\nName,Type,Inputs,Rate\nT,or,a,\na,,,1e-4",
            1 - math.exp(-0.876),
        ),
        ("Rates in FIT\n\nName,Type,Inputs,Rate (FIT)\nT,or,a,\na,,,1e5", 1 - math.exp(-0.876)),
    ],
)
def test_other_layouts_give_the_right_answer(text, expected):
    assert top(read("m.csv", text, mission_time=YEAR)) == approx(expected)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (f"All rates in failures per million hours\n\n{RATES}", 'says "rates in failures per million hours"'),
        (f"Unit:,FIT\n\n{RATES}", 'says "Unit: FIT"'),
        (f"Times in years\n\n{RATES}", 'says "Times in years"'),
        (f"{RATES}\n\nNote: rates are per year", 'says "rates are per year"'),
        ("Name,Type,Inputs,MTBF,Comment\nT,or,a,,\na,,,20,MTBF in years", 'says "MTBF in years"'),
        ("Name,Type,Inputs,MTBF,Unit\nT,or,a;b,,\na,,,20,years\nb,,,30,", "row 4, column Unit: it is empty"),
        ("Name,Type,Inputs,Condition,P\nT,or,A,B," + EVENTS, "T: it has a condition"),
        ("Name,Type,Parent,Same as,P\nT,and,,,\nA,,T,,0.1\nB,,T,A,0.1", '"Same as" could change the answer'),
    ],
)
def test_a_unit_or_a_link_that_is_stated_in_passing_is_not_passed_over(text, cause):
    with pytest.raises(InputError, match=cause):
        read("m.csv", text)


@pytest.mark.parametrize(
    ("sheet", "cause"),
    [("Setting,Value\nRate unit,FPMH", 'says "unit FPMH"'), ("Group,CCF members\nG,a", "the sheet More could")],
)
def test_a_sheet_that_bears_on_the_model_is_not_left_out(sheet, cause):
    with pytest.raises(InputError, match=cause):
        read("m.xlsx", book(Tree=RATES, More=sheet))


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("Name,Type,Inputs\nT,or,H\nH,house,", "no State, and were taken as false: H"),
        ("Name,Type,Inputs,Rate,Mission time\nT,or,a;b,,\na,,,1e-4,24\nb,,,1e-4,", "beside a, and holds for every"),
    ],
)
def test_what_was_assumed_is_said(text, said):
    read("m.csv", text, warnings := [])
    assert said in " ".join(warnings)


@pytest.mark.parametrize(
    "extra", [{"quantity": 4}, {"beta": 0.1}, {"mttr": "8 h"}, {"repair_days": 2}, {"per": "year"}]
)
def test_a_key_that_could_change_the_answer_is_refused_in_either_json(extra):
    for text in (json.dumps({"top": "a", "events": {"a": {"rate": 0.1, **extra}}}), storm(extra)):
        with pytest.raises(InputError, match=next(iter(extra))):
            read("m.json", text)


def test_a_key_that_changes_nothing_is_passed_over():
    read("m.json", json.dumps({"top": "a", "events": {"a": {"rate": 0.1, "quantity": 1, "page": 7}}}), warnings := [])
    assert len(warnings) == 2
