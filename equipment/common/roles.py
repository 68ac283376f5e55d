"""The role alone says what an account may do."""

from django.db import models


class Role(models.TextChoices):
    TECHNICIAN = "technician"
    ENGINEER = "engineer"
    MANAGER = "manager"
    ADMINISTRATOR = "administrator"
