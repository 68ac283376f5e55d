from equipment.common.roles import Role
from equipment.models.assets import Asset, MeterReading
from equipment.models.codes import *  # noqa: F403
from equipment.models.drafts import *  # noqa: F403
from equipment.models.imports import *  # noqa: F403
from equipment.models.jobs import *  # noqa: F403
from equipment.models.jobs import Job
from equipment.models.learning import *  # noqa: F403
from equipment.models.notifications import *  # noqa: F403
from equipment.models.photos import *  # noqa: F403
from equipment.models.plant import *  # noqa: F403
from equipment.models.records import Record
from equipment.models.types import BasicEvent, EquipmentType, Revision
from equipment.models.users import User

__all__ = ["Asset", "BasicEvent", "EquipmentType", "Job", "MeterReading", "Record", "Revision", "Role", "User"]
