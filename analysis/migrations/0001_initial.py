import django.utils.timezone
from django.db import migrations, models


class Migration(migrations.Migration):
    initial = True

    dependencies = []

    operations = [
        migrations.CreateModel(
            name="Chain",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("length", models.PositiveIntegerField(default=0)),
                ("digest", models.CharField(blank=True, max_length=64)),
            ],
        ),
        migrations.CreateModel(
            name="Item",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("rank", models.PositiveIntegerField()),
                ("tag", models.CharField(max_length=100)),
                ("location", models.CharField(blank=True, max_length=200)),
                ("name", models.CharField(max_length=255)),
                ("label", models.TextField()),
                ("task", models.TextField(blank=True)),
                ("hours", models.FloatField()),
                ("hidden", models.BooleanField()),
                ("source", models.CharField(max_length=10)),
                ("failures", models.PositiveIntegerField()),
                ("probability_low", models.FloatField(null=True)),
                ("probability", models.FloatField(null=True)),
                ("probability_high", models.FloatField(null=True)),
                ("loss_low", models.FloatField(null=True)),
                ("loss", models.FloatField(null=True)),
                ("loss_high", models.FloatField(null=True)),
                ("criticality_low", models.FloatField(null=True)),
                ("criticality", models.FloatField(null=True)),
                ("criticality_high", models.FloatField(null=True)),
                ("ts", models.FloatField(null=True)),
                ("ahp", models.FloatField(null=True)),
                ("loss_share", models.FloatField(null=True)),
                ("top_chance", models.FloatField(null=True)),
                ("best_rank", models.PositiveIntegerField(null=True)),
                ("worst_rank", models.PositiveIntegerField(null=True)),
            ],
            options={
                "ordering": ["run", "rank"],
            },
        ),
        migrations.CreateModel(
            name="Replay",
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
                ("items", models.PositiveSmallIntegerField(default=5, verbose_name="items an asset")),
                ("state", models.UUIDField(editable=False, null=True)),
                ("result", models.JSONField(default=dict, editable=False)),
            ],
            options={
                "ordering": ["-pk"],
            },
        ),
        migrations.CreateModel(
            name="Run",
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
                ("requested_by", models.CharField(max_length=320)),
                ("state", models.UUIDField(null=True)),
                ("snapshot_text", models.TextField(blank=True)),
                ("result_text", models.TextField(blank=True)),
                ("summary_text", models.TextField(blank=True)),
                ("versions", models.TextField(blank=True)),
                ("sequence", models.PositiveIntegerField(null=True, unique=True)),
                ("previous_digest", models.CharField(blank=True, max_length=64)),
                ("digest", models.CharField(blank=True, max_length=64)),
            ],
            options={
                "ordering": ["-pk"],
            },
        ),
    ]
