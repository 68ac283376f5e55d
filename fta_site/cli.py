"""The `weaklink` command."""

import os
import secrets
import sys

from django.core.management import execute_from_command_line


def main() -> None:
    os.environ["DJANGO_SETTINGS_MODULE"] = "fta_site.settings"
    os.environ.setdefault("WEAKLINK_SECRET_KEY", secrets.token_urlsafe(50))
    execute_from_command_line(["weaklink", *sys.argv[1:]])
