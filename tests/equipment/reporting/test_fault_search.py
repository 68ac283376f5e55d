"""The searches and the faults that they should put first are model-made."""

import pytest

from equipment.reporting.fault_words import fault_words
from equipment.trees.formats.json_format import from_document
from tests.browser import PHONE

SEARCHES = {
    "landing-gear": {
        "leaking": "leaks",
        "hose": "Hydraulic line leaks",
        "o-ring": "Sealing ring",
        "O ring perished": "Sealing ring aged and cracked",
        "the hose is dripping": "Hydraulic line leaks",
        "rod jammed": "Piston rod seized",
        "rusty seals": "Sealing ring corroded",
        "relief valve": "Safety valve failed",
        "acumulator": "Accumulator broken",
        "sol": "Electromagnetic switch failed",
    },
    "hydraulic-system": {"filter blocked": "Oil filter clogged", "overheating": "Oil temperature too high"},
    "excavator": {"aircon": "Cab air conditioning", "burst hose": "Hydraulic hose", "lost a tooth": "Bucket tooth"},
}


def test_a_word_that_a_keyword_rule_bars_does_not_lead_to_its_fault():
    events = {"P": {"label": "Pump", "keywords": ['impeller -fuel -"water tank"']}}
    words = fault_words(
        from_document({"top": "T", "gates": {"T": {"type": "or", "inputs": ["P"]}}, "events": events}), "P"
    )
    assert words["pump"] > words["impeller"]
    assert not {"fuel", "water", "tank"} & set(words)


@pytest.mark.slow
def test_everyday_words_put_the_right_fault_first(visit, make_type):
    page, missed = visit("technician", PHONE), []
    for model, searches in SEARCHES.items():
        page.goto(f"/report/{make_type(model).assets.first().pk}/")
        shown = page.locator("[data-words]:visible")
        every = shown.count()
        for typed, wanted in searches.items():
            page.get_by_role("searchbox", name="Find the fault").fill(typed)
            if wanted not in shown.first.inner_text() or shown.count() == every:
                missed.append((typed, shown.all_inner_texts()[:3]))
    assert missed == []
    page.get_by_role("searchbox", name="Find the fault").fill("zzz")
    assert "Nothing matches" in page.inner_text("[data-matches]") and shown.count() == every
