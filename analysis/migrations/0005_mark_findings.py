from django.db import migrations


def mark_findings(apps, schema_editor):
    """A failure that closing an inspection made was found before it showed itself."""
    found = apps.get_model("analysis", "Inspection").objects.exclude(record=None).values("record")
    for name in ("Record", "HistoricalRecord"):
        apps.get_model("equipment", name).objects.filter(id__in=found, kind="failure").update(found_by_inspection=True)


class Migration(migrations.Migration):
    dependencies = [("analysis", "0004_digest_version_and_stake"), ("equipment", "0002_costs_and_findings")]

    operations = [migrations.RunPython(mark_findings, migrations.RunPython.noop)]
