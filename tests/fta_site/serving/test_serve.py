import os
import signal
import socket
from urllib.parse import urlsplit

import pytest

from fta_site.serving.web import own_names
from tests.processes import Site, is_alive, until
from tests.visitor import Visitor, setup_link

ACCOUNT = {"username": "ada", "password1": "a long password", "password2": "a long password"}


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    with Site(tmp_path_factory.mktemp("site")) as site:
        yield site


@pytest.fixture(scope="module")
def server(site):
    return site.serve(WEAKLINK_WORKERS=0, WEAKLINK_HOSTS="plant.example:8000, other.example")


def test_the_printed_link_makes_the_first_administrator_once(site, server):
    ada, link = Visitor(server.url), setup_link(server)
    assert ada.get(link).status == 200
    assert ada.post(link, ACCOUNT).status == 302
    assert ada.get("/accounts/").status == 200
    assert Visitor(server.url).get(link).status == 404
    assert server.output.count(link) == 1  # the refusal is logged, but not its address
    assert "/setup/[hidden]" in server.output
    assert os.name == "nt" or (site.data / "secret-key").stat().st_mode & 0o077 == 0


def test_a_refused_page_is_one_line_of_the_log(site, server):
    site.python("from equipment.models import User; User.objects.create_user('tom', password='a long password')")
    tom = Visitor(server.url)
    tom.sign_in("tom", "a long password")
    assert tom.get("/accounts/").status == 403
    server.wait_for("Forbidden (Permission denied): /accounts/")
    assert "Traceback" not in server.output


def test_only_the_sites_own_names_are_answered(server):
    names = ["localhost", "plant.example", "other.example:8000", "stranger.example"]
    assert [Visitor(server.url).get("/healthz", Host=name).status for name in names] == [200, 200, 200, 400]
    assert "Traceback" not in server.output


def test_a_site_open_to_the_network_answers_to_this_machines_names_and_no_wildcard():
    assert {socket.gethostname().lower(), "127.0.0.1"} <= set(own_names("0.0.0.0"))
    assert "*" not in own_names("0.0.0.0")
    assert own_names("::1") == ["[::1]"]


def test_a_body_past_the_limit_is_refused_before_it_is_sent(server):
    assert Visitor(server.url).send("POST", "/login/", None, {"Content-Length": "210000001"}).status == 413


def test_a_busy_port_is_a_plain_message(site, server):
    port = urlsplit(server.url).port
    refused = site.run("serve", "--port", port)
    assert refused.returncode == 2
    assert f"Port {port} is in use" in refused.stderr
    assert "Traceback" not in refused.stderr


@pytest.mark.skipif(os.name == "nt", reason="Windows has none of these signals")
@pytest.mark.parametrize("name", ["SIGINT", "SIGTERM", "SIGKILL"])
def test_no_process_outlives_the_server(site, name):
    server = site.serve()
    family = server.cluster()
    server.process.send_signal(getattr(signal, name))
    assert server.process.wait(60) == (-signal.SIGKILL if name == "SIGKILL" else 0)
    until(lambda: not any(map(is_alive, family)), "every process to go")
    assert server.output.endswith("Press Ctrl-C to stop.\n")


def test_a_database_from_a_newer_release_is_left_alone(site, server):
    recorder = "from django.db import connection as c; from django.db.migrations.recorder import MigrationRecorder as R"
    site.python(f"{recorder}; R(c).record_applied('equipment', '9999_future')")
    refused = site.run("serve", "--port", 0)
    site.python(f"{recorder}; R(c).record_unapplied('equipment', '9999_future')")
    assert refused.returncode == 2
    assert "newer release" in refused.stderr
