from django.apps import AppConfig


class LedgerConfig(AppConfig):
    name = "assessments.ledger"
    # The label names the table, the migrations that have run, and the kind of row in every stored backup.
    label = "audit"
