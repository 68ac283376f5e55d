"""What holds for every endpoint."""

import json
import re

import pytest
from django.db import connection, transaction
from django.test.utils import CaptureQueriesContext
from django.urls import resolve
from drf_spectacular.drainage import GENERATOR_STATS
from drf_spectacular.generators import SchemaGenerator
from drf_spectacular.validation import validate_schema
from jsonschema import Draft4Validator, FormatChecker

from fta_site.api.urls import RESOURCES, version_1
from tests.fta_site.api.plant import MODEL, ORDERS

ALL = {"technician", "engineer", "manager", "administrator"}
PLAN, ENGINEER, MANAGE = ALL - {"technician"}, {"engineer", "administrator"}, {"manager", "administrator"}
OPEN = {"schema", "docs"}
WHY = {"reason": "Checked"}


def table(p):
    """Method, path, who may, the status that they get, and a body."""
    record = {"asset": p.asset, "at": "2025-04-01T08:00"}
    expert = {"name": "D", "position": "Mechanic or technician", "years": 3, "education": "School"}
    model_file = ("pump.json", json.dumps(model := MODEL | {"mission_time": 12}).encode())
    ruling = {"event": p.event, "asset": p.asset, "decision": "inspect", "weeks": 4, **WHY}
    readable = {
        **{"types": (p.type, PLAN), "trees": (p.tree, PLAN), "events": (p.event, ALL), "assets": (p.asset, ALL)},
        **{"readings": (p.reading, ALL), "records": (p.record, ALL), "imports": (p.draft, ENGINEER)},
        **{"experts": (p.expert, ENGINEER), "expert-classes": (p.expert_class, ENGINEER)},
        **{"surveys": (p.survey, ENGINEER), "questions": (p.question, ENGINEER), "answers": (p.answer, ENGINEER)},
        **{"invitations": (p.invitation, ENGINEER), "runs": (p.run, PLAN), "plans": (p.plan, PLAN)},
        **{"schedules": (p.schedule, PLAN), "scheduled-tasks": (p.scheduled, PLAN)},
        **{"plan-items": (p.plan_item, PLAN), "inspections": (p.inspection, ALL)},
    }
    return [
        *(("GET", f"{name}/{tail}", who, 200, None) for name, (pk, who) in readable.items() for tail in ("", f"{pk}/")),
        ("GET", "", ALL, 200, None),
        ("GET", "status/", {"administrator"}, 200, None),
        ("POST", "types/", ENGINEER, 201, {"name": "Crane"}),
        ("PATCH", f"types/{p.type}/", ENGINEER, 200, {"top_cost": 5}),
        ("POST", "trees/", ENGINEER, 201, {"type": p.type, "model": model}),
        ("POST", "trees/upload/", ENGINEER, 201, {"type": p.type, "files": model_file}),
        ("GET", f"trees/{p.tree}/export/json/", PLAN, 200, None),
        ("POST", f"trees/{p.tree}/diagnosis/", ENGINEER, 200, {"observed": dict.fromkeys(MODEL["events"], 0.3)}),
        ("POST", "assets/", ENGINEER, 201, {"type": p.type, "tag": "P-3"}),
        ("PATCH", f"assets/{p.asset}/", ENGINEER, 200, {"location": "South"}),
        ("POST", "readings/", ALL, 201, record | {"hours": 200}),
        ("DELETE", f"readings/{p.reading}/", ENGINEER, 204, None),
        ("POST", "records/", ALL, 201, record),
        ("POST", "records/bulk/", ALL, 201, [record]),
        # The technician entered this record.
        ("PATCH", f"records/{p.record}/", ALL - {"manager"}, 200, {"cost": 5, **WHY}),
        ("POST", f"records/{p.record}/withdraw/", ALL - {"manager"}, 200, WHY),
        ("POST", f"records/{p.record}/restore/", ALL - {"manager"}, 200, WHY),
        ("POST", f"records/{p.record}/repair/", ALL, 200, {"note": "New seal"}),
        ("POST", f"records/{p.record}/assign/", PLAN, 200, {"to": "engineer"}),
        ("POST", "imports/", ENGINEER, 201, {"type": p.type, "file": ("orders.csv", ORDERS)}),
        ("DELETE", f"imports/{p.draft}/", ENGINEER, 204, None),
        ("POST", f"imports/{p.draft}/choices/", ENGINEER, 200, {"keep_repeats": False}),
        ("POST", f"imports/{p.draft}/commit/", ENGINEER, 202, None),
        ("POST", f"imports/{p.committing}/cancel/", ENGINEER, 200, None),
        ("POST", f"imports/{p.stored}/undo/", ENGINEER, 200, None),
        ("GET", f"imports/{p.stored}/rejected/", ENGINEER, 200, None),
        ("POST", "experts/", ENGINEER, 201, expert),
        ("PATCH", f"experts/{p.expert}/", ENGINEER, 200, {"years": 10}),
        ("POST", "surveys/", ENGINEER, 201, {"type": p.type}),
        *(("POST", f"surveys/{p.survey}/{act}/", ENGINEER, 200, None) for act in ("close", "reopen", "next-round")),
        ("GET", f"surveys/{p.survey}/results/", PLAN, 200, None),
        ("POST", "invitations/", ENGINEER, 201, {"survey": p.survey, "expert": p.expert}),
        ("PATCH", f"invitations/{p.invitation}/", ENGINEER, 200, {"counted": False}),
        *(("POST", f"invitations/{p.invitation}/{act}/", ENGINEER, 200, None) for act in ("send", "revoke", "renew")),
        ("POST", "answers/", ENGINEER, 201, {"invitation": p.invitation, "question": p.question, "unknown": True}),
        ("POST", "runs/", PLAN, 202, {"type": p.type}),
        ("POST", f"runs/{p.queued}/cancel/", PLAN, 200, None),
        *(("GET", f"runs/{p.run}/{part}/", PLAN, 200, None) for part in ("result", "snapshot", "items")),
        ("GET", "inspection-list/", PLAN, 200, None),
        ("POST", "plans/", MANAGE, 202, {"title": "Week 1", "hours": 2}),
        ("PATCH", f"plans/{p.plan}/", MANAGE, 202, {"hours": 1}),
        ("DELETE", f"plans/{p.plan}/", MANAGE, 204, None),
        ("POST", f"plans/{p.plan}/decide/", MANAGE, 202, {"items": [p.item], "decision": "added", **WHY}),
        ("POST", f"plans/{p.plan}/approve/", MANAGE, 200, None),
        ("POST", f"plans/{p.choosing}/cancel/", MANAGE, 200, None),
        ("POST", "schedules/", MANAGE, 202, {"title": "Rounds", "hours": 2, "types": [p.type]}),
        ("PATCH", f"schedules/{p.schedule}/", MANAGE, 202, {"hours": 1}),
        ("DELETE", f"schedules/{p.schedule}/", MANAGE, 204, None),
        *(("GET", f"schedules/{p.schedule}/{part}/", PLAN, 200, None) for part in ("summary", "export/csv")),
        ("POST", f"schedules/{p.schedule}/decide/", MANAGE, 202, ruling),
        ("POST", f"schedules/{p.schedule}/approve/", MANAGE, 200, None),
        ("POST", f"schedules/{p.drawing_up}/cancel/", MANAGE, 200, None),
        ("POST", f"schedules/{p.in_force}/assign/", MANAGE, 200, {"to": "technician"}),
        ("POST", f"schedules/{p.in_force}/end/", MANAGE, 200, None),
        ("POST", f"inspections/{p.inspection}/assign/", MANAGE, 200, {"to": "engineer", "due": "2030-01-01"}),
        ("POST", f"inspections/{p.inspection}/close/", ALL, 200, {"outcome": "good"}),
    ]


