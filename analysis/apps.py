from typing import Any

from django.apps import AppConfig
from django.db.models.signals import post_migrate
from django.utils.module_loading import import_string


class AnalysisConfig(AppConfig):
    name = "analysis"

    def ready(self) -> None:
        post_migrate.connect(_keep_schedule, sender=self)


def _keep_schedule(**signal: Any) -> None:
    import_string("analysis.schedule.keep_schedule")(**signal)  # by name, to keep the mathematics off every start
