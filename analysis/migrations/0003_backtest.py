import django.db.models.deletion
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [("analysis", "0002_initial")]

    # The table keeps its name, so only Django's picture of it changes.
    operations = [
        migrations.AlterModelTable("Replay", "analysis_replay"),
        migrations.RenameModel("Replay", "Backtest"),
        migrations.AlterField(
            "Backtest",
            "type",
            models.ForeignKey(
                on_delete=django.db.models.deletion.CASCADE, related_name="backtests", to="equipment.equipmenttype"
            ),
        ),
    ]
