"""Accounts, each with one role."""

from typing import Any

from django.contrib.auth.models import AbstractUser
from django.db import models
from django.urls import reverse
from simple_history.models import HistoricalRecords

from equipment.common.roles import Role

UNTRACKED = ("password", "last_login")


class User(AbstractUser):
    role = models.CharField(max_length=20, choices=Role, default=Role.TECHNICIAN)
    history = HistoricalRecords(excluded_fields=[*UNTRACKED, "date_joined", "is_staff", "is_superuser"])

    class Meta:
        ordering = ["username"]

    def __str__(self) -> str:
        return self.get_full_name() or self.username

    def save(self, *args: Any, **kwargs: Any) -> None:
        if self._state.adding and self.is_superuser:  # as `createsuperuser` makes them
            self.role = Role.ADMINISTRATOR
        self.is_staff = self.is_superuser = self.role == Role.ADMINISTRATOR
        fields = kwargs.get("update_fields")
        if fields and set(fields) <= set(UNTRACKED):  # signing in is no change
            self.skip_history_when_saving = True
        try:
            super().save(*args, **kwargs)
        finally:
            vars(self).pop("skip_history_when_saving", None)

    def get_absolute_url(self) -> str:
        return reverse("account", args=[self.pk])
