"""The site's settings, with a throwaway data folder. Tests use PostgreSQL where WEAKLINK_TEST_DATABASE_URL names it."""

import atexit
import os
import shutil
import tempfile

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
PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]