def tried(caller, method, path, body):
    """The response, with whatever it stored taken back."""
    with transaction.atomic():
        response = caller.send(method, path, body)
        transaction.set_rollback(True)
    return response


def test_every_endpoint_is_listed_here_and_admits_exactly_its_roles(api, plant, settings):
    settings.EMAIL_ENABLED = True
    rows, callers = table(plant), {role: api(role) for role in (None, *ALL)}
    routes = {
        (method.upper(), route.name)
        for route in version_1
        if route.name not in OPEN
        for method in set(route.callback.actions) - {"head"}
    }
    assert {(method, resolve(f"/api/v1/{path}").url_name) for method, path, *_ in rows} == routes
    wrong = []
    for method, path, who, status, body in rows:
        for role, caller in callers.items():
            response = tried(caller, method, path, body)
            if response.status_code != (status if role in who else 403 if role else 401):
                wrong.append((method, path, role, response.status_code, response.content[:200]))
            if role not in who or not path.startswith("invitations/"):
                assert b"/answer/" not in response.content
    assert wrong == []


def with_nulls(schema):
    """OpenAPI 3.0's `nullable`, as JSON Schema says it."""
    return {"anyOf": [schema, {"type": "null"}]} if schema.get("nullable") is True else schema


def test_every_answer_is_as_the_schema_describes_it(api, plant, settings):
    settings.EMAIL_ENABLED = True
    caller = api("administrator")
    schema, wrong = json.loads(caller.send("GET", "schema/").content, object_hook=with_nulls), []
    for method, path, _, status, body in table(plant):
        template = "/api/v1/" + re.sub("json|csv", "{extension}", re.sub(r"\d+", "{id}", path))
        described = schema["paths"][template][method.lower()]["responses"][str(status)]
        if shape := described.get("content", {}).get("application/json"):
            judge = Draft4Validator(
                shape["schema"] | {"components": schema["components"]}, format_checker=FormatChecker()
            )
            errors = judge.iter_errors(tried(caller, method, path, body).json())
            wrong += [(method, path, error.json_path, error.message) for error in errors]
    assert wrong == []


