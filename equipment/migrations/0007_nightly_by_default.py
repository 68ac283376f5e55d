import django.core.validators
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("equipment", "0006_whole_exports"),
    ]

    operations = [
        migrations.AlterField(
            model_name="equipmenttype",
            name="run_every_days",
            field=models.PositiveSmallIntegerField(
                blank=True,
                default=1,
                help_text="1 is nightly. If nothing has changed, it waits until the list is a week old. Empty is never.",
                null=True,
                validators=[django.core.validators.MinValueValidator(1), django.core.validators.MaxValueValidator(366)],
                verbose_name="days between scheduled runs",
            ),
        ),
        migrations.AlterField(
            model_name="historicalequipmenttype",
            name="run_every_days",
            field=models.PositiveSmallIntegerField(
                blank=True,
                default=1,
                help_text="1 is nightly. If nothing has changed, it waits until the list is a week old. Empty is never.",
                null=True,
                validators=[django.core.validators.MinValueValidator(1), django.core.validators.MaxValueValidator(366)],
                verbose_name="days between scheduled runs",
            ),
        ),
    ]
