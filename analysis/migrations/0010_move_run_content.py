import json

from django.db import migrations

from analysis.storage.packing import mention, pack_old_runs
from analysis.storage.parts import RESULT, SNAPSHOT, locked_chain, read_part, write_part
from analysis.storage.texts import pack_text, unpack_text


def move_content(apps, schema_editor):
    """A run at a time, each in its own transaction. Started again after a kill, it goes on where it stopped."""
    runs = apps.get_model("analysis", "Run").objects
    for pk in runs.order_by("pk").values_list("pk", flat=True):
        move_texts(apps, runs.filter(pk=pk))
    for type in apps.get_model("equipment", "EquipmentType").objects.values_list("pk", flat=True):
        pack_old_runs(runs.filter(type=type), newest_kept=2)


def move_texts(apps, own):
    with locked_chain(own.model):
        run = own.get()
        for part, text in ((SNAPSHOT, run.snapshot_text), (RESULT, run.result_text)):
            if text:
                write_part(run, part, pack_text(text))
                if unpack_text(read_part(run, part)) != text:
                    raise RuntimeError(f"The {part} of run {run.pk} did not read back as it was, and was not moved.")
        assets = apps.get_model("equipment", "Asset").objects.values_list("pk", flat=True)
        mention(run, "asset", assets_in(run.snapshot_text).intersection(assets))
        own.update(snapshot_text="", result_text="")


def assets_in(snapshot_text):
    try:
        return {asset["id"] for asset in json.loads(snapshot_text)["assets"]}
    except (KeyError, TypeError, ValueError):  # there is none, or it is damaged, which is for `verify` to say
        return set()


class Migration(migrations.Migration):
    atomic = False
    dependencies = [("analysis", "0009_run_storage")]

    operations = [migrations.RunPython(move_content)]
