from importlib import import_module

from django.apps import AppConfig


class ApiConfig(AppConfig):
    name = "assessments.api"

    def ready(self) -> None:
        # Its extensions register themselves on import.
        import_module("assessments.api.openapi")
