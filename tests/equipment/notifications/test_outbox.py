import json
from datetime import timedelta

import pytest
import standardwebhooks
from django.db import transaction
from django.utils import timezone
from django_q.models import Schedule

from equipment.models import Record, User
from equipment.models.notifications import Message, Webhook
from equipment.notifications import outbox
from equipment.records import repairs, writing
from tests.processes import ROOT


@pytest.fixture
def report(make_type, user, settings):
    settings.PUBLIC_URL = "https://weaklink.plant.test"
    for role in ("technician", "engineer", "manager"):
        User.objects.filter(pk=user(role).pk).update(email=f"{role}@plant.test")
    asset = make_type().assets.get(tag="A")
    return lambda text="Cracked line, <must> not fly & Ω": writing.add(
        Record(asset=asset, at=timezone.now(), description=text, repaired=False), user("technician")
    )[0]


@pytest.fixture
def hooked(receiver, as_role):
    as_role("administrator").post("/outbox/webhook/", {"url": receiver.url})
    return receiver


def later():
    Message.objects.update(next_try_at=timezone.now())
    outbox.deliver()


def test_a_new_open_fault_reaches_its_owner_and_those_who_chose_it_once_each(inbox, report, as_role):
    for role in ("engineer", "technician"):
        as_role(role).post("/my-mail/", {"open_faults": "on", "address": f"{role}@home.test"})
    fault = report()
    assert inbox == []
    outbox.deliver()
    later()
    assert [to for to, _ in inbox] == [["engineer@home.test"], ["manager@plant.test"]]
    for _, message in inbox:
        assert "A, Cracked line" in message["Subject"]
        assert "Cracked line, <must> not fly & Ω" in message.get_content()
        assert f"https://weaklink.plant.test/records/{fault.pk}/" in message.get_content()


def test_work_that_is_handed_over_is_mailed_unless_that_was_turned_off(inbox, report, as_role, user):
    as_role("manager").post("/my-mail/", {})
    repairs.hand_over(report("Two\r\nBcc: lines"), user("engineer"), user("manager"))
    outbox.deliver()
    assert [(to, message["Subject"]) for to, message in inbox] == [
        (["engineer@plant.test"], "Yours to see to: A, Two Bcc: lines")
    ]


def test_a_change_that_is_rolled_back_sends_nothing(inbox, hooked, report):
    with transaction.atomic():
        report()
        transaction.set_rollback(True)
    outbox.deliver()
    assert (inbox, hooked.calls) == ([], [])


def test_mail_waits_out_a_server_that_is_down_and_the_administrator_sees_it(mail_port, report, as_role, request):
    report()
    outbox.deliver()
    outbox.deliver()
    assert Message.objects.get().attempts == 1
    administrator = as_role("administrator")
    assert "1 message has not arrived" in administrator.get("/").text
    assert "The mail server could not be reached" in administrator.get("/outbox/").text
    inbox = request.getfixturevalue("inbox")
    later()
    assert len(inbox) == 1
    assert "not arrived" not in administrator.get("/").text


def test_a_final_refusal_is_not_repeated_and_holds_up_no_other_mail(inbox, db):
    outbox.post(outbox.mail(f"{name}@plant.test", "Hello", "Text") for name in ("gone", "busy", "here"))
    outbox.deliver()
    later()
    states = Message.objects.order_by("pk").values_list("status", "attempts")
    assert list(states) == [("failed", 1), ("waiting", 2), ("sent", 1)]


def test_the_webhook_is_signed_as_the_standards_own_library_expects(hooked, report, user):
    fault = report()
    repairs.repair(fault, user("technician"), note="New line")
    writing.correct_many(Record.objects.filter(pk=report("Slip").pk), user("engineer"), "Slip", withdrawn=True)
    outbox.deliver()
    checker = standardwebhooks.Webhook(Webhook.objects.get().secret)
    sent = [checker.verify(body, headers) for _, headers, body in hooked.calls]
    assert [each["type"] for each in sent] == ["fault.opened", "fault.repaired", "fault.opened", "fault.withdrawn"]
    assert sent[1]["data"].items() >= {"record": fault.pk, "asset_tag": "A", "repair_note": "New line"}.items()
    path, headers, body = hooked.calls[0]
    assert path == "/hook?key=k"
    with pytest.raises(standardwebhooks.WebhookVerificationError):
        checker.verify(body.replace(b"Cracked", b"Perfect"), headers)


def test_a_call_is_repeated_with_one_id_until_it_is_taken_and_no_redirect_is_followed(hooked, report):
    hooked.statuses += [500, 307]
    report()
    for _ in range(4):
        later()
    assert [path for path, _, _ in hooked.calls] == ["/hook?key=k"] * 3
    assert len({headers["webhook-id"] for _, headers, _ in hooked.calls}) == 1


def test_after_its_last_attempt_a_message_is_shown_as_failed_and_can_be_sent_again(hooked, as_role):
    administrator = as_role("administrator")
    hooked.statuses += [503] * 10
    administrator.post("/outbox/webhook/", {"url": hooked.url, "ping": ""})
    for _ in range(12):
        later()
    assert (len(hooked.calls), Message.objects.get().status) == (10, "failed")
    assert "The receiver answered 503" in administrator.get("/outbox/?troubled").text
    administrator.post("/outbox/act/", {"action": "retry"})
    outbox.deliver()
    assert (json.loads(hooked.calls[-1][2])["type"], Message.objects.get().status) == ("ping", "sent")


def test_a_message_wakes_the_workers_and_a_retry_sets_their_next_call(
    hooked, report, django_capture_on_commit_callbacks
):
    schedule, far = Schedule.objects.filter(func=outbox.TASK), timezone.now() + timedelta(hours=1)
    schedule.update(next_run=far)
    with django_capture_on_commit_callbacks(execute=True):
        report()
    assert schedule.get().next_run <= timezone.now()
    schedule.update(next_run=far)
    hooked.statuses.append(500)
    outbox.deliver()
    assert schedule.get().next_run == Message.objects.get().next_try_at < timezone.now() + timedelta(minutes=2)


@pytest.mark.parametrize(
    "url", ["cmms/hook", "file:///tmp/x", "http://", "http://a b/", "http://a:x/", "http://u:p@a/"]
)
def test_an_address_that_cannot_be_called_is_refused(as_role, url):
    assert as_role("administrator").post("/outbox/webhook/", {"url": url}).context["form"].errors
    assert not Webhook.objects.exists()


def test_the_secret_can_be_renewed_and_neither_it_nor_the_address_is_on_the_audit_page(hooked, as_role):
    old = Webhook.objects.get().secret
    page = as_role("administrator").post("/outbox/webhook/", {"url": hooked.url, "renew": ""}, follow=True).text
    assert old not in page and Webhook.objects.get().secret in page
    audit = as_role("engineer").get("/audit/").text
    assert "Secret made" in audit and "whsec_" not in audit and "key=k" not in audit


def test_the_manuals_check_of_a_signature_works_and_its_example_has_the_real_keys(hooked, report):
    manual, defined = (ROOT / "docs/notifications.md").read_text("utf-8"), {}
    exec(manual.split("```python")[1].split("```")[0], defined)
    report()
    outbox.deliver()
    ((_, headers, body),) = hooked.calls
    secret = Webhook.objects.get().secret
    assert [defined["is_from_weaklink"](secret, headers, each) for each in (body, body + b" ")] == [True, False]
    assert json.loads(manual.split("```json")[1].split("```")[0])["data"].keys() == json.loads(body)["data"].keys()
