import django.db.models.deletion
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("equipment", "0005_learning"),
    ]

    operations = [
        migrations.AddField(
            model_name="asset",
            name="name",
            field=models.CharField(blank=True, db_default="", default="", max_length=200),
        ),
        migrations.AddField(
            model_name="historicalasset",
            name="name",
            field=models.CharField(blank=True, db_default="", default="", max_length=200),
        ),
        migrations.AddField(
            model_name="importfile",
            name="code_book",
            field=models.BinaryField(null=True),
        ),
        migrations.AddField(
            model_name="importfile",
            name="code_book_name",
            field=models.CharField(blank=True, db_default="", default="", max_length=255),
        ),
        migrations.AddField(
            model_name="record",
            name="other_columns",
            field=models.JSONField(blank=True, editable=False, null=True),
        ),
        migrations.AlterField(
            model_name="asset",
            name="location",
            field=models.CharField(
                blank=True,
                help_text="From the widest place to the narrowest, such as North / Mill / Line 2.",
                max_length=200,
            ),
        ),
        migrations.AlterField(
            model_name="historicalasset",
            name="location",
            field=models.CharField(
                blank=True,
                help_text="From the widest place to the narrowest, such as North / Mill / Line 2.",
                max_length=200,
            ),
        ),
        migrations.AlterField(
            model_name="import",
            name="type",
            field=models.ForeignKey(
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="imports",
                to="equipment.equipmenttype",
            ),
        ),
        migrations.CreateModel(
            name="FailureCode",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("code", models.CharField(max_length=255)),
                ("label", models.CharField(max_length=255)),
                (
                    "type",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="codes",
                        to="equipment.equipmenttype",
                    ),
                ),
            ],
            options={
                "constraints": [models.UniqueConstraint(fields=("type", "code"), name="one_label_to_a_code")],
            },
        ),
    ]
