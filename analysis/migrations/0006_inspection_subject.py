from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [("analysis", "0005_mark_findings")]

    operations = [
        migrations.AddField(
            "inspection",
            "asset",
            models.ForeignKey(
                editable=False, null=True, on_delete=models.PROTECT, related_name="inspections", to="equipment.asset"
            ),
        ),
        migrations.AddField(
            "inspection",
            "event",
            models.ForeignKey(
                editable=False,
                null=True,
                on_delete=models.PROTECT,
                related_name="inspections",
                to="equipment.basicevent",
            ),
        ),
        migrations.AddField("inspection", "task", models.TextField(blank=True, editable=False)),
        migrations.AddField("inspection", "hours", models.FloatField(editable=False, null=True)),
        migrations.AlterField(
            "inspection",
            "plan_item",
            models.OneToOneField(editable=False, null=True, on_delete=models.PROTECT, to="analysis.planitem"),
        ),
    ]
