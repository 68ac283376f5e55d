from typing import Any

from django.conf import settings

from equipment.common import commands
from equipment.common.errors import InputError
from equipment.jobs.supervisor import Supervisor, joined_site
from fta_site.serving import database, web


class Command(commands.Command):
    help = "Runs workers only. On another machine, give it the site's DATABASE_URL and WEAKLINK_SECRET_KEY."

    def handle(self, *args: Any, **options: Any) -> None:
        web.exit_on_signals()
        if not database.is_up_to_date():
            raise InputError(
                "The database is empty, or from an older release. Check DATABASE_URL, and start `weaklink serve` first."
            )
        joined_site()
        self.stdout.write(f"Working on up to {settings.Q_CLUSTER['workers']} jobs at a time. Press Ctrl-C to stop.")
        self.stdout.flush()
        Supervisor().run()
