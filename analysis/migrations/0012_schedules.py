import django.core.validators
import django.db.models.deletion
import django.utils.timezone
import simple_history.models
from django.conf import settings
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("analysis", "0011_slim_runs"),
        ("equipment", "0007_nightly_by_default"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name="Term",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("raised_until", models.DateField(editable=False)),
                ("ended_at", models.DateTimeField(editable=False, null=True)),
            ],
            options={
                "verbose_name": "schedule in force",
            },
        ),
        migrations.AddField(
            model_name="inspection",
            name="is_replacement",
            field=models.BooleanField(default=False, editable=False),
        ),
        migrations.AddField(
            model_name="inspection",
            name="week",
            field=models.DateField(editable=False, null=True),
        ),
        migrations.CreateModel(
            name="Schedule",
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
                ("title", models.CharField(max_length=200)),
                (
                    "hours",
                    models.FloatField(
                        validators=[
                            django.core.validators.MinValueValidator(0.1),
                            django.core.validators.MaxValueValidator(100000),
                        ],
                        verbose_name="hours a week",
                    ),
                ),
                ("summary_text", models.TextField(default="{}", editable=False)),
                ("changes", models.CharField(blank=True, editable=False, max_length=64)),
                ("dismissed", models.CharField(blank=True, editable=False, max_length=64)),
                ("approver", models.CharField(blank=True, editable=False, max_length=320)),
                ("approved_at", models.DateTimeField(editable=False, null=True)),
                ("digest", models.CharField(blank=True, editable=False, max_length=64)),
                ("digest_version", models.PositiveSmallIntegerField(default=1, editable=False)),
                (
                    "approved_by",
                    models.ForeignKey(
                        editable=False,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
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
                    "proposed_for",
                    models.OneToOneField(
                        editable=False,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="proposal",
                        to="analysis.schedule",
                    ),
                ),
                ("runs", models.ManyToManyField(editable=False, related_name="schedules", to="analysis.run")),
            ],
            options={
                "ordering": ["-pk"],
            },
        ),
        migrations.CreateModel(
            name="Ruling",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "action",
                    models.CharField(
                        choices=[("inspect", "Inspect"), ("replace", "Replace"), ("nothing", "Nothing")], max_length=10
                    ),
                ),
                ("weeks", models.PositiveIntegerField(null=True)),
                ("is_pin", models.BooleanField(default=False)),
                ("reason", models.TextField()),
                ("decider", models.CharField(max_length=320)),
                (
                    "asset",
                    models.ForeignKey(
                        null=True, on_delete=django.db.models.deletion.PROTECT, related_name="+", to="equipment.asset"
                    ),
                ),
                (
                    "event",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="+", to="equipment.basicevent"
                    ),
                ),
                (
                    "schedule",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE, related_name="rulings", to="analysis.schedule"
                    ),
                ),
            ],
            options={
                "ordering": ["pk"],
            },
        ),
        migrations.CreateModel(
            name="HistoricalTerm",
            fields=[
                ("id", models.BigIntegerField(auto_created=True, blank=True, db_index=True, verbose_name="ID")),
                ("ended_at", models.DateTimeField(editable=False, null=True)),
                ("history_id", models.AutoField(primary_key=True, serialize=False)),
                ("history_date", models.DateTimeField(db_index=True)),
                ("history_change_reason", models.TextField(null=True)),
                (
                    "history_type",
                    models.CharField(choices=[("+", "Created"), ("~", "Changed"), ("-", "Deleted")], max_length=1),
                ),
                (
                    "assigned_to",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                        verbose_name="its inspections go to",
                    ),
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
                (
                    "schedule",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        editable=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="analysis.schedule",
                    ),
                ),
            ],
            options={
                "verbose_name": "historical schedule in force",
                "verbose_name_plural": "historical schedule in forces",
                "ordering": ("-history_date", "-history_id"),
                "get_latest_by": ("history_date", "history_id"),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.CreateModel(
            name="ScheduledTask",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("tag", models.CharField(max_length=100)),
                ("action", models.CharField(choices=[("inspect", "Inspect"), ("replace", "Replace")], max_length=10)),
                ("weeks", models.PositiveIntegerField()),
                ("hours_of_use", models.FloatField()),
                ("first_due", models.DateField()),
                ("phase", models.PositiveIntegerField()),
                ("task", models.TextField(blank=True)),
                ("hours", models.FloatField()),
                ("saving", models.FloatField()),
                (
                    "basis",
                    models.CharField(
                        choices=[
                            ("pays", "Pays"),
                            ("safety", "Safety"),
                            ("limit", "Limit"),
                            ("pinned", "Pinned"),
                            ("overruled", "Overruled"),
                        ],
                        max_length=10,
                    ),
                ),
                (
                    "asset",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="+", to="equipment.asset"
                    ),
                ),
                (
                    "event",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="+", to="equipment.basicevent"
                    ),
                ),
                (
                    "schedule",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="tasks",
                        to="analysis.schedule",
                    ),
                ),
            ],
            options={
                "ordering": ["schedule", "tag", "asset_id", "weeks", "pk"],
            },
        ),
        migrations.AddField(
            model_name="inspection",
            name="scheduled",
            field=models.ForeignKey(
                editable=False,
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="inspections",
                to="analysis.scheduledtask",
            ),
        ),
        migrations.AddConstraint(
            model_name="inspection",
            constraint=models.UniqueConstraint(
                fields=("week", "asset", "event", "is_replacement"), name="raised_once_in_a_week"
            ),
        ),
        migrations.AddField(
            model_name="term",
            name="assigned_to",
            field=models.ForeignKey(
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to=settings.AUTH_USER_MODEL,
                verbose_name="its inspections go to",
            ),
        ),
        migrations.AddField(
            model_name="term",
            name="schedule",
            field=models.OneToOneField(
                editable=False, on_delete=django.db.models.deletion.PROTECT, to="analysis.schedule"
            ),
        ),
        migrations.AddConstraint(
            model_name="scheduledtask",
            constraint=models.UniqueConstraint(
                fields=("schedule", "event", "asset", "action"), name="a_task_once_in_a_schedule"
            ),
        ),
    ]
