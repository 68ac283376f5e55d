"""A real mail server and a real HTTP receiver, on ports of this machine that the tests hold."""

import email
import email.policy
import socket
import threading
from http.server import BaseHTTPRequestHandler, HTTPServer

import pytest
from aiosmtpd.controller import Controller


class Inbox(list):
    """Of recipients and message. It knows no gone@, and asks busy@ to come back later."""

    async def handle_RCPT(self, server, session, envelope, address, options):  # noqa: N802
        refusal = {"gone": "550 No such user", "busy": "451 Try later"}.get(address.partition("@")[0])
        if not refusal:
            envelope.rcpt_tos.append(address)
        return refusal or "250 OK"

    async def handle_DATA(self, server, session, envelope):  # noqa: N802
        self.append((envelope.rcpt_tos, email.message_from_bytes(envelope.content, policy=email.policy.default)))
        return "250 OK"


@pytest.fixture
def mail_port(settings):
    """A local port that is ours, where nothing listens yet. The site sends its mail there."""
    with socket.socket() as held:
        held.bind(("127.0.0.1", 0))
        settings.EMAIL_ENABLED, settings.EMAIL_BACKEND = True, "django.core.mail.backends.smtp.EmailBackend"
        settings.EMAIL_HOST, settings.EMAIL_PORT = held.getsockname()
        yield held


@pytest.fixture
def inbox(mail_port):
    host, number = mail_port.getsockname()
    mail_port.close()
    server = Controller(Inbox(), hostname=host, port=number, server_hostname="localhost", ready_timeout=30)
    server.start()
    yield server.handler
    server.stop()


class Receiving(BaseHTTPRequestHandler):
    def do_POST(self):
        body = self.rfile.read(int(self.headers["Content-Length"]))
        self.server.calls.append((self.path, dict(self.headers), body))
        self.send_response(self.server.statuses.pop(0) if self.server.statuses else 204)
        self.send_header("Location", "/elsewhere")
        self.end_headers()

    def log_message(self, *arguments):
        pass


@pytest.fixture
def receiver():
    """It has `url`, `calls` (path, headers and body), and `statuses` to answer with before it answers 204."""
    with HTTPServer(("127.0.0.1", 0), Receiving) as server:
        server.calls, server.statuses, server.url = [], [], f"http://127.0.0.1:{server.server_port}/hook?key=k"
        threading.Thread(target=server.serve_forever, args=[0.02], daemon=True).start()
        yield server
        server.shutdown()
