import django.core.validators
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("equipment", "0001_initial"),
    ]

    operations = [
        migrations.AddField(
            model_name="asset",
            name="down_cost",
            field=models.FloatField(
                blank=True,
                help_text="Leave it empty to take the type's figure.",
                null=True,
                validators=[
                    django.core.validators.MinValueValidator(0),
                    django.core.validators.MaxValueValidator(1000000000000000.0),
                ],
                verbose_name="cost of an hour of breakdown",
            ),
        ),
        migrations.AddField(
            model_name="equipmenttype",
            name="down_cost",
            field=models.FloatField(
                blank=True,
                help_text="What each hour of standing still costs, for assets that have no figure of their own.",
                null=True,
                validators=[
                    django.core.validators.MinValueValidator(0),
                    django.core.validators.MaxValueValidator(1000000000000000.0),
                ],
                verbose_name="cost of an hour of breakdown",
            ),
        ),
        migrations.AddField(
            model_name="equipmenttype",
            name="labour_rate",
            field=models.FloatField(
                blank=True,
                help_text="It prices the inspection tasks that state no cost. Left empty, they cost only their hours.",
                null=True,
                validators=[
                    django.core.validators.MinValueValidator(0),
                    django.core.validators.MaxValueValidator(1000000000000000.0),
                ],
                verbose_name="cost of an hour of inspecting",
            ),
        ),
        migrations.AddField(
            model_name="historicalasset",
            name="down_cost",
            field=models.FloatField(
                blank=True,
                help_text="Leave it empty to take the type's figure.",
                null=True,
                validators=[
                    django.core.validators.MinValueValidator(0),
                    django.core.validators.MaxValueValidator(1000000000000000.0),
                ],
                verbose_name="cost of an hour of breakdown",
            ),
        ),
        migrations.AddField(
            model_name="historicalequipmenttype",
            name="down_cost",
            field=models.FloatField(
                blank=True,
                help_text="What each hour of standing still costs, for assets that have no figure of their own.",
                null=True,
                validators=[
                    django.core.validators.MinValueValidator(0),
                    django.core.validators.MaxValueValidator(1000000000000000.0),
                ],
                verbose_name="cost of an hour of breakdown",
            ),
        ),
        migrations.AddField(
            model_name="historicalequipmenttype",
            name="labour_rate",
            field=models.FloatField(
                blank=True,
                help_text="It prices the inspection tasks that state no cost. Left empty, they cost only their hours.",
                null=True,
                validators=[
                    django.core.validators.MinValueValidator(0),
                    django.core.validators.MaxValueValidator(1000000000000000.0),
                ],
                verbose_name="cost of an hour of inspecting",
            ),
        ),
        migrations.AddField(
            model_name="historicalrecord",
            name="code",
            field=models.CharField(blank=True, max_length=255, verbose_name="failure code"),
        ),
        migrations.AddField(
            model_name="historicalrecord",
            name="found_by_inspection",
            field=models.BooleanField(
                default=False, help_text="The fault was found before it showed itself, so it was no breakdown."
            ),
        ),
        migrations.AddField(
            model_name="record",
            name="code",
            field=models.CharField(blank=True, max_length=255, verbose_name="failure code"),
        ),
        migrations.AddField(
            model_name="record",
            name="found_by_inspection",
            field=models.BooleanField(
                default=False, help_text="The fault was found before it showed itself, so it was no breakdown."
            ),
        ),
        migrations.AlterField(
            model_name="asset",
            name="top_cost",
            field=models.FloatField(
                blank=True,
                help_text="What one breakdown of this asset costs. Leave it empty to take the type's figure.",
                null=True,
                validators=[
                    django.core.validators.MinValueValidator(0),
                    django.core.validators.MaxValueValidator(1000000000000000.0),
                ],
                verbose_name="cost of a breakdown",
            ),
        ),
        migrations.AlterField(
            model_name="equipmenttype",
            name="top_cost",
            field=models.FloatField(
                blank=True,
                help_text="What one breakdown costs beyond its repair, for assets that have no figure of their own.",
                null=True,
                validators=[
                    django.core.validators.MinValueValidator(0),
                    django.core.validators.MaxValueValidator(1000000000000000.0),
                ],
                verbose_name="cost of a breakdown",
            ),
        ),
        migrations.AlterField(
            model_name="historicalasset",
            name="top_cost",
            field=models.FloatField(
                blank=True,
                help_text="What one breakdown of this asset costs. Leave it empty to take the type's figure.",
                null=True,
                validators=[
                    django.core.validators.MinValueValidator(0),
                    django.core.validators.MaxValueValidator(1000000000000000.0),
                ],
                verbose_name="cost of a breakdown",
            ),
        ),
        migrations.AlterField(
            model_name="historicalequipmenttype",
            name="top_cost",
            field=models.FloatField(
                blank=True,
                help_text="What one breakdown costs beyond its repair, for assets that have no figure of their own.",
                null=True,
                validators=[
                    django.core.validators.MinValueValidator(0),
                    django.core.validators.MaxValueValidator(1000000000000000.0),
                ],
                verbose_name="cost of a breakdown",
            ),
        ),
    ]
