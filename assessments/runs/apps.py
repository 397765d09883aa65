from django.apps import AppConfig


class RunsConfig(AppConfig):
    name = "assessments.runs"

    def ready(self) -> None:
        from assessments.register.records import revised
        from assessments.runs.reactions import on_revised

        revised.connect(on_revised)
