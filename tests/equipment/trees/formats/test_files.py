import io
import random
import re
from dataclasses import replace

import pytest
from django.core.management import CommandError, call_command

from equipment.common.errors import InputError
from equipment.trees import Tree, find_problems
from equipment.trees.formats import files
from equipment.trees.formats.files import ModelSource, read_model, source_from_paths, write_model
from tests.conftest import DEMO_MODELS
from tests.equipment.trees.formats.test_openpsa import EVERY_CONSTRUCT
from tests.equipment.trees.samples import SAMPLES, STATIC, chance, gate, random_static_tree, read, round_trip

SUFFIXES = [".json", ".xml", ".csv", ".xlsx"]
NASTY = [
    "",
    "0",
    "-1",
    "1e999",
    "nan",
    "2",
    "T",
    "a",
    "[]",
    "{}",
    "null",
    '"',
    "<",
    "/>",
    ";",
    ",",
    "\n",
    "\0",
    "9" * 400,
]


@pytest.mark.parametrize("suffix", SUFFIXES)
@pytest.mark.parametrize("kind", SAMPLES)
def test_a_round_trip_keeps_every_kind_of_tree(kind, suffix):
    assert round_trip(SAMPLES[kind], suffix) == SAMPLES[kind]


@pytest.mark.parametrize("suffix", SUFFIXES)
def test_a_round_trip_keeps_the_examples(suffix):
    paths = sorted(DEMO_MODELS.glob("*.json"))
    assert len(paths) >= 2
    for path in paths:
        tree = read_model(source_from_paths([path]))
        assert round_trip(tree, suffix) == tree, path.name


@pytest.mark.parametrize("suffix", [".xml", ".csv"])
def test_a_round_trip_keeps_random_trees(suffix):
    for seed in range(30):
        assert round_trip(random_static_tree(seed), suffix) == random_static_tree(seed)


@pytest.mark.parametrize("suffix", [".json", ".xml", ".csv"])
def test_a_deep_and_wide_tree_makes_the_round_trip(suffix):
    events = {f"a rather long name, number {n}": chance(0.001) for n in range(2000)}
    chain = {f"g{n}": gate("or", f"g{n + 1}") for n in range(2000)}
    tree = Tree("g0", {**chain, "g2000": gate("or", events)}, events, name="Large")
    assert round_trip(tree, suffix) == tree


@pytest.mark.parametrize("suffix", SUFFIXES)
def test_a_round_trip_invents_no_mission_time(suffix):
    assert round_trip(replace(STATIC, mission_time=None), suffix).mission_time is None


def mutations(text, count):
    pieces = re.findall(r"[\w.+-]+|.", text, re.DOTALL)
    words = [place for place, piece in enumerate(pieces) if piece[0].isalnum()]
    pick = random.Random(text)
    for _ in range(count):
        changed = list(pieces)
        for _ in range(pick.randint(1, 2)):
            place = pick.choice(words) if pick.random() < 0.8 else pick.randrange(len(pieces))
            changed[place] = pick.choice(NASTY) if pick.random() < 0.5 else pieces[pick.choice(words)]
        lines = "".join(changed).split("\n")
        if pick.random() < 0.2:
            lines[pick.randrange(len(lines))] = pick.choice(lines)
        yield "\n".join(lines)


def refused_or_valid(name, content):
    """Whether it was read. What is read can be stored, and what is not is refused in the file's name."""
    try:
        tree = read(name, content)
    except InputError as error:
        assert str(error).startswith(f"{name}: ")
        return False
    assert find_problems(tree) == []
    assert round_trip(tree, ".json") == tree
    return True


@pytest.mark.parametrize("suffix", [".json", ".xml", ".csv"])
def test_a_damaged_file_is_refused_clearly_or_gives_a_valid_model(suffix):
    texts = [write_model(tree, f"m{suffix}", []).decode() for tree in SAMPLES.values()]
    texts += [EVERY_CONSTRUCT] * (suffix == ".xml")
    outcomes = {refused_or_valid(f"m{suffix}", mutant) for text in texts for mutant in mutations(text, 120)}
    assert outcomes == {True, False}


def test_a_damaged_workbook_is_refused_clearly_or_gives_a_valid_model():
    data, pick = write_model(STATIC, "m.xlsx", []), random.Random(1)
    cuts = [pick.randrange(len(data)) for _ in range(30)]
    assert False in {refused_or_valid("m.xlsx", data[:cut] + b"\xff" + data[cut + 1 :]) for cut in cuts}


def test_the_users_top_and_mission_time_overrule_the_files():
    tree = read("m.json", write_model(STATIC, "m.json", []), top="V", mission_time=5)
    assert (tree.top, tree.mission_time) == ("V", 5)


@pytest.mark.parametrize(
    ("names", "cause"), [(["m.doc"], "ends in one of .json"), (["a.json", "b.json"], "only Open-PSA models")]
)
def test_files_that_make_no_model_are_refused(names, cause):
    with pytest.raises(InputError, match=cause):
        read_model(ModelSource(dict.fromkeys(names, b"{}")))


def test_a_missing_or_oversized_file_is_refused_by_name(tmp_path, monkeypatch):
    with pytest.raises(InputError, match=r"none\.json: No such file"):
        source_from_paths([tmp_path / "none.json"])
    monkeypatch.setattr(files, "MAX_MODEL_BYTES", 10)
    with pytest.raises(InputError, match="larger than the limit"):
        source_from_paths([DEMO_MODELS / "landing-gear.json"])


def test_convert_writes_the_model_and_warns_of_what_the_format_cannot_hold(tmp_path):
    source, target, errors = DEMO_MODELS / "landing-gear.json", tmp_path / "gear.xml", io.StringIO()
    call_command("convert", str(source), str(target), stdout=io.StringIO(), stderr=errors)
    assert read_model(source_from_paths([target])) == read_model(source_from_paths([source]))
    assert "Open-PSA has no intervals" in errors.getvalue()


@pytest.mark.parametrize(
    ("target", "cause"), [("m.pdf", "can be written as"), ("no/m.xml", "No such file"), ("m.json", "being read")]
)
def test_convert_refuses_with_status_2_and_changes_nothing(tmp_path, target, cause):
    original = (DEMO_MODELS / "landing-gear.json").read_bytes()
    (tmp_path / "m.json").write_bytes(original)
    with pytest.raises(CommandError, match=cause) as refusal:
        call_command("convert", str(tmp_path / "m.json"), str(tmp_path / target))
    assert refusal.value.returncode == 2
    assert [path.read_bytes() for path in tmp_path.iterdir()] == [original]
