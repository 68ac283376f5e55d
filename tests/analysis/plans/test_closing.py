import io
import json
import subprocess
from datetime import timedelta

import pytest
import zxingcpp
from django.core.files.uploadedfile import SimpleUploadedFile
from django.utils import timezone
from PIL import Image

from analysis.models import Inspection
from analysis.plans import closing, rounds
from equipment.common.errors import InputError
from equipment.models import Asset, Record, User
from equipment.models.notifications import MailChoices, Webhook
from equipment.notifications.outbox import deliver
from tests.photos import photo_bytes
from tests.processes import ROOT


@pytest.fixture
def make(make_type, user):
    gear = make_type()
    user("manager")

    def inspection(tag="A", to="technician", event="X13"):
        subject = {"asset": gear.assets.get(tag=tag), "event": gear.events.get(name=event)}
        due = timezone.localdate() - timedelta(days=1)
        return Inspection.objects.create(
            **subject, task="Walk the lines", hours=1, assigned_to=to and user(to), due=due
        )

    return inspection


def close(client, inspection, outcome="failed", **fields):
    answer = client.post(inspection.get_absolute_url(), {"outcome": outcome, "token": "t", **fields})
    inspection.refresh_from_db()
    return answer


@pytest.mark.parametrize(
    ("fields", "stored"),
    [
        ({"outcome": "failed", "repaired": "no"}, ("failure", True, True)),
        ({"outcome": "degraded", "repaired": "yes"}, ("failure", True, False)),
        ({"outcome": "failed", "repaired": "no", "broke_down": "on"}, ("failure", False, True)),
        ({"outcome": "good", "repaired": "no", "broke_down": "on"}, ("inspection", False, False)),
    ],
)
def test_a_finding_says_whether_it_was_a_breakdown_and_whether_it_is_repaired(make, as_role, fields, stored):
    inspection = make()
    close(as_role("technician"), inspection, **fields, photos=SimpleUploadedFile("a.jpg", photo_bytes()))
    record = inspection.record
    assert (record.kind, record.found_by_inspection, record.is_open) == stored
    assert record.photos.count() == 1


def test_a_finding_sent_twice_counts_once_and_one_that_comes_second_is_not_swallowed(make, as_role):
    inspection, technician = make(), as_role("technician")
    assert [close(technician, inspection, note="Cracked", waited=3600).status_code for _ in range(2)] == [302, 302]
    assert timezone.now() - Record.objects.get().at > timedelta(minutes=59)
    page = close(as_role("engineer"), inspection, note="Must not fly", repaired="no").text
    assert "closed already" in page and "Must not fly" in page


def test_withdrawing_a_finding_reopens_its_inspection_and_restoring_it_closes_it(make, as_role):
    inspection, technician = make(), as_role("technician")
    close(technician, inspection, "degraded", repaired="no")
    for action, outcome in [("withdraw", ""), ("restore", "degraded"), ("withdraw", "")]:
        technician.post(f"/records/{inspection.record_id}/{action}/", {"reason": "Wrong machine"})
        inspection.refresh_from_db()
        assert (inspection.outcome, inspection.closed_at is None) == (outcome, not outcome)
    assert "and then withdrawn" in close(technician, inspection, "degraded", repaired="no").text
    close(technician, inspection, "good", token="new")
    assert (inspection.outcome, inspection.record.withdrawn) == ("good", False)


def test_retiring_an_asset_calls_off_its_open_inspections_when_the_day_comes(make, as_role):
    done, waiting, other = make(), make(event="X14"), make("B")
    close(as_role("technician"), done, "good")
    for asset, days in [(waiting.asset, 0), (other.asset, 5)]:
        asset.in_service_until = timezone.localdate() + timedelta(days=days)
        asset.save()
    assert [each.outcome for each in Inspection.objects.all()] == ["good", "called_off", ""]
    Asset.objects.update(in_service_until=timezone.localdate())
    rounds.do_round()
    assert not Inspection.objects.open().exists()


def test_the_roles_table_says_who_may_close_an_inspection(make, as_role):
    rows = [line.split("|")[1:-1] for line in (ROOT / "docs/roles/administrator.md").read_text("utf-8").splitlines()]
    table = {row[0].strip(): [cell.strip() for cell in row[1:]] for row in rows if row}
    User.objects.create(username="someone")
    cases = {
        "Close an inspection that is assigned to them": lambda role: (make(to=role), "good"),
        "Close anyone's inspection": lambda role: (make(to="someone"), "good"),
        "Call an inspection off": lambda role: (make(to=role), "called_off"),
    }
    for row, case in cases.items():
        for role, said in zip(map(str.lower, table["May"]), table[row], strict=True):
            inspection, outcome = case(role)
            close(as_role(role), inspection, outcome)
            assert bool(inspection.outcome) == (said == "yes"), (row, role)


