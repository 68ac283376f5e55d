import math
from itertools import product

import pytest

from analysis.methods.analyze import analyze
from equipment.common.errors import InputError
from equipment.trees import Quantity, Weibull
from equipment.trees.formats.files import ModelSource, read_model, source_from_paths, write_model
from equipment.trees.formats.openpsa import xml_file
from tests.equipment.trees.samples import DYNAMIC, FUZZY, STATIC, read

TIME = "<system-mission-time/>"
A, B, C = (f'<event name="{name}"/>' for name in "abc")
CHANCES = {"a": 0.1, "b": 0.2, "c": 0.4}


def floats(*numbers):
    return "".join(f'<float value="{number}"/>' for number in numbers)


def tag(name, *children):
    return f"<{name}>{''.join(children)}</{name.split()[0]}>"


def model(formula=A, expression=None, more=""):
    expressions = {name: floats(number) for name, number in CHANCES.items()} | ({"a": expression} if expression else {})
    events = [tag(f'define-basic-event name="{name}"', body) for name, body in expressions.items()]
    tree = tag('define-fault-tree name="F"', "\n", tag('define-gate name="T"', formula), "\n", *events, "\n", more)
    return tag("opsa-mef", "\n", tree)


def group(kind, *factors, members="xyz"):
    return tag(
        f'define-CCF-group name="G" model="{kind}"',
        tag("members", *(f'<basic-event name="{member}"/>' for member in members)),
        tag("distribution", floats(0.1)),
        tag("factors", *(tag("factor", floats(factor)) for factor in factors)),
    )


def top_probability(tree):
    return analyze(tree, ["probability"])["top"]["probability"][0]


PARAMETER = tag('define-parameter name="p"', tag("lognormal-deviate", floats(1e-4, 3, 0.95)))
EVERY_CONSTRUCT = model(
    tag(
        "or",
        tag('cardinality min="1" max="2"', A, B, C),
        tag("imply", '<event name="x"/>', '<constant value="false"/>'),
    ),
    tag(
        "mean",
        tag("exponential", '<parameter name="p"/>', TIME),
        tag("Weibull", floats(9e4, 2, 5), TIME),
        tag("GLM", floats(0.1, 1e-4, 0.1), TIME),
        tag("periodic-test", floats(1e-5, 2e-5, 0.02, 720, 360, 0.001, 4, 1, 0.9, 0.002), TIME),
        tag("switch", tag("case", tag("lt", TIME, floats(5)), floats(1)), tag("pow", floats(0.5, 2))),
        tag("histogram", floats(0), tag("bin", floats(0.1, 1))),
    ),
    PARAMETER + tag('define-component name="K" role="public"', group("MGL", 0.2, 0.1)),
).replace("><", ">\n<")


@pytest.mark.parametrize(
    ("formula", "fails"),
    [
        (tag("or", tag("and", A, tag("not", B)), tag("nor", A, C)), lambda a, b, c: (a and not b) or not (a or c)),
        (tag("xor", A, B, C), lambda a, b, c: (a + b + c) % 2),
        (tag("iff", A, B), lambda a, b, c: a == b),
        (tag("imply", A, B), lambda a, b, c: b or not a),
        (tag('cardinality min="1" max="2"', A, B, C), lambda a, b, c: 1 <= a + b + c <= 2),
        (tag('cardinality min="0" max="1"', A, B, C), lambda a, b, c: a + b + c <= 1),
        (tag('atleast min="2"', A, tag("not", B), C), lambda a, b, c: a + (not b) + c >= 2),
        (tag("and", A, '<constant value="true"/>'), lambda a, b, c: a),
        (B, lambda a, b, c: b),
    ],
)
def test_a_formula_has_the_probability_of_its_truth_table(formula, fails):
    expected = sum(
        math.prod(p if failed else 1 - p for p, failed in zip(CHANCES.values(), states, strict=True))
        for states in product((0, 1), repeat=3)
        if fails(*states)
    )
    assert top_probability(read("m.xml", model(formula))) == pytest.approx(expected)


def test_depth_costs_no_recursion():
    formula = "<and>" * 3000 + A + "</and>" * 3000
    expression = "<abs>" * 3000 + '<parameter name="p0"/>' + "</abs>" * 3000
    chain = "".join(tag(f'define-parameter name="p{n}"', f'<parameter name="p{n + 1}"/>') for n in range(3000))
    tree = read("m.xml", model(formula, expression, chain + tag('define-parameter name="p3000"', floats(0.25))))
    assert (len(tree.gates), tree.events["a"].probability.low) == (3000, 0.25)


def test_lives_over_the_mission_stay_lives_so_that_they_follow_the_time():
    exponential = read("m.xml", model(expression=tag("exponential", floats(1e-4), TIME)))
    weibull = read("m.xml", model(expression=tag("Weibull", floats(900, 2, 5), TIME)))
    assert exponential.events["a"].rate == Quantity.point(1e-4)
    assert weibull.events["a"].weibull == Weibull(Quantity.point(2), Quantity.point(900), 5)