def test_no_value_in_any_field_gives_a_server_error(api, plant):
    """The client raises where the server fails."""
    caller, statuses = api("administrator"), set()
    for method, path, _, _, body in table(plant):
        if isinstance(body, dict) and not {"file", "files"} & set(body):
            for odd in (10**30, -(2**63) - 1, 1e308, "nan", "", None, True, [[]], {"a": {}}, "0001-01-01T00:00"):
                statuses |= {tried(caller, method, path, body | {field: odd}).status_code for field in body}
                statuses.add(tried(caller, method, path, odd).status_code)
    assert 400 in statuses and max(statuses) < 500


def test_every_list_is_paged_filtered_and_makes_no_more_queries_for_a_longer_page(api, plant):
    caller = api("administrator")
    caller.post("runs/", {"type": plant.type}, 202)
    for path in [*(f"{name}/" for name in RESOURCES), f"runs/{plant.run}/items/"]:
        counts = []
        for size in (1, 100):
            with CaptureQueriesContext(connection) as queries:
                page = caller.get(f"{path}?page_size={size}")
            counts.append(len(queries))
            assert page["count"] > 1 and len(page["results"]) == min(size, page["count"]), path
        assert counts[0] == counts[1], path
        first, second = page["results"][:2]
        assert caller.get(caller.get(f"{path}?page_size=1")["next"])["results"] == [second] != [first]
        assert "no such filter" in caller.get(f"{path}?tpye=1", 400)["tpye"][0]


def test_no_value_of_any_filter_gives_a_server_error(api, plant):
    caller, tries = api("administrator"), 0
    for path, methods in caller.get("schema/")["paths"].items():
        address = path.removeprefix("/api/v1/").replace("{id}", str(plant.run))
        for parameter in methods.get("get", {}).get("parameters", []):
            for odd in ("9" * 30, "-1e400", "0001-01-01", "9999-12-31") if parameter["in"] == "query" else ():
                response, tries = caller.send("GET", f"{address}?{parameter['name']}={odd}"), tries + 1
                assert response.status_code < 500 and b"no such filter" not in response.content
    assert tries > 300


@pytest.mark.parametrize(
    ("body", "words"),
    [
        (b'{"name": "a\\u0000b"}', "name holds a NUL"),
        (b'{"name": "\\ud800"}', "surrogate"),
        (b'{"\\ud800": 1}', "surrogate"),
        (b'{"top_cost": 1e999}', "top_cost holds a number"),
        (b'{"top_cost": NaN}', "top_cost holds a number"),
        (b'{"top_cost": 1' + b"0" * 400 + b"}", "top_cost holds a number"),
        (b'{"top_cost": 1' + b"0" * 9000 + b"}", "JSON"),
        (b"[" * 100 + b"]" * 100, "nested"),
        (b"[" * 100_000, "nested"),
        (b'{"name": "a", "name": "b"}', "twice"),
        (b'{"name": "\xff"}', "JSON"),
    ],
    ids=range(11),
)
def test_a_body_that_could_not_be_stored_is_refused_with_its_cause(api, body, words):
    assert words in api("engineer").post("types/", body, 400)["detail"]


def test_a_wrong_address_is_refused_as_json_and_a_write_is_never_redirected(api):
    caller = api("engineer")
    assert "ends in a slash" in caller.post("records/bulk", [], 404)["detail"]
    assert "no such address" in caller.get("records/seven/", 404)["detail"]
    assert caller.send("GET", "records?kind=failure").url == "/api/v1/records/?kind=failure"


def test_a_body_past_the_limit_is_refused(api, settings):
    settings.DATA_UPLOAD_MAX_MEMORY_SIZE = 1000
    api("engineer").post("types/", {"name": "Pump", "description": "x" * 1000}, 413)


def test_the_schema_is_valid_and_made_without_a_warning():
    GENERATOR_STATS.reset()
    schema = SchemaGenerator().get_schema(public=True)
    validate_schema(schema)
    assert not GENERATOR_STATS
    assert "Roles: manager, administrator." in schema["paths"]["/api/v1/plans/"]["post"]["description"]
