from django.db import migrations, models


def key():
    return ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID"))


def protected(to, **options):
    return {"to": to, "on_delete": models.PROTECT, "related_name": "+", **options}


class Migration(migrations.Migration):
    dependencies = [("analysis", "0008_require_inspection_subject")]

    operations = [
        migrations.CreateModel(
            name="Chunk",
            fields=[key(), ("fingerprint", models.BigIntegerField(db_index=True)), ("data", models.BinaryField())],
            options={"abstract": False},
        ),
        migrations.CreateModel(
            name="Piece",
            fields=[
                key(),
                ("run", models.ForeignKey(**protected("analysis.run", db_index=False))),
                ("part", models.CharField(max_length=10)),
                ("position", models.PositiveIntegerField()),
                ("chunk", models.ForeignKey(**protected("analysis.chunk"))),
            ],
            options={
                "constraints": [
                    models.UniqueConstraint(fields=("run", "part", "position"), name="one_chunk_to_a_position")
                ]
            },
        ),
        migrations.CreateModel(
            name="Mention",
            fields=[
                key(),
                ("asset", models.OneToOneField(**protected("equipment.asset", null=True))),
                ("event", models.OneToOneField(**protected("equipment.basicevent", null=True))),
            ],
            options={"abstract": False},
        ),
        migrations.AlterField("item", "run", models.ForeignKey(**protected("analysis.run", db_index=False))),
    ]
