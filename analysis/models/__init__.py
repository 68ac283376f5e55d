from analysis.models.backtests import *  # noqa: F403
from analysis.models.plans import Inspection, Plan, PlanItem
from analysis.models.runs import Chain, Item, Run
from analysis.models.schedules import Ruling, Schedule, ScheduledTask, Term
from analysis.models.storage import *  # noqa: F403
from analysis.models.what_ifs import WhatIf

__all__ = [
    "Chain",
    "Inspection",
    "Item",
    "Plan",
    "PlanItem",
    "Ruling",
    "Run",
    "Schedule",
    "ScheduledTask",
    "Term",
    "WhatIf",
]
