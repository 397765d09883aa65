from django.apps import AppConfig
from django.db.models.signals import m2m_changed


class AccountsConfig(AppConfig):
    name = "assessments.accounts"

    def ready(self) -> None:
        # Models cannot be imported before the apps are ready.
        from assessments.accounts.models import Organisation, log_supervision

        m2m_changed.connect(log_supervision, sender=Organisation.supervisors.through)
