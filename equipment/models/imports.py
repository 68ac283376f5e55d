"""Files of field data on their way in."""

from django.db import models

from equipment.models.jobs import Job
from equipment.models.types import EquipmentType


class Import(Job):
    type = models.ForeignKey(EquipmentType, models.PROTECT, related_name="imports")
