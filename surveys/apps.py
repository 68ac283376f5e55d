from importlib import import_module

from django.apps import AppConfig


class SurveysConfig(AppConfig):
    name = "surveys"

    def ready(self) -> None:
        import_module("surveys.running.mail")  # which listens to the outbox, also in a worker
