"""The example on the page of concepts: its orders go through the product, and its sums are done again here."""

import math
import re
from datetime import date, datetime

from pytest import approx

from analysis.methods.pipeline import compute
from analysis.methods.snapshot import AssetFacts, RecordFacts, Snapshot
from equipment.trees.formats.json_format import from_document
from tests.processes import ROOT

PAGE = (ROOT / "docs" / "concepts.md").read_text(encoding="utf-8")
KINDS = {"Repair": "failure", "Inspection": "inspection", "Replacement": "replacement", "Service": "other"}
TREE = {"top": "T", "gates": {"T": {"type": "or", "inputs": ["seal"]}}, "events": {"seal": {"warning_hours": 720}}}


def orders():
    rows = re.findall(r"^\| (\d{4}-\d\d-\d\d) \| (\w+) \|[^|]*\|([^|]*)\|([^|]*)\|$", PAGE, re.MULTILINE)
    for number, (day, kind, *amounts) in enumerate(rows):
        cost, hours = (float(text.replace(",", "")) if text.strip() else None for text in amounts)
        yield RecordFacts(number, datetime.fromisoformat(day), KINDS[kind], "seal", None, cost, hours)


def test_the_page_the_product_and_the_sums_agree():
    pump = AssetFacts(1, "P", in_service_from=date(2023, 1, 1), top_cost=1000, down_cost=500, records=list(orders()))
    result, (line,) = compute(Snapshot(datetime(2025, 9, 27), from_document(TREE), assets=[pump]), methods=[])
    assert len(pump.records) == 10

    rate, price, warning = 4.5 / 1000, 2000 + 1000 + 6 * 500, 30
    repeats = result["inspection"]["repeat_repairs"]
    left_in = repeats["of_usual"] * rate * warning + repeats["beyond"] * (1 - rate * warning)
    arrival = rate * (1 - left_in) / (1 - rate * warning)
    gap = 1 / warning - arrival

    def grown(odds, days):
        return arrival / gap + (odds - arrival / gap) * math.exp(-gap * days)

    before = grown(0, 90)
    odds = grown(before / 10, 30)
    chance, fading = odds / (1 + odds), arrival + (1 - left_in) / warning
    failures = -math.expm1(-90 * fading) / fading / warning
    stake, saving = 90 * rate * price, 0.9 * chance * (failures * price - 600)
    assert (line.stake, line.defect_chance, line.loss) == approx((stake, chance, saving), rel=0.002)

    figures = [f"{stake:,.0f}", f"{left_in:.1%}", f"{arrival:.5f}", f"{arrival / gap:.3f}", f"{gap:.4f}"]
    figures += [f"{before:.3f}", f"{odds:.3f}", f"{chance:.1%}", f"{fading:.4f}", f"{failures:.2f}"]
    figures += [f"{failures * price - 600:,.0f}", f"{saving:,.0f}"]
    assert re.findall(r"\*\*([\d.,%]+)\*\*", PAGE) == figures
