"""Every route as every role. Who may use what is written out here, apart from the code that enforces it."""

import re

import pytest
from django.db import transaction
from django.test import Client
from django.urls import get_resolver

from tests.whole_site import fill

PUBLIC = """
    single_sign_on single_sign_on_return
    health login logout password_reset password_reset_confirm setup answer answer_question answer_reading answer_weights
    report_worker
"""
ROUTES = {
    "technician engineer manager administrator": """
        home password_change assets labels asset reading_new record_new report_start report records record drawing
        my_inspections inspection troubleshoot_start troubleshoot api_tokens api_token_revoke
        report_no_signal open_faults fault_repair photo photo_small photo_add inspection_take work_pack mail_choices
        search manual manual_contents
    """,
    # A technician also corrects what they reported themselves, as the record here is.
    "technician engineer administrator": "record_edit record_withdraw record_restore photo_remove",
    "engineer manager administrator": """
        overview overview_records overview_export records_export
        type types audit revisions revisions_compare revision tree_exports tree_export job_progress survey_results
        inspection_list list_export analyse runs run run_compare run_cancel run_download run_list run_list_export
        run_node run_section what_if_new what_if what_if_cancel evidence replay replay_start replay_cancel plans plan
        schedules schedule schedule_fault schedule_week schedule_export
        plan_export fault_hand_over fault_reopen
    """,
    "engineer administrator": """
        assets_move type_codes
        type_remove asset_remove out_of_sight type_bring_back asset_bring_back
        type_new type_edit asset_new asset_edit reading_delete assign_queue assign_group assign_undo assign_keywords
        tree_template editor editor_command tree_values tree_publish tree_import revision_copy revision_restore
        draft_settle draft_top imports import_new import import_rejected import_cancel import_discard import_undo
        experts expert_new expert_edit expert_classes surveys survey_new survey survey_act survey_admit invitation
        renew_nightly invitation_act invitation_workbook enter enter_question enter_reading enter_weights evidence_pin
        tree_drafting tree_drafting_all drafts_accepted
        rule_tables rule_table rule_table_workbook rule_table_upload diagnosis
    """,
    "manager administrator": """
        plan_new plan_hours plan_decide plan_approve plan_assign plan_cancel plan_discard
        schedule_new schedule_hours schedule_approve schedule_assign schedule_end schedule_cancel schedule_discard
    """,
    "administrator": """
        accounts accounts_add accounts_confirm accounts_links account account_link
        status plant_settings outbox outbox_act webhook
    """,
}
ALLOWED = {name: set(roles.split()) for roles, names in ROUTES.items() for name in names.split()}
ROLES = ["technician", "engineer", "manager", "administrator", ""]  # the last is an account with no role
WORDS = {"kind": "run", "number": "1", "part": "result", "slug": "record", "extension": "xlsx"}


def routes(patterns=None, prefix=""):
    """Each route's name and pattern. The API has a walk of its own, with tokens."""
    for each in get_resolver().url_patterns if patterns is None else patterns:
        pattern = prefix + str(each.pattern)
        if hasattr(each, "url_patterns"):
            yield from routes(each.url_patterns, pattern)
        elif not pattern.startswith("api/"):
            yield each.name, pattern


def address(pattern, things):
    def value(match):
        before, name = match[1], match[2]
        thing = things.get(before, things["runs"])
        return f"{before}/{things['invitations'].token if name == 'token' else WORDS.get(name, thing.pk)}"

    pattern = re.sub(r"\^?\(\?P<\w+>.*?\)", "equipment", pattern).rstrip("$")
    while "<" in pattern:
        pattern = re.sub(r"([\w-]*)/<(?:\w+:)?(\w+)>", value, pattern, count=1)
    return f"/{pattern}"


def tried(client, path):
    """The answer to a GET, or to an empty POST where only that is taken. Nothing that it changes is kept."""
    with transaction.atomic():
        answer = client.get(path)
        answer = client.post(path) if answer.status_code == 405 else answer
        transaction.set_rollback(True)
    return answer


def test_every_route_is_listed_and_every_listed_route_exists():
    assert {name for name, _ in routes()} == {*ALLOWED, *PUBLIC.split()}


@pytest.mark.slow
def test_every_route_lets_in_its_roles_and_no_one_else(as_role):
    things, clients = fill(), {role: as_role(role) for role in ROLES}
    faults = []
    for name, pattern in routes():
        path = address(pattern, things)
        anonymous = tried(Client(), path)
        asked_to_sign_in = anonymous.status_code == 302 and anonymous.url.startswith("/login/?next=")
        if asked_to_sign_in == (name in PUBLIC.split()):
            faults.append(("anonymous", path, anonymous.status_code))
        for role, client in clients.items() if name in ALLOWED and "logout" not in path else ():
            status = tried(client, path).status_code
            if (status != 403) != (role in ALLOWED[name]):
                faults.append((role, path, status))
    assert not faults, "\n".join(map(str, faults))
