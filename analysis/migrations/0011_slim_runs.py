from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [("analysis", "0010_move_run_content")]

    operations = [
        migrations.RemoveField("run", "result_text"),
        migrations.RemoveField("run", "snapshot_text"),
        migrations.AddField("run", "archived_in", models.CharField(blank=True, max_length=255)),
        migrations.AddIndex("run", models.Index(fields=["status", "type", "sequence"], name="newest_run_of_a_type")),
    ]
