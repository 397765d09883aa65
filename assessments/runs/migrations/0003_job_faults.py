from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("runs", "0002_review_of_setup_and_staleness"),
    ]

    operations = [
        migrations.AddField(
            model_name="job",
            name="faults",
            field=models.PositiveSmallIntegerField(db_default=0, default=0),
        ),
        migrations.AlterField(
            model_name="job",
            name="attempts",
            field=models.PositiveIntegerField(default=0),
        ),
    ]
