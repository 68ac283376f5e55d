"""Limits on how often something may happen, counted in the memory of the site's process."""

import hashlib
import math
import time
from dataclasses import dataclass

from django.core.cache import cache
from django.http import HttpRequest, HttpResponse


@dataclass(frozen=True)
class RateLimit:
    """At most `most` times for each key, in a window of `seconds` that opens at the first.

    A whole plant may stand behind one address. So count by address only what honest users seldom do, such as
    giving a wrong token, and never let that count refuse a right one.
    """

    name: str
    most: int
    seconds: int

    def exceeded(self, key: object) -> bool:
        """Count one more, and say whether that is too many."""
        entry = self._entry(key)
        if cache.add(entry, 1, self.seconds):
            cache.set(f"{entry}:end", time.time() + self.seconds, self.seconds)
            return self.most < 1
        try:
            return cache.incr(entry) > self.most
        except ValueError:  # the window has just closed
            return False

    def refusal(self, key: object) -> HttpResponse:
        """Plain text, so that refusing costs no query."""
        wait = max(1, math.ceil(cache.get(f"{self._entry(key)}:end", 0) - time.time()))
        words = f"{math.ceil(wait / 60)} minutes" if wait > 60 else "a minute"
        return HttpResponse(
            f"Too many requests. Try again in {words}.",
            content_type="text/plain",
            status=429,
            headers={"Retry-After": str(wait)},
        )

    def _entry(self, key: object) -> str:
        return "rate:" + hashlib.sha256(ascii((self.name, key)).encode()).hexdigest()


def client_address(request: HttpRequest) -> str:
    """The server has already put the client's address here if the request came through the trusted proxy."""
    return request.META.get("REMOTE_ADDR", "")
