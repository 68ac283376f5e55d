from django.apps import AppConfig
from django.db.models.signals import post_migrate


class EquipmentConfig(AppConfig):
    name = "equipment"

    def ready(self) -> None:
        from equipment.notifications.outbox import keep_schedule  # it needs the models, which load after this module

        post_migrate.connect(keep_schedule, sender=self)
