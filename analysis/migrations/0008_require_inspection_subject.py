from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [("analysis", "0007_fill_inspection_subject")]

    operations = [
        migrations.AlterField(
            "inspection",
            "asset",
            models.ForeignKey(
                editable=False, on_delete=models.PROTECT, related_name="inspections", to="equipment.asset"
            ),
        ),
        migrations.AlterField(
            "inspection",
            "event",
            models.ForeignKey(
                editable=False, on_delete=models.PROTECT, related_name="inspections", to="equipment.basicevent"
            ),
        ),
        migrations.AlterField("inspection", "hours", models.FloatField(editable=False)),
    ]
