from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [("runs", "0004_store_standing")]

    operations = [
        migrations.AddIndex(
            model_name="setup",
            index=models.Index(
                condition=models.Q(("withdrawn", True), ("exploratory", True), _connector="OR"),
                fields=["assessment"],
                name="setup_removal",
            ),
        ),
    ]
