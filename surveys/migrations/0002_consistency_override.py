from django.db import migrations


class Migration(migrations.Migration):
    dependencies = [("surveys", "0001_initial")]

    # The tables keep their names, so only Django's picture of them changes.
    operations = [
        migrations.AlterModelTable("Admission", "surveys_admission"),
        migrations.AlterModelTable("HistoricalAdmission", "surveys_historicaladmission"),
        migrations.RenameModel("Admission", "ConsistencyOverride"),
        migrations.RenameModel("HistoricalAdmission", "HistoricalConsistencyOverride"),
    ]
