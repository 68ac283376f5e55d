from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("analysis", "0003_backtest"),
    ]

    operations = [
        migrations.AddField(
            model_name="item",
            name="advice",
            field=models.CharField(blank=True, max_length=12),
        ),
        migrations.AddField(
            model_name="item",
            name="defect_chance",
            field=models.FloatField(null=True),
        ),
        migrations.AddField(
            model_name="item",
            name="expected_failures",
            field=models.FloatField(null=True),
        ),
        migrations.AddField(
            model_name="item",
            name="finding_saves",
            field=models.FloatField(null=True),
        ),
        migrations.AddField(
            model_name="item",
            name="safety",
            field=models.BooleanField(default=False),
        ),
        migrations.AddField(
            model_name="item",
            name="stake",
            field=models.FloatField(null=True),
        ),
        migrations.AddField(
            model_name="item",
            name="stake_high",
            field=models.FloatField(null=True),
        ),
        migrations.AddField(
            model_name="item",
            name="stake_low",
            field=models.FloatField(null=True),
        ),
        migrations.AddField(
            model_name="plan",
            name="digest_version",
            field=models.PositiveSmallIntegerField(default=1, editable=False),
        ),
        migrations.AddField(
            model_name="run",
            name="digest_version",
            field=models.PositiveSmallIntegerField(default=1),
        ),
    ]
