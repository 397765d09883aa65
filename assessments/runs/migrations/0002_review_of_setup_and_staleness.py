import django.db.models.deletion
from django.conf import settings
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("accounts", "0001_initial"),
        ("register", "0001_initial"),
        ("runs", "0001_initial"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.RemoveConstraint(
            model_name="review",
            name="review_of_one_thing",
        ),
        migrations.AddField(
            model_name="review",
            name="setup",
            field=models.ForeignKey(
                null=True, on_delete=django.db.models.deletion.PROTECT, related_name="reviews", to="runs.setup"
            ),
        ),
        migrations.AddField(
            model_name="review",
            name="stale",
            field=models.BooleanField(null=True),
        ),
        migrations.AddConstraint(
            model_name="review",
            constraint=models.CheckConstraint(
                condition=models.Q(
                    models.Q(("result__isnull", False), ("revision", None), ("setup", None)),
                    models.Q(("result", None), ("revision__isnull", False), ("setup", None)),
                    models.Q(("result", None), ("revision", None), ("setup__isnull", False)),
                    _connector="OR",
                ),
                name="review_of_one_thing",
            ),
        ),
    ]
