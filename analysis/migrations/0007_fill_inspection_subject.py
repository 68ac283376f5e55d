from django.db import migrations, models


def copy_from_plan_items(apps, schema_editor):
    chosen = apps.get_model("analysis", "PlanItem").objects.filter(pk=models.OuterRef("plan_item"))
    values = {name: models.Subquery(chosen.values(f"item__{name}")) for name in ("asset", "event", "task", "hours")}
    apps.get_model("analysis", "Inspection").objects.update(**values)
    if schema_editor.connection.vendor == "postgresql":
        # A restore migrates in one transaction, and a table with checks pending cannot be altered.
        schema_editor.connection.check_constraints()


class Migration(migrations.Migration):
    dependencies = [("analysis", "0006_inspection_subject")]

    operations = [migrations.RunPython(copy_from_plan_items, migrations.RunPython.noop)]