def test_the_label_shows_due_inspections_and_only_one_that_nobody_has_can_be_taken(make, as_role):
    free, held, technician = make(to=None), make(to="engineer"), as_role("technician")
    page = technician.get(held.get_absolute_url(), follow=True).text
    assert "That inspection is assigned to engineer" in page
    assert (page.count("Walk the lines"), page.count("Take it")) == (2, 1)
    for each in (free, held):
        technician.post(f"/inspections/{each.pk}/take/")
    assert [each.assigned_to.username for each in Inspection.objects.all()] == ["technician", "engineer"]


def test_assigned_work_is_one_mail_and_a_call_for_each_job(make, user, inbox, receiver):
    Webhook.objects.create(url=receiver.url)
    first, _ = make(to=None), make("B", to=None)
    User.objects.filter(pk=user("technician").pk).update(email="t@plant.test")
    for _ in range(2):
        closing.assign(Inspection.objects.all(), user("technician"), timezone.localdate(), user("manager"))
    closing.close(first, "good", "", user("technician"))
    deliver()
    ((_, message),) = inbox
    assert (message["Subject"], message.get_content().count("Walk the lines")) == ("2 inspections for you", 2)
    assert [json.loads(body)["type"] for *_, body in receiver.calls] == [
        *["inspection.assigned"] * 2,
        "inspection.closed",
    ]


def test_the_summary_goes_once_a_week_to_those_who_chose_it(make, as_role, inbox):
    close(as_role("technician"), make(), repaired="no", note="Must not fly")
    make("B", to="engineer")
    for role in ("manager", "technician"):
        as_role(role).post("/my-mail/", {"weekly_summary": "on", "address": f"{role}@plant.test"})
    for _ in range(2):
        rounds.do_round()
    deliver()
    assert sorted((to[0], message["Subject"]) for to, message in inbox) == [
        ("manager@plant.test", "This week: 1 open fault, 1 inspection overdue"),
        ("technician@plant.test", "This week: 1 open fault, 0 inspections overdue"),
    ]
    assert "Must not fly" in inbox[0][1].get_content()
    MailChoices.objects.update(summary_sent_on=MailChoices.objects.first().summary_sent_on - timedelta(days=7))
    rounds.do_round()
    deliver()
    assert len(inbox) == 4


def test_a_technicians_pack_holds_only_their_own_jobs_by_machine(make, as_role):
    jobs = [make("B"), make("A"), make("B", event="X14"), make(to="engineer")]
    (pack,) = as_role("technician").get("/inspections/work-pack/").context["packs"]
    assert [[job.inspection for job in machine.jobs] for machine in pack.machines] == [[jobs[1]], [jobs[0], jobs[2]]]


@pytest.mark.slow
def test_the_printed_pack_has_a_sheet_for_each_person_and_a_code_that_opens_each_job(
    make, visit, live_server, tmp_path
):
    theirs, mine = [make(to="engineer")], [make(), make("B")]
    page = visit("manager")
    page.goto("/inspections/work-pack/")
    page.pdf(path=tmp_path / "pack.pdf", format="A4")
    for number, jobs in enumerate([theirs, mine], 1):
        only = ["-f", str(number), "-l", str(number), tmp_path / "pack.pdf"]
        text = subprocess.run(["pdftotext", *only, "-"], capture_output=True, text=True, check=True).stdout
        assert [text.count(word) for word in ("Signature", "Findings", "Not repaired")] == [len(jobs)] * 3
        sheet = subprocess.run(["pdftoppm", "-r", "150", *only], capture_output=True, check=True).stdout
        codes = {code.text for code in zxingcpp.read_barcodes(Image.open(io.BytesIO(sheet)))}
        assert codes == {live_server.url + job.get_absolute_url() for job in jobs}


def test_closing_again_without_a_key_is_a_repeat_unless_it_brings_word_of_an_open_fault(make, user):
    inspection = make()
    for _ in range(2):
        closing.close(inspection, "failed", "", user("technician"))
    with pytest.raises(InputError, match="closed already"):
        closing.close(inspection, "failed", "", user("technician"), repaired=False)
    assert Record.objects.get().repaired
