import django.db.models.deletion
import django.utils.timezone
from django.conf import settings
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("equipment", "0004_open_faults_photos_and_outbox"),
    ]

    operations = [
        migrations.AddField(
            model_name="historicalrecord",
            name="unit_replaced",
            field=models.BooleanField(default=False, editable=False, verbose_name="the whole unit was replaced"),
        ),
        migrations.AddField(
            model_name="record",
            name="matched_by",
            field=models.CharField(blank=True, editable=False, max_length=10),
        ),
        migrations.AddField(
            model_name="record",
            name="unit_replaced",
            field=models.BooleanField(default=False, editable=False, verbose_name="the whole unit was replaced"),
        ),
        migrations.CreateModel(
            name="Learning",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "status",
                    models.CharField(
                        choices=[
                            ("new", "New"),
                            ("queued", "Queued"),
                            ("running", "Running"),
                            ("finished", "Finished"),
                            ("failed", "Failed"),
                            ("cancelled", "Cancelled"),
                        ],
                        default="new",
                        editable=False,
                        max_length=10,
                    ),
                ),
                ("progress", models.FloatField(default=0, editable=False)),
                ("step", models.CharField(blank=True, editable=False, max_length=200)),
                ("error", models.TextField(blank=True, editable=False)),
                ("created_at", models.DateTimeField(default=django.utils.timezone.now, editable=False)),
                ("started_at", models.DateTimeField(editable=False, null=True)),
                ("finished_at", models.DateTimeField(editable=False, null=True)),
                ("claim", models.UUIDField(editable=False, null=True)),
                ("claimed_by", models.UUIDField(editable=False, null=True)),
                ("attempts", models.PositiveSmallIntegerField(default=0, editable=False)),
                ("then_analyse", models.BooleanField(default=False, editable=False)),
                ("examples", models.PositiveIntegerField(default=0, editable=False)),
                ("accuracy", models.FloatField(editable=False, null=True)),
                ("precision", models.FloatField(editable=False, null=True)),
                ("suggestions", models.JSONField(default=list, editable=False)),
                (
                    "created_by",
                    models.ForeignKey(
                        editable=False,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "type",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="learnings",
                        to="equipment.equipmenttype",
                    ),
                ),
            ],
            options={
                "ordering": ["-pk"],
            },
        ),
    ]
