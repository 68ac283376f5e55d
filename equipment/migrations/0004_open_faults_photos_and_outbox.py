import uuid

import django.db.models.deletion
import django.utils.timezone
import simple_history.models
from django.conf import settings
from django.db import migrations, models

import equipment.models.notifications


class Migration(migrations.Migration):
    dependencies = [
        ("equipment", "0003_plant_settings"),
    ]

    operations = [
        migrations.CreateModel(
            name="HistoricalMailChoices",
            fields=[
                ("id", models.BigIntegerField(auto_created=True, blank=True, db_index=True, verbose_name="ID")),
                ("address", models.EmailField(blank=True, max_length=254, verbose_name="send it to")),
                ("open_faults", models.BooleanField(default=False, verbose_name="every new open fault")),
                (
                    "assigned_work",
                    models.BooleanField(default=True, verbose_name="faults and inspections that are given to me"),
                ),
                ("weekly_summary", models.BooleanField(default=False, verbose_name="a summary every Monday")),
                ("history_id", models.AutoField(primary_key=True, serialize=False)),
                ("history_date", models.DateTimeField(db_index=True)),
                ("history_change_reason", models.TextField(null=True)),
                (
                    "history_type",
                    models.CharField(choices=[("+", "Created"), ("~", "Changed"), ("-", "Deleted")], max_length=1),
                ),
            ],
            options={
                "verbose_name": "historical e-mail choices",
                "verbose_name_plural": "historical e-mail choices",
                "ordering": ("-history_date", "-history_id"),
                "get_latest_by": ("history_date", "history_id"),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.CreateModel(
            name="HistoricalPhoto",
            fields=[
                ("id", models.BigIntegerField(auto_created=True, blank=True, db_index=True, verbose_name="ID")),
                ("history_id", models.AutoField(primary_key=True, serialize=False)),
                ("history_date", models.DateTimeField(db_index=True)),
                ("history_change_reason", models.TextField(null=True)),
                (
                    "history_type",
                    models.CharField(choices=[("+", "Created"), ("~", "Changed"), ("-", "Deleted")], max_length=1),
                ),
            ],
            options={
                "verbose_name": "historical photo",
                "verbose_name_plural": "historical photos",
                "ordering": ("-history_date", "-history_id"),
                "get_latest_by": ("history_date", "history_id"),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.CreateModel(
            name="HistoricalWebhook",
            fields=[
                ("id", models.BigIntegerField(auto_created=True, blank=True, db_index=True, verbose_name="ID")),
                (
                    "secret_made_at",
                    models.DateTimeField(default=django.utils.timezone.now, editable=False, verbose_name="secret made"),
                ),
                ("host", models.CharField(blank=True, editable=False, max_length=500)),
                ("history_id", models.AutoField(primary_key=True, serialize=False)),
                ("history_date", models.DateTimeField(db_index=True)),
                ("history_change_reason", models.TextField(null=True)),
                (
                    "history_type",
                    models.CharField(choices=[("+", "Created"), ("~", "Changed"), ("-", "Deleted")], max_length=1),
                ),
            ],
            options={
                "verbose_name": "historical webhook",
                "verbose_name_plural": "historical webhooks",
                "ordering": ("-history_date", "-history_id"),
                "get_latest_by": ("history_date", "history_id"),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.CreateModel(
            name="MailChoices",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("address", models.EmailField(blank=True, max_length=254, verbose_name="send it to")),
                ("open_faults", models.BooleanField(default=False, verbose_name="every new open fault")),
                (
                    "assigned_work",
                    models.BooleanField(default=True, verbose_name="faults and inspections that are given to me"),
                ),
                ("weekly_summary", models.BooleanField(default=False, verbose_name="a summary every Monday")),
                ("summary_sent_on", models.DateField(editable=False, null=True)),
            ],
            options={
                "verbose_name": "e-mail choices",
                "verbose_name_plural": "e-mail choices",
            },
        ),
        migrations.CreateModel(
            name="Message",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("uid", models.UUIDField(default=uuid.uuid4, editable=False)),
                ("channel", models.CharField(choices=[("mail", "E-mail"), ("webhook", "Webhook")], max_length=10)),
                (
                    "status",
                    models.CharField(
                        choices=[
                            ("waiting", "Waiting"),
                            ("sent", "Sent"),
                            ("failed", "Failed"),
                            ("dropped", "Dropped"),
                        ],
                        default="waiting",
                        max_length=10,
                    ),
                ),
                ("attempts", models.PositiveSmallIntegerField(default=0)),
                ("created_at", models.DateTimeField(default=django.utils.timezone.now)),
                ("next_try_at", models.DateTimeField(default=django.utils.timezone.now)),
                ("sent_at", models.DateTimeField(null=True)),
                ("about", models.CharField(blank=True, db_index=True, max_length=100)),
                ("recipient", models.CharField(blank=True, max_length=254)),
                ("reply_to", models.CharField(blank=True, max_length=254)),
                ("subject", models.CharField(max_length=300)),
                ("error", models.TextField(blank=True)),
                ("body", models.TextField()),
            ],
            options={
                "ordering": ["-pk"],
            },
        ),
        migrations.CreateModel(
            name="Photo",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("thumbnail", models.BinaryField()),
                ("image", models.BinaryField()),
            ],
            options={
                "ordering": ["pk"],
            },
        ),
        migrations.CreateModel(
            name="Webhook",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("url", models.CharField(blank=True, max_length=500, verbose_name="address")),
                (
                    "secret",
                    models.CharField(default=equipment.models.notifications.new_secret, editable=False, max_length=100),
                ),
                (
                    "secret_made_at",
                    models.DateTimeField(default=django.utils.timezone.now, editable=False, verbose_name="secret made"),
                ),
                ("host", models.CharField(blank=True, editable=False, max_length=500)),
            ],
        ),
        migrations.AddField(
            model_name="historicalplantsettings",
            name="fault_owner",
            field=models.ForeignKey(
                blank=True,
                db_constraint=False,
                help_text="This person sees to each new fault, or hands it on.",
                limit_choices_to={"is_active": True},
                null=True,
                on_delete=django.db.models.deletion.DO_NOTHING,
                related_name="+",
                to=settings.AUTH_USER_MODEL,
                verbose_name="owner of new open faults",
            ),
        ),
        migrations.AddField(
            model_name="historicalrecord",
            name="owner",
            field=models.ForeignKey(
                blank=True,
                db_constraint=False,
                editable=False,
                null=True,
                on_delete=django.db.models.deletion.DO_NOTHING,
                related_name="+",
                to=settings.AUTH_USER_MODEL,
                verbose_name="owner",
            ),
        ),
        migrations.AddField(
            model_name="historicalrecord",
            name="repair_note",
            field=models.TextField(blank=True, db_default="", default="", editable=False, verbose_name="what was done"),
        ),
        migrations.AddField(
            model_name="historicalrecord",
            name="repaired",
            field=models.BooleanField(
                db_default=True,
                default=True,
                help_text="A fault that is not repaired stays open until someone repairs it.",
            ),
        ),
        migrations.AddField(
            model_name="historicalrecord",
            name="repaired_at",
            field=models.DateTimeField(blank=True, editable=False, null=True),
        ),
        migrations.AddField(
            model_name="historicalrecord",
            name="repaired_by",
            field=models.ForeignKey(
                blank=True,
                db_constraint=False,
                editable=False,
                null=True,
                on_delete=django.db.models.deletion.DO_NOTHING,
                related_name="+",
                to=settings.AUTH_USER_MODEL,
                verbose_name="repaired by",
            ),
        ),
        migrations.AddField(
            model_name="plantsettings",
            name="fault_owner",
            field=models.ForeignKey(
                blank=True,
                help_text="This person sees to each new fault, or hands it on.",
                limit_choices_to={"is_active": True},
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to=settings.AUTH_USER_MODEL,
                verbose_name="owner of new open faults",
            ),
        ),
        migrations.AddField(
            model_name="record",
            name="owner",
            field=models.ForeignKey(
                blank=True,
                db_index=False,
                editable=False,
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to=settings.AUTH_USER_MODEL,
                verbose_name="owner",
            ),
        ),
        migrations.AddField(
            model_name="record",
            name="repair_note",
            field=models.TextField(blank=True, db_default="", default="", editable=False, verbose_name="what was done"),
        ),
        migrations.AddField(
            model_name="record",
            name="repaired",
            field=models.BooleanField(
                db_default=True,
                default=True,
                help_text="A fault that is not repaired stays open until someone repairs it.",
            ),
        ),
        migrations.AddField(
            model_name="record",
            name="repaired_at",
            field=models.DateTimeField(blank=True, editable=False, null=True),
        ),
        migrations.AddField(
            model_name="record",
            name="repaired_by",
            field=models.ForeignKey(
                blank=True,
                db_index=False,
                editable=False,
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to=settings.AUTH_USER_MODEL,
                verbose_name="repaired by",
            ),
        ),
        migrations.AddIndex(
            model_name="record",
            index=models.Index(condition=models.Q(("repaired", False)), fields=["at"], name="unrepaired_records"),
        ),
        migrations.AddField(
            model_name="historicalmailchoices",
            name="history_user",
            field=models.ForeignKey(
                null=True, on_delete=django.db.models.deletion.SET_NULL, related_name="+", to=settings.AUTH_USER_MODEL
            ),
        ),
        migrations.AddField(
            model_name="historicalmailchoices",
            name="user",
            field=models.ForeignKey(
                blank=True,
                db_constraint=False,
                editable=False,
                null=True,
                on_delete=django.db.models.deletion.DO_NOTHING,
                related_name="+",
                to=settings.AUTH_USER_MODEL,
            ),
        ),
        migrations.AddField(
            model_name="historicalphoto",
            name="created_by",
            field=models.ForeignKey(
                blank=True,
                db_constraint=False,
                null=True,
                on_delete=django.db.models.deletion.DO_NOTHING,
                related_name="+",
                to=settings.AUTH_USER_MODEL,
            ),
        ),
        migrations.AddField(
            model_name="historicalphoto",
            name="history_user",
            field=models.ForeignKey(
                null=True, on_delete=django.db.models.deletion.SET_NULL, related_name="+", to=settings.AUTH_USER_MODEL
            ),
        ),
        migrations.AddField(
            model_name="historicalphoto",
            name="record",
            field=models.ForeignKey(
                blank=True,
                db_constraint=False,
                null=True,
                on_delete=django.db.models.deletion.DO_NOTHING,
                related_name="+",
                to="equipment.record",
            ),
        ),
        migrations.AddField(
            model_name="historicalwebhook",
            name="history_user",
            field=models.ForeignKey(
                null=True, on_delete=django.db.models.deletion.SET_NULL, related_name="+", to=settings.AUTH_USER_MODEL
            ),
        ),
        migrations.AddField(
            model_name="mailchoices",
            name="user",
            field=models.OneToOneField(
                editable=False,
                on_delete=django.db.models.deletion.CASCADE,
                related_name="mail_choices",
                to=settings.AUTH_USER_MODEL,
            ),
        ),
        migrations.AddIndex(
            model_name="message",
            index=models.Index(fields=["status", "next_try_at"], name="equipment_m_status_e0292a_idx"),
        ),
        migrations.AddField(
            model_name="photo",
            name="created_by",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.PROTECT, related_name="+", to=settings.AUTH_USER_MODEL
            ),
        ),
        migrations.AddField(
            model_name="photo",
            name="record",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.PROTECT, related_name="photos", to="equipment.record"
            ),
        ),
    ]