def test_any_other_function_of_time_is_worked_out_at_the_mission_time_and_says_so():
    text, warnings = model(expression=tag("exponential", floats(1e-3), tag("div", TIME, floats(2)))), []
    assert read("m.xml", text, warnings, mission_time=100).events["a"].probability.low == -math.expm1(-0.05)
    assert warnings == [
        "The probability of a was worked out for a mission of 100 hours, and stays the same at any other time."
    ]


def test_a_model_that_needs_a_mission_time_and_has_none_takes_a_year_and_says_so():
    warnings = []
    assert read("m.xml", model(expression=tag("exponential", floats(1e-4), TIME)), warnings).mission_time == 8760
    assert "states no mission time" in warnings[0]
    assert read("m.xml", model()).mission_time is None


def test_a_branch_that_is_not_taken_is_not_worked_out():
    guarded = tag("ite", '<bool value="false"/>', tag("div", floats(1, 0)), floats(0.3))
    assert read("m.xml", model(expression=guarded)).events["a"].probability.low == 0.3


@pytest.mark.parametrize(
    "written", [group("beta-factor", 0.2), group("MGL", 0.2, 0.1), group("alpha-factor", 0.7, 0.3)]
)
def test_the_joint_failures_of_a_member_add_up_to_its_probability(written):
    tree = read("m.xml", model('<basic-event name="x"/>', more=written))
    assert sum(tree.events[name].probability.low for name in tree.inputs("x")) == pytest.approx(0.1)


def test_of_several_tops_the_first_is_taken_and_the_others_are_named():
    text, warnings = model(more=tag('define-gate name="U"', B)), []
    assert read("m.xml", text, warnings).top == "T"
    assert warnings == ["The model has 2 top gates. T was taken, and not U."]
    assert top_probability(read("m.xml", text, top="U")) == pytest.approx(0.2)


def test_a_private_name_hides_a_public_one_only_inside_its_component():
    inner = tag('define-gate name="g"', A) + tag('define-basic-event name="a"', floats(0.5))
    text = model(tag("and", A, '<gate name="K.g"/>'), more=tag('define-component name="K" role="private"', inner))
    assert top_probability(read("m.xml", text)) == pytest.approx(0.1 * 0.5)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (model(more='<define-alignment name="E"/>'), "line 5: <define-alignment> is not supported"),
        (model(more='<define-substitution name="S"/>'), "<define-substitution> is not supported"),
        (model(tag("pand", A, B)), "line 3: <pand> is not supported in a formula"),
        (model(expression='<extern-function name="f"/>'), "line 4: <extern-function> is not supported"),
        (model('<gate name="z"/>'), "the gate z is not defined"),
        (model('<gate name="a"/>'), "a is used as a gate, but line 4 defines a basic-event"),
        (model('<gate name="T"/>'), "T: it is its own cause"),
        (model(A + B), "T needs one formula"),
        (model(tag('atleast min="3"', A, B)), "min is 3"),
        (model(more='<define-house-event name="a"/>'), "line 5: a is defined twice; the first is at line 4"),
        (model(expression=floats("0,1")), '"0,1" is not a number'),
        (model(expression="0.1"), 'the text "0.1" has no meaning'),
        (model(expression=floats(2)), "a: the probability 2 is outside"),
        (model(expression=tag("div", floats(1, 0))), "<div> of 1, 0 has no value"),
        (model(expression=tag("exponential", floats(1))), "<exponential> takes 2 arguments"),
        (model(expression=tag("lognormal-deviate", floats(0.003, 3))), "needs their level too"),
        (model(A, '<parameter name="p"/>', tag('define-parameter name="p"', '<parameter name="p"/>')), "of itself"),
        (model(more=group("other", 0.1)), 'the model "other" is not supported'),
        (model(more=group("MGL", 0.1, 0.1, 0.1)), "must be from 2 to 3, not 4"),
        (model(more=group("MGL", *[0.1] * 19, members="defghijklmnopqrstuvw")), "more than 5,000 ways"),
        (model(more='<define-component name="K">' * 60 + "</define-component>" * 60), "at most 50 deep"),
        (model()[:-5], "line 5: not valid XML"),
        ('<!DOCTYPE opsa-mef [<!ENTITY e "x">]>' + model(), "entities are not supported"),
        (('<!DOCTYPE opsa-mef [<!ENTITY e "x">]>' + model()).replace("", "\0")[1:], "entities are not supported"),
        ('<!DOCTYPE opsa-mef SYSTEM "a.dtd">' + model(more="&e;"), "line 5: the entity &e; is not defined"),
        (model(more="<!-- <a>\n<b> -->\n" + tag("label", "one\n", "<b/>")), "line 8: a <label> holds only text"),
        (model(tag("or", A, "and", B)), 'line 3: the text "and" has no meaning inside <or>'),
        (model(tag("or", tag('basic-event name="a"', B))), "<basic-event> takes 0 arguments"),
        (model(tag("or", '<parameter name="p"/>'), more=PARAMETER), "<parameter> is not supported in a formula"),
        ('<?xml version="1.0"?><?xml version="1.0" encoding="shift_jis"?>' + model(), "line 1: not valid XML"),
        ("<html/>", "starts with <opsa-mef>"),
        ("<opsa-mef/>", "no gate"),
    ],
    ids=lambda text: text[-30:],
)
def test_a_refusal_names_the_place_and_the_cause(text, cause):
    with pytest.raises(InputError, match=f"^m.xml: .*{cause}"):
        read("m.xml", text)


