import django.db.models.deletion
import simple_history.models
from django.conf import settings
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("equipment", "0002_costs_and_findings"),
    ]

    operations = [
        migrations.CreateModel(
            name="PlantSettings",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "currency",
                    models.CharField(
                        blank=True,
                        help_text="A sign such as € or A$, or a short name such as EUR or kr. It labels every cost, and converts none.",
                        max_length=8,
                    ),
                ),
            ],
            options={
                "verbose_name": "plant settings",
                "verbose_name_plural": "plant settings",
            },
        ),
        migrations.CreateModel(
            name="HistoricalPlantSettings",
            fields=[
                ("id", models.BigIntegerField(auto_created=True, blank=True, db_index=True, verbose_name="ID")),
                (
                    "currency",
                    models.CharField(
                        blank=True,
                        help_text="A sign such as € or A$, or a short name such as EUR or kr. It labels every cost, and converts none.",
                        max_length=8,
                    ),
                ),
                ("history_id", models.AutoField(primary_key=True, serialize=False)),
                ("history_date", models.DateTimeField(db_index=True)),
                ("history_change_reason", models.TextField(null=True)),
                (
                    "history_type",
                    models.CharField(choices=[("+", "Created"), ("~", "Changed"), ("-", "Deleted")], max_length=1),
                ),
                (
                    "history_user",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.SET_NULL,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
            ],
            options={
                "verbose_name": "historical plant settings",
                "verbose_name_plural": "historical plant settings",
                "ordering": ("-history_date", "-history_id"),
                "get_latest_by": ("history_date", "history_id"),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
    ]
