"""Accounts, each with one role."""

from typing import Any

from django.contrib.auth.models import AbstractUser
from django.db import models

from equipment.common.roles import Role


class User(AbstractUser):
    role = models.CharField(max_length=20, choices=Role, default=Role.TECHNICIAN)

    class Meta:
        ordering = ["username"]

    def __str__(self) -> str:
        return self.get_full_name() or self.username

    def save(self, *args: Any, **kwargs: Any) -> None:
        if self._state.adding and self.is_superuser:  # as `createsuperuser` makes them
            self.role = Role.ADMINISTRATOR
        self.is_staff = self.is_superuser = self.role == Role.ADMINISTRATOR
        super().save(*args, **kwargs)
