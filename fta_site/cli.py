"""The `weaklink` command."""

import io
import os
import secrets
import sys
from importlib import import_module, metadata
from importlib.util import find_spec

from django.conf import settings
from django.core.exceptions import ImproperlyConfigured
from django.core.management import execute_from_command_line

from fta_site.serving.installation import demo_folder

WITHOUT_DATABASE = ("analyze", "convert", "fit", "preview", "rank")
USAGE = """\
Weaklink tells a maintenance organisation what to inspect first, how sure that is, and why.

usage: weaklink COMMAND [options]

The site
  serve           run the site and its workers (try: weaklink serve --demo)
  worker          run workers only, on this or another machine
  verify          check that no stored run has been changed
  backup          save everything to one file
  restore         load such a file
  archive         move old runs to a file, check it, or bring them back
  changepassword  set an account's password

Files, with no database
  rank            rank what to inspect first, from a sheet of work orders
  analyze         analyse a fault tree
  convert         write a fault tree in another format
  preview         show how a sheet of maintenance records would be read
  fit             fit life data

`weaklink COMMAND --help` gives a command's options, and `weaklink help --commands` lists Django's commands too."""


def main() -> None:
    if isinstance(sys.stdout, io.TextIOWrapper):  # a pipe on Windows cannot take every letter of users' text
        sys.stdout.reconfigure(errors="replace")
    arguments = sys.argv[1:]
    command = arguments[0] if arguments else "help"
    if arguments in ([], ["help"], ["-h"], ["--help"]):
        print(USAGE)
    elif command == "version" or "--version" in arguments:
        print("weaklink", metadata.version("weaklink"))
    elif command in WITHOUT_DATABASE:
        run_without_site(arguments)
    else:
        run_with_site(arguments)


def run_without_site(arguments: list[str]) -> None:
    """Loads no app and no settings file, so it is quick and writes nothing."""
    settings.configure(USE_I18N=False)
    modules = (f"{app}.management.commands.{arguments[0]}" for app in ("equipment", "analysis"))
    import_module(next(filter(find_spec, modules))).Command().run_from_argv(["weaklink", *arguments])


def run_with_site(arguments: list[str]) -> None:
    os.environ["DJANGO_SETTINGS_MODULE"] = "fta_site.settings"
    if arguments[0] == "help" or {"-h", "--help"} & set(arguments):  # asking for help makes no installation
        os.environ.update(
            WEAKLINK_SECRET_KEY=secrets.token_urlsafe(50), WEAKLINK_TIME_ZONE="UTC", DATABASE_URL="sqlite://:memory:"
        )
    elif arguments[0] == "serve" and "--demo" in arguments and not os.environ.get("WEAKLINK_DATA"):
        os.environ.update(WEAKLINK_DATA=str(demo_folder()), DATABASE_URL="")
    try:
        settings.INSTALLED_APPS  # noqa: B018 (Django would put a fault in the settings aside, and fail obscurely later)
    except ImproperlyConfigured as error:
        print(f"weaklink: {error}", file=sys.stderr)
        sys.exit(2)
    execute_from_command_line(["weaklink", *arguments])
