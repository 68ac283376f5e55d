from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("surveys", "0002_consistency_override"),
    ]

    operations = [
        migrations.AddField(
            model_name="question",
            name="about",
            field=models.CharField(blank=True, max_length=20),
        ),
        migrations.AlterField(
            model_name="question",
            name="kind",
            field=models.CharField(
                choices=[("interval", "Interval"), ("pair", "Pair"), ("row", "Row"), ("amount", "Amount")],
                max_length=10,
            ),
        ),
    ]
