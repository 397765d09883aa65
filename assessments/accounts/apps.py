from typing import Any

from django.apps import AppConfig
from django.db.models.signals import m2m_changed


def _log_supervision(instance: Any, action: str, reverse: bool, model: Any, pk_set: Any, **_: Any) -> None:
    from assessments.ledger import ledger

    if action.startswith("post_"):
        # From the province's side, `pk_set` names the boards; after a clear it names none, so all are logged.
        boards = model.objects.filter(**({"pk__in": pk_set} if pk_set is not None else {})) if reverse else [instance]
        with ledger.writing():
            for board in boards:
                board.log("changed")


class AccountsConfig(AppConfig):
    name = "assessments.accounts"

    def ready(self) -> None:
        from assessments.accounts.models import Organisation

        m2m_changed.connect(_log_supervision, sender=Organisation.supervisors.through)
