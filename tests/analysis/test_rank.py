import json
import os
import subprocess
import sys
from dataclasses import replace
from datetime import date, timedelta
from io import StringIO

import pytest
from django.core.management import CommandError, call_command

from analysis.methods import from_orders
from analysis.runs.snapshots import take_snapshot
from equipment.trees.formats.json_format import from_document
from tests.equipment.trees.test_assignment import confirmed

START = date(2024, 1, 1)


@pytest.fixture
def orders(tmp_path):
    """P1's seal fails every month and is dear, and its last repair is ten weeks old. All else is rare."""
    rows = [(30 * month, "P1", "Seal leaking", "PM01", 4000) for month in range(12)]
    rows += [(0, "P2", "Service", "PM02", 50), (100, "P2", "Noisy bearing", "PM01", 200)]
    rows += [(200, "P2", "Replace seal", "PM01", 4000), (400, "P2", "Replace horn", "PM01", 20)]
    lines = [",".join(map(str, [START + timedelta(day), *rest])) for day, *rest in rows]
    path = tmp_path / "orders.csv"
    path.write_text("\n".join(["Date,Asset,Description,Order type,Cost", *lines]))
    return path


def text(*arguments):
    out = StringIO()
    call_command("rank", *map(str, arguments), stdout=out)
    return out.getvalue()


def rank(*arguments):
    return json.loads(text(*arguments, "--json"))


def test_the_frequent_dear_fault_comes_first_with_no_database(orders, tmp_path):
    command = [sys.executable, "manage.py", "rank", orders, "--failures", "PM01", "--json"]
    done = subprocess.run(
        command, capture_output=True, check=True, env=os.environ | {"WEAKLINK_DATA": tmp_path / "site"}
    )
    ranked = json.loads(done.stdout)
    first = ranked["items"][0]
    assert (ranked["format"], ranked["as_of"]) == ("weaklink-list/1", "2025-02-04")
    assert (first["asset"], first["label"]) == ("P1", "Seal") and 0 < first["saving"] < first["stake"]
    assert 6_000 < first["stake"] < 16_000  # about three failures in 90 days, at 4,000 each
    assert [each["row"] for each in ranked["assignments"]] == [*range(2, 14), 15, 16, 17]
    assert not (tmp_path / "site").exists()


def test_the_text_names_the_first_item_and_warns_of_what_was_assumed(orders):
    lines = text(orders).splitlines()
    assert next(line for line in lines if line.startswith("1 ")).split()[:3] == ["1", "P1", "Seal"]
    assert any(line.startswith("Assumed: ") for line in lines)
    assert any("Give --failures" in line for line in lines) and any("only OR gates" in line for line in lines)


def test_a_saved_model_gives_the_same_list(orders, tmp_path):
    drafted = rank(orders, "--save-model", tmp_path / "tree.json")
    assert rank(orders, "--model", tmp_path / "tree.json")["items"] == drafted["items"]


def test_nothing_after_the_day_of_the_list_is_drafted_from_or_counted(orders, tmp_path):
    early = tmp_path / "early.csv"
    early.write_text("\n".join(line for line in orders.read_text().splitlines() if not "2024-07" < line < "3"))
    whole, cut = (rank(file, "--as-of", "2024-06-30") for file in (orders, early))
    assert (whole["items"], whole["model"]) == (cut["items"], cut["model"])
    assert "Orders after 2024-06-30 are not counted: 7." in whole["warnings"]


def test_rows_with_no_code_are_learned_from_those_with_one(tmp_path):
    rows = [*confirmed(80), ("Kugelager laut", "")]
    lines = [f"{START + timedelta(day)},{text},{code}" for day, (text, code, *_) in enumerate(rows)]
    (tmp_path / "coded.csv").write_text("\n".join(["Date,Description,Failure code", *lines]))
    *coded, last = rank(tmp_path / "coded.csv")["assignments"]
    assert {each["by"] for each in coded} == {"code"}
    assert last == {"row": 82, "event": "X2", "by": "learned", "suggested": "X2"}


def test_it_analyses_as_a_new_type_on_the_site_would(orders, make_type):
    tree = from_document(rank(orders)["model"])
    on_site = take_snapshot(make_type(replace(tree, name="Pump")).pk).snapshot
    assert from_orders._snapshot(tree, [], START).settings == on_site.settings


def test_what_cannot_be_ranked_is_refused_with_the_reason(orders, tmp_path):
    (tmp_path / "mute.csv").write_text("Date,Asset\n2024-01-01,P1\n2024-02-01,P1")
    for arguments, cause in [
        ([tmp_path / "mute.csv"], "A list needs a column of failure codes"),
        ([orders, "--as-of", "2020-01-01"], "2020-01-01 or earlier"),
        ([orders, "--save-model", orders], "a file being read"),
    ]:
        with pytest.raises(CommandError, match=cause):
            text(*arguments)
