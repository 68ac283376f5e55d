from urllib.parse import urlsplit

from django.urls import reverse

from equipment.notifications.outbox import deliver, troubled
from surveys.models import Survey
from surveys.running import lifecycle, mail
from tests.surveys.plant import PUMP, SEAL_FIRST, compare, estimate, expert


def test_a_new_surveys_links_arrive_by_smtp_and_work(inbox, as_role, client, pump, settings):
    settings.PUBLIC_URL = "https://weaklink.plant.test"
    panel = [
        expert("Mécanicien & fils", email="m@plant.test"),
        expert("Offline"),
        expert("Gone", email="gone@plant.test"),
    ]
    fields = {
        "title": "Pumps\r\nBcc: x@plant.test",
        "hours_per_day": 8,
        "link_days": 3,
        "events": ["seal"],
        "send": "on",
    }
    fields["experts"] = [each.pk for each in panel]
    page = as_role("engineer").post(reverse("survey_new", args=[pump.pk]), fields, follow=True).text
    assert inbox == []
    deliver()
    ((recipients, message),) = inbox
    assert recipients == ["m@plant.test"] and "Bcc" not in message
    assert "Hello Mécanicien & fils," in message.get_content()
    link = next(word for word in message.get_content().split() if word.startswith(settings.PUBLIC_URL))
    assert "Mécanicien" in client.get(urlsplit(link).path).text
    assert "Offline: there is no e-mail address" in page
    survey = Survey.objects.get()
    assert (
        "Gone has not arrived. The mail server refused it: 550"
        in as_role("engineer").get(survey.get_absolute_url()).text
    )
    assert [each.expert.name for each in survey.invitations.exclude(sent_at=None)] == ["Mécanicien & fils"]


def test_reminders_go_only_to_those_who_have_not_finished(inbox, as_role, survey, designer):
    mail.send(survey.invitations.all(), "http://testserver/")
    deliver()
    compare(designer, SEAL_FIRST)
    for name in PUMP.events:
        estimate(designer, name, 0.1, 0.2)
    as_role("engineer").post(reverse("survey_act", args=[survey.pk]), {"action": "remind"})
    deliver()
    assert [(to, message["Subject"].split(":")[0]) for to, message in inbox[2:]] == [
        (["mechanic@plant.test"], "Reminder")
    ]
    lifecycle.revoke(designer)
    assert mail.send([designer], "").unsent == [(designer, "the link is revoked")]


def test_a_mail_server_that_is_down_is_shown_and_asking_twice_sends_one_first_invitation(mail_port, as_role, survey):
    for _ in range(2):
        as_role("engineer").post(reverse("survey_act", args=[survey.pk]), {"action": "remind"})
        deliver()
    page = as_role("engineer").get(survey.get_absolute_url()).text
    assert page.count("has not arrived. The mail server could not be reached") == 2
    assert [message.subject.split(":")[0] for message in troubled()] == ["Your experience is wanted"] * 2
