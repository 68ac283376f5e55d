"""Someone who uses a real server over HTTP: keeps cookies, and sends forms as a browser would."""

import http.client
import re
from http.cookies import SimpleCookie
from typing import NamedTuple
from urllib.parse import urlencode, urlsplit

from tests.processes import PATIENCE


class Reply(NamedTuple):
    status: int
    headers: http.client.HTTPMessage
    text: str


class Visitor:
    """`options` are those of http.client's connections, such as `context` and `source_address`."""

    def __init__(self, url, **options):
        self.url, self.options, self.cookies = url, options, SimpleCookie()

    def get(self, path, **headers):
        return self.send("GET", path, None, headers)

    def post(self, path, fields, **headers):
        """Get a page with a form first, for its cookie."""
        body = urlencode({"csrfmiddlewaretoken": self.cookies["csrftoken"].value, **fields}, doseq=True)
        return self.send("POST", path, body, {"Content-Type": "application/x-www-form-urlencoded", **headers})

    def sign_in(self, username, password, **headers):
        self.get("/login/")
        return self.post("/login/", {"username": username, "password": password}, **headers)

    def send(self, method, path, body, headers):
        site = urlsplit(self.url)
        kind = http.client.HTTPSConnection if site.scheme == "https" else http.client.HTTPConnection
        connection = kind(site.netloc, timeout=PATIENCE, **self.options)
        usual = {"Cookie": "; ".join(f"{name}={cookie.value}" for name, cookie in self.cookies.items())}
        try:
            connection.request(method, path, body, usual | ({"Origin": self.url} if body else {}) | headers)
            response = connection.getresponse()
            text = response.read().decode(errors="replace")
        finally:
            connection.close()
        for line in response.headers.get_all("Set-Cookie", []):
            self.cookies.load(line)
        return Reply(response.status, response.headers, text)


def setup_link(server):
    return re.search(r"/setup/\S+", server.output)[0]
