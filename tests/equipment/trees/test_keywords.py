import csv
import random

import pytest

from equipment.trees import Event, Tree
from equipment.trees.formats.files import read_model, source_from_paths
from equipment.trees.keywords import KeywordMatcher, group_alike, rule_problem
from tests.conftest import DEMO_MODELS
from tests.reference import REFERENCE, needs_reference

EXCAVATOR = read_model(source_from_paths([DEMO_MODELS / "excavator.json"]))


def matcher(**rules):
    return KeywordMatcher(
        Tree("", events={name: Event(keywords=tuple(text.split(";"))) for name, text in rules.items()})
    )


@pytest.mark.parametrize(
    ("rule", "text"),
    [
        ("hose leak", "LEAKING, hoses!"),
        ("battery", "two batteries"),
        ("tooth", "teeth"),
        ("wire", "wiring"),
        ("hydraulic cylinder", "HYD. CYL"),
        ("hyd", "hydraulics"),
        ("bucket", "bkt"),
        ("centrifugal", "centrif."),
        ("hose", "hsoe"),
        ("valve", "valbe"),
        ("radiator", "raditor"),
        ("extinguisher", "extingisherr"),
        ("a/c", "A.C. down"),
        ("left engine", "L / H eng"),
        ("o-ring", "O ring"),
        ("joystick", "joy stick"),
        ("water pump", "waterpump"),
        ("pump 1", "PUMP#01"),
        ("kühler", "KUHLER undicht"),
        ("насос", "Течь: НАСОС"),
        ("液压泵", "更换液压泵密封"),
        ('"final drive"', "final-drive noisy"),
        ("hose | pipe leak", "leak at pipe"),
        ("hydr*", "hydrostatic"),
        ("pump -fuel", "water pump"),
    ],
)
def test_a_rule_fits_the_ways_that_people_write_it(rule, text):
    assert matcher(event=rule).match(text) == "event"


@pytest.mark.parametrize(
    ("rule", "text"),
    [
        ("hose leak", "hose"),
        ("hose", "housing"),
        ("hose", "house"),
        ("track", "truck"),
        ("start", "smart"),
        ("filter", "fitter"),
        ("fitting", "fit tooth"),
        ("stick", "sticking valve"),
        ("pinion", "pin"),
        ("outlet", "cut out"),
        ("shroud", "SHD7"),
        ("pump 1", "pump 11"),
        ('"final drive"', "drive to final test"),
        ("pump -fuel", "fuel pump"),
        ("pump;-fuel", "fuel pump"),
        ("-fuel", "anything"),
        ("", ""),
    ],
)
def test_a_rule_does_not_fit_what_only_looks_like_it(rule, text):
    assert matcher(event=rule).match(text) is None


def test_the_rule_that_accounts_for_most_words_wins():
    rules = matcher(bucket="bucket", line="grease line", stick="stick", control="joystick")
    assert [rules.match(text) for text in ("grease line by the bucket", "joy stick")] == ["line", "control"]


def test_a_word_as_written_beats_a_guess():
    assert matcher(a="radiator", b="alternator").match("raditor near alternator") == "b"


def test_a_tie_is_left_unassigned_and_both_events_are_told():
    rules = matcher(b="horn", a="light")
    assert rules.match("horn and light") is None
    assert [hit.event for hit in rules.hits("horn and light")] == ["a", "b"]


@pytest.mark.parametrize(("rule", "cause"), [('"final drive', "not closed"), ("*pump", "at the end"), ("?", "no word")])
def test_a_rule_that_cannot_work_is_explained(rule, cause):
    assert cause in rule_problem(rule)


def test_texts_that_say_the_same_are_grouped_largest_first():
    texts = [
        "Wiper blade worn",
        "SIREN NOT WORKING",
        "renew wiper blades",
        "siren not wroking",
        "Siren not working",
        "",
    ]
    assert group_alike(texts) == [("siren not working", [1, 3, 4]), ("wiper blades", [0, 2]), ("", [5])]


def test_every_text_is_in_one_group_whatever_their_order_and_its_phrase_fits_them():
    pick = random.Random(1)
    words = ["horn", "hose", "leak", "seat", "door", "pump", "noisy", "cracked", "fan", "belt", "replace", "2"]
    texts = [" ".join(pick.sample(words, pick.randint(1, 5))) for _ in range(500)]
    groups = group_alike(texts)
    assert sorted(place for group in groups for place in group.members) == list(range(500))
    assert [group.phrase for group in group_alike(texts[::-1])] == [group.phrase for group in groups]
    for phrase, members in groups:
        rule = matcher(event=phrase)
        assert not phrase or all(rule.match(texts[place]) for place in members)


def test_the_excavator_is_ready_for_records_and_says_that_it_is_model_made():
    assert 20 <= len(EXCAVATOR.causes) <= 30
    assert "model-made" in EXCAVATOR.note
    for event in EXCAVATOR.events.values():
        assert event.keywords and event.task and event.task_hours and not event.has_value
        assert not any(map(rule_problem, event.keywords))


@pytest.mark.parametrize(
    ("text", "event"),
    [
        ("Greese line torn off near the bkt", "grease_lines"),
        ("R.H. eng down on power", "engine_right"),
        ("hyd hose burst beside the stick cyl", "hoses"),
        ("2 teeth gone", "teeth"),
        ("operator reports warm air from the air-con", "air_conditioning"),
    ],
)
def test_the_excavators_keywords_assign_model_made_orders(text, event):
    assert KeywordMatcher(EXCAVATOR).match(text) == event


@needs_reference
def test_the_excavators_keywords_assign_nine_in_ten_real_repairs():
    with (REFERENCE / "field" / "Excavator_2015_Raw_ForPDL.csv").open(encoding="latin-1") as file:
        texts = [row["OriginalShorttext"] for row in csv.DictReader(file) if row["PMType"] == "PM01"]
    events = list(map(KeywordMatcher(EXCAVATOR).match, texts))
    assert events.count(None) < len(texts) / 10
    assert set(events) >= set(EXCAVATOR.causes)
