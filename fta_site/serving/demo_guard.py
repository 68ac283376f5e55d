"""Keeps the demo out of a real installation."""

from django.conf import settings
from django.db import connection

from equipment.common.errors import InputError
from equipment.models import EquipmentType, Revision, User
from fta_site.serving.database import connect

DEMO_NOTE = "The demo's example "  # how the demo's own revisions begin, in every release


def refuse_real_installation() -> None:
    """Call it before migrating, so that a refusal changes nothing. It reads only what every release has."""
    connect()
    if Revision._meta.db_table not in connection.introspection.table_names():
        return
    if Revision._base_manager.filter(note__startswith=DEMO_NOTE).exists():
        return
    # A load that was stopped at its start has left only the demo's accounts, whose passwords are in the folder.
    own_accounts = [path.name.removeprefix("demo-password-") for path in settings.DATA_DIR.glob("demo-password-*")]
    if EquipmentType._base_manager.exists() or User.objects.exclude(username__in=own_accounts).exists():
        raise InputError(
            f"The database {connection.settings_dict['NAME']} holds a real installation. The demo would add made-up "
            "assets, runs and an administrator to it. Unset WEAKLINK_DATA, or name an empty folder and unset "
            "DATABASE_URL."
        )
