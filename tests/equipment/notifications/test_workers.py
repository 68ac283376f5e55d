import pytest

from tests.processes import Site, until

pytestmark = pytest.mark.slow

PLANT = """
    from equipment.models import Asset, EquipmentType, User
    from equipment.models.notifications import Webhook
    User.objects.create(username="maria", role="manager", email="maria@plant.test")
    Asset.objects.create(type=EquipmentType.objects.create(name="Pump"), tag="P-1")
    Webhook.objects.create(url={url!r})
"""
REPORT = """
    from django.utils import timezone
    from equipment.models import Record
    from equipment.records import writing
    writing.add(Record(asset_id=1, at=timezone.now(), description="Cracked", repaired=False), None)
"""


def test_a_running_site_sends_a_new_fault_by_itself_and_once(tmp_path, inbox, receiver, settings):
    with Site(tmp_path, EMAIL_URL=f"smtp://{settings.EMAIL_HOST}:{settings.EMAIL_PORT}") as site:
        site.serve()
        site.python(PLANT.format(url=receiver.url))
        put_off = "SELECT 1 FROM django_q_schedule WHERE name = 'Outbox' AND next_run > CURRENT_TIMESTAMP"
        until(lambda: site.sql(put_off), "the look at the outbox that every start makes")
        site.python(REPORT)
        until(lambda: site.sql("SELECT status FROM equipment_message") == [("sent",)] * 2, "both messages")
    assert [(to, message["Subject"]) for to, message in inbox] == [
        (["maria@plant.test"], "Yours to see to: P-1, Cracked")
    ]
    assert len(receiver.calls) == 1