def test_the_limit_on_elements_counts_neither_end_tags_nor_comments(monkeypatch):
    monkeypatch.setattr(xml_file, "MAX_ELEMENTS", 10)
    assert read("m.xml", model(more="<!-- <a/> -->")).top == "T"
    with pytest.raises(InputError, match="line 5: a file may have at most 10 elements"):
        read("m.xml", model(more='<define-house-event name="h"/>'))


@pytest.mark.parametrize(
    ("declared", "saved"), [("UTF-8", "utf-8-sig"), ("UTF-8", "utf-16"), ("UTF-16", "utf-8"), ("koi8-r", "koi8-r")]
)
def test_a_file_reads_alike_however_it_was_saved(declared, saved):
    text = f'\n<?xml version="1.0" encoding="{declared}"?>\r\n' + model("<label> Насос\n стоит </label>" + A)
    assert read("m.xml", text.encode(saved)).label("T") == "Насос стоит"


def including(href):
    include = f'<xi:include xmlns:xi="http://www.w3.org/2001/XInclude" href="{href}"/>'
    return model('<basic-event name="d"/>', more=include)


DATA = tag("opsa-mef", tag("model-data", tag('define-basic-event name="d"', floats(0.7))))


@pytest.mark.parametrize("href", ["data.xml", "./parts/data.xml"])
def test_an_upload_includes_its_own_files_once(href):
    tree = read_model(ModelSource({"m.xml": including(href).encode(), "data.xml": DATA.encode()}))
    assert top_probability(tree) == pytest.approx(0.7)


def test_includes_are_relative_to_the_including_file_and_may_be_circular(tmp_path):
    (tmp_path / "parts").mkdir()
    (tmp_path / "m.xml").write_text(including("parts/first.xml"))
    (tmp_path / "parts/first.xml").write_text(tag("opsa-mef", '<include file="data.xml"/><include file="first.xml"/>'))
    (tmp_path / "parts/data.xml").write_text(DATA)
    assert top_probability(read_model(source_from_paths([tmp_path / "m.xml"]))) == pytest.approx(0.7)


@pytest.mark.parametrize("href", ["../data.xml", "{outside}", "file://{outside}", "link.xml", "missing.xml"])
def test_an_include_reaches_only_files_beside_the_model(tmp_path, href):
    outside, folder = tmp_path / "data.xml", tmp_path / "model"
    outside.write_text(DATA)
    folder.mkdir()
    (folder / "link.xml").symlink_to(outside)
    (folder / "m.xml").write_text(including(href.format(outside=outside)))
    with pytest.raises(InputError, match="is not beside the model"):
        read_model(source_from_paths([folder / "m.xml"]))


def test_a_fault_in_a_second_file_names_that_file():
    files = {"m.xml": model().encode(), "data.xml": DATA.replace("0.7", "x").encode()}
    with pytest.raises(InputError, match=r"data\.xml, line 1: "):
        read_model(ModelSource(files))


def test_an_edit_made_in_another_tool_overrules_the_attributes():
    text, warnings = write_model(STATIC, "m.xml", []).decode(), []
    edited = text.replace('<float value="0.02"/>', '<float value="0.5"/>').replace("or>", "and>")
    tree = read("m.xml", edited.replace("xand>", "xor>"), warnings)
    assert (tree.events["a"].probability, tree.events["a"].id) == (Quantity.point(0.5), "e1")
    assert (tree.gates["T"].type, tree.gates["T"].id) == ("and", "g1")
    assert {warning.split(":")[0] for warning in warnings} == {"T", "a", "b"}


@pytest.mark.parametrize(
    ("tree", "losses"),
    [
        (STATIC, ["no intervals", "no comparisons", "need a value for unknown yet", "007 as n_007", "no mission time"]),
        (DYNAMIC, ["no dynamic gates"]),
        (FUZZY, ["no T-S gates", "no degrees"]),
    ],
)
def test_the_writer_warns_of_what_other_tools_will_not_see(tree, losses):
    warnings = []
    write_model(tree, "m.xml", warnings)
    assert [loss for loss in losses if loss not in " ".join(warnings)] == []
