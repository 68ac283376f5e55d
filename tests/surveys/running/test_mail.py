import email
import email.policy
import socket
from urllib.parse import urlsplit

import pytest
from aiosmtpd.controller import Controller
from django.urls import reverse

from surveys.running import lifecycle, mail
from tests.surveys.plant import PUMP, SEAL_FIRST, compare, estimate, expert


class Inbox(list):
    async def handle_RCPT(self, server, session, envelope, address, options):  # noqa: N802
        if address.startswith("gone@"):
            return "550 No such user"
        envelope.rcpt_tos.append(address)
        return "250 OK"

    async def handle_DATA(self, server, session, envelope):  # noqa: N802
        self.append((envelope.rcpt_tos, email.message_from_bytes(envelope.content, policy=email.policy.default)))
        return "250 OK"


@pytest.fixture
def port(settings):
    """A local port that is ours, where nothing listens yet. The site sends its mail there."""
    with socket.socket() as held:
        held.bind(("127.0.0.1", 0))
        settings.EMAIL_ENABLED, settings.EMAIL_BACKEND = True, "django.core.mail.backends.smtp.EmailBackend"
        settings.EMAIL_HOST, settings.EMAIL_PORT = held.getsockname()
        yield held


@pytest.fixture
def inbox(port):
    host, number = port.getsockname()
    port.close()
    server = Controller(Inbox(), hostname=host, port=number, server_hostname="localhost", ready_timeout=30)
    server.start()
    yield server.handler
    server.stop()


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
    ((recipients, message),) = inbox
    assert recipients == ["m@plant.test"] and "Bcc" not in message
    assert "Hello Mécanicien & fils," in message.get_content()
    link = next(word for word in message.get_content().split() if word.startswith(settings.PUBLIC_URL))
    assert "Mécanicien" in client.get(urlsplit(link).path).text
    assert "Offline: there is no e-mail address" in page and "Gone: the mail server refused" in page


def test_reminders_go_only_to_those_who_have_not_finished(inbox, as_role, survey, designer):
    mail.send(survey.invitations.all(), "http://testserver/")
    compare(designer, SEAL_FIRST)
    for name in PUMP.events:
        estimate(designer, name, 0.1, 0.2)
    as_role("engineer").post(reverse("survey_act", args=[survey.pk]), {"action": "remind"})
    assert [(to, message["Subject"].split(":")[0]) for to, message in inbox[2:]] == [
        (["mechanic@plant.test"], "Reminder")
    ]
    lifecycle.revoke(designer)
    assert mail.send([designer], "").unsent == [(designer, "the link is revoked")]


def test_a_mail_server_that_is_down_is_reported_and_nothing_is_marked_as_sent(port, as_role, survey):
    page = as_role("engineer").post(reverse("survey_act", args=[survey.pk]), {"action": "remind"}, follow=True)
    assert "No e-mail went to Designer and Mechanic: the mail server could not be reached" in page.text
    assert not survey.invitations.exclude(sent_at=None).exists()
