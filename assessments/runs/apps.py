from django.apps import AppConfig
from django.db.models.signals import post_migrate


class RunsConfig(AppConfig):
    name = "assessments.runs"

    def ready(self) -> None:
        from assessments.ledger import writes
        from assessments.runs.reactions import foresee, on_migrated

        writes.consequences.append(foresee)
        post_migrate.connect(on_migrated, sender=self)
