"""Every field of an item is stored, covered by the digest, served by the API and exported, or this test says so."""

import csv
import io

from analysis.inspection_list.exports import COLUMNS
from analysis.methods import pipeline
from analysis.methods.decisions.lines import Line
from analysis.runs import digests
from equipment.trees.formats.json_format import from_document
from fta_site.api.runs import ItemSerializer

NOT_EXPORTED = {"rank": "a row has its place in the list as filtered", "asset_id": "the tag stands for it"}
EVENTS = {"a": {"rate": [1e-4, 3e-4], "task": "Look", "safety": True}, "b": {"rate": 1e-5, "hidden": True}}
GATE = {"type": "or", "inputs": ["a", "b"], "comparisons": [["a", "b", 3]]}


def test_every_field_of_an_item_survives_every_path(make_type, analysed, as_role):
    run = analysed(make_type(from_document({"top": "T", "gates": {"T": GATE}, "events": EVENTS}), assets=["A"]))
    line, item = pipeline.compute(run.snapshot).lines[0], run.items.get(rank=1)
    served = ItemSerializer(item).data
    row = next(csv.DictReader(io.StringIO(as_role("manager").get("/inspect/export/csv/").content.decode("utf-8-sig"))))
    titles = {column.source.removeprefix("item."): column.title for column in COLUMNS}
    for name, value in line._asdict().items():
        assert getattr(item, name) == served[name.removesuffix("_id")] == value, name
        assert name in digests.covered(run).item, name
        if name not in NOT_EXPORTED:
            written = row[titles[name]]
            assert float(written) == value if isinstance(value, float) else bool(written) == (value not in (None, ""))
    assert set(digests.covered(run).item) == {*Line._fields, "event_id"}
