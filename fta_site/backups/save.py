"""Writes a backup, while the site is in use."""

import os
import tempfile
import zipfile
from importlib.metadata import version
from pathlib import Path
from typing import IO, Any

from django.conf import settings
from django.db import connection
from django.db.migrations.state import ProjectState
from django.utils import timezone

from equipment.common.errors import InputError
from equipment.common.transactions import snapshot_transaction
from fta_site.backups.archive import MANIFEST, Manifest, Table, member, opened, row_text
from fta_site.backups.tables import kept_models, last_id, stored_fields
from fta_site.serving.database import open_database


def save(path: Path) -> Manifest:
    """The file appears whole or not at all, and only its owner can read it."""
    loader = open_database().loader
    applied = sorted(set(loader.applied_migrations) & set(loader.graph.nodes))
    if not any(app == "equipment" for app, _ in applied):
        name = connection.settings_dict["NAME"]
        raise InputError(f"There is nothing to save in {name}. Check WEAKLINK_DATA and DATABASE_URL.")
    try:
        _refuse_other_file(path)
        with tempfile.TemporaryDirectory(dir=path.parent, prefix=".weaklink-") as folder:
            draft = Path(folder, "backup")
            draft.touch(mode=0o600)
            with draft.open("wb") as file:
                manifest = _write(file, loader.project_state(applied), applied)
                file.flush()
                os.fsync(file.fileno())
            draft.replace(path)
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}") from None
    return manifest


def _refuse_other_file(path: Path) -> None:
    if path.exists() and (not path.is_file() or path.stat().st_size):
        try:
            with opened(path):
                pass
        except InputError:
            raise InputError(f"{path} is there already and is not a backup, so it was left as it is") from None


def _write(file: IO[bytes], state: ProjectState, applied: list[tuple[str, str]]) -> Manifest:
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED, compresslevel=3) as archive, snapshot_transaction():
        site = state.apps.get_model("equipment", "Installation")._base_manager.first()
        manifest = Manifest(
            release=version("weaklink"),
            created_at=timezone.now().isoformat(),
            time_zone=site.time_zone if site else settings.TIME_ZONE,
            migrations=[f"{app}.{name}" for app, name in applied],
            tables=[_write_table(archive, name, model) for name, model in kept_models(state).items()],
        )
        archive.writestr(MANIFEST, manifest.text())
    return manifest


def _write_table(archive: zipfile.ZipFile, name: str, model: Any) -> Table:
    fields = stored_fields(model)
    rows = model._base_manager.order_by("pk").values_list(*(field.attname for field in fields.values()))
    count = rows.count()
    with archive.open(member(name), "w", force_zip64=True) as file:
        # The tables with few rows are those whose rows hold whole files.
        for row in rows.iterator(chunk_size=min(count // 1000 + 1, 2000)):
            file.write(row_text(row).encode() + b"\n")
    return Table(name, list(fields), count, last_id(model))
