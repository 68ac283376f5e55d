from django.apps import AppConfig
from django.db.models.signals import post_migrate


class AnalysisConfig(AppConfig):
    name = "analysis"

    def ready(self) -> None:
        from analysis.drafting.proposals import analyse_after_learning
        from analysis.plans import rounds
        from analysis.runs.renewal import keep_schedule  # it needs the models, which load after this module
        from analysis.schedules import upkeep
        from equipment.assigning.signals import learned

        post_migrate.connect(upkeep.have_workers_keep_up, sender=self)
        post_migrate.connect(keep_schedule, sender=self)
        post_migrate.connect(rounds.keep_schedule, sender=self)
        learned.connect(analyse_after_learning)
