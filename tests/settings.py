"""The site's settings, with a throwaway data folder. Tests use PostgreSQL where WEAKLINK_TEST_DATABASE_URL names it."""

import atexit
import os
import shutil
import tempfile

for _name in list(os.environ):  # a developer's own installation has no say here
    if _name.startswith(("WEAKLINK_", "EMAIL_URL")) and not _name.startswith("WEAKLINK_TEST_"):
        del os.environ[_name]

_folder = tempfile.mkdtemp(prefix="weaklink-test-")
atexit.register(shutil.rmtree, _folder, ignore_errors=True)
os.environ["WEAKLINK_DATA"] = _folder
os.environ["WEAKLINK_TIME_ZONE"] = "Australia/Perth"  # far from UTC, so that a slip between the two shows
os.environ["DATABASE_URL"] = os.environ.get("WEAKLINK_TEST_DATABASE_URL", "")

from fta_site.settings import *  # noqa: E402, F403
from fta_site.settings import DATABASES  # noqa: E402

# A file, because the live server's threads each need a connection of their own.
_sqlite = DATABASES["default"]["ENGINE"].endswith("sqlite3")
DATABASES["default"]["TEST"] = {"NAME": f"{_folder}/test.sqlite3" if _sqlite else f"weaklink_test_{os.getpid()}"}
DATABASES["default"]["CONN_MAX_AGE"] = 0  # the live server's threads are too short-lived to close theirs later
MOST_REQUESTS_A_MINUTE = 0  # all tests share one address and a few accounts
PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]
