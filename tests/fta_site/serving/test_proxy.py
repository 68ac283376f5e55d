"""The set-up in docs/operations.md, read from that page and run behind a real nginx on loopback."""

import re
import shlex
import shutil
import ssl
import subprocess
from contextlib import suppress
from types import SimpleNamespace

import pytest

from tests.browser import missing
from tests.processes import ROOT, Running, Site, free_port, until
from tests.visitor import Visitor, setup_link

pytestmark = pytest.mark.slow

MANUAL = (ROOT / "docs" / "operations.md").read_text(encoding="utf-8")
PASSWORD = "a long password"
FRAME = """
daemon off; master_process off; pid {folder}/nginx.pid; error_log {folder}/error.log;
events {{}}
http {{
    access_log {folder}/access.log;
    client_body_temp_path {folder}; proxy_temp_path {folder}; fastcgi_temp_path {folder};
    uwsgi_temp_path {folder}; scgi_temp_path {folder};
    {documented}
}}
"""


def documented(pattern, changes):
    text = re.search(pattern, MANUAL, re.DOTALL)[1]
    for old, new in changes.items():
        assert old in text
        text = text.replace(old, new)
    return text


@pytest.fixture(scope="module")
def proxied(tmp_path_factory):
    nginx = shutil.which("nginx") or shutil.which("nginx", path="/usr/sbin")
    if not nginx or not shutil.which("openssl"):
        missing("nginx or openssl")
    folder, secure, plain = tmp_path_factory.mktemp("proxy"), free_port(), free_port()
    make_certificate = (
        "openssl req -x509 -newkey rsa:2048 -nodes -keyout key.pem -out certificate.pem "
        "-subj /CN=localhost -addext subjectAltName=IP:127.0.0.1"
    )
    subprocess.run(make_certificate.split(), cwd=folder, check=True, capture_output=True)
    address, url = {"https://weaklink.example.com": f"https://127.0.0.1:{secure}"}, f"https://127.0.0.1:{secure}"
    lines = documented(r"```ini\n(WEAKLINK.*?)```", {**address, "/var/lib/weaklink": str(folder / "data")})
    _, *command = shlex.split(documented(r"ExecStart=(.*?)\n", {"8000": "0"}))

    with Site(folder, **dict(line.split("=") for line in lines.splitlines())) as site:
        server = site.start(*command).wait_for("Ctrl-C")
        changes = {
            **address,
            "listen 443": f"listen 127.0.0.1:{secure}",
            "listen 80": f"listen 127.0.0.1:{plain}",
            "/etc/ssl/weaklink": str(folder),
            "http://127.0.0.1:8000": server.url,
        }
        configuration = folder / "nginx.conf"
        configuration.write_text(FRAME.format(folder=folder, documented=documented(r"```nginx\n(.*?)```", changes)))
        site.started.append(Running([nginx, "-e", folder / "error.log", "-c", configuration], folder / "nginx.log"))
        context = ssl.create_default_context(cafile=folder / "certificate.pem")

        def visitor(source="127.0.0.1"):
            return Visitor(url, context=context, source_address=(source, 0))

        def answers():
            with suppress(ConnectionError):
                return visitor().get("/healthz").status == 200

        until(answers, "nginx")
        ada = visitor()
        ada.get(setup_link(server))
        ada.post(setup_link(server), {"username": "ada", "password1": PASSWORD, "password2": PASSWORD})
        yield SimpleNamespace(site=site, server=server, url=url, plain=f"http://127.0.0.1:{plain}", visitor=visitor)


def test_the_deployment_check_finds_nothing(proxied):
    done = proxied.site.run("check", "--deploy", "--fail-level", "WARNING")
    assert done.returncode == 0, done.stderr


def test_signing_in_works_and_its_cookies_are_for_https_alone(proxied):
    ada = proxied.visitor()
    assert ada.sign_in("ada", PASSWORD).status == 302
    page = ada.get("/assets/")
    assert page.status == 200
    assert "max-age=31536000" in page.headers["Strict-Transport-Security"]
    assert ada.cookies["sessionid"]["secure"] is ada.cookies["csrftoken"]["secure"] is True
    assert ada.get("/static/weaklink/site.css").status == 200


def test_plain_http_leads_to_https_except_for_the_health_check(proxied):
    for url in (proxied.plain, proxied.server.url):
        assert Visitor(url).get("/login/").headers["Location"] == f"{proxied.url}/login/"
    assert Visitor(proxied.server.url).get("/healthz").status == 200


def test_wrong_passwords_pause_the_clients_own_address_and_not_the_proxys(proxied):
    guesser = proxied.visitor("127.0.0.2")
    tries = [guesser.sign_in("ada", "wrong", **{"X-Forwarded-For": f"127.0.1.{n}"}).status for n in range(1, 7)]
    assert tries == [200] * 5 + [429]
    assert guesser.sign_in("ada", PASSWORD).status == 429
    assert proxied.visitor("127.0.0.3").sign_in("ada", PASSWORD).status == 302


def test_private_links_stay_out_of_every_log_even_when_the_site_is_down(proxied):
    paths = [f"/{kind}/a-secret-token/" for kind in ("answer", "setup", "reset/MQ")]
    for path in paths:
        assert proxied.visitor().get(path).headers["Referrer-Policy"] == "strict-origin"
        Visitor(proxied.plain).get(path)
    proxied.server.stop()
    assert {proxied.visitor().get(path).status for path in [*paths, "/an-ordinary-page/"]} == {502}
    access, error = (proxied.site.folder / name for name in ("access.log", "error.log"))
    until(lambda: "an-ordinary-page" in access.read_text() and "an-ordinary-page" in error.read_text(), "the logs")
    assert "/answer/[hidden]" in proxied.server.output
    assert "a-secret-token" not in access.read_text() + error.read_text() + proxied.server.output
