"""Django's admin, for accounts alone."""

from typing import Any

import django_q.admin  # noqa: F401 (so that its tables are listed by now, and can be taken out)
from axes.utils import reset as lift_lockout
from django.apps import apps
from django.contrib import admin
from django.contrib.auth.admin import UserAdmin
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect

from equipment.common.access import ADMINISTRATORS, allow
from equipment.common.moments import when
from equipment.models import User

for model in filter(admin.site.is_registered, apps.get_models()):
    admin.site.unregister(model)

admin.site.site_header = admin.site.site_title = "Weaklink"
admin.site.index_title = "Accounts"
admin.site.enable_nav_sidebar = False


@allow(ADMINISTRATORS)
def already_signed_in(request: HttpRequest) -> HttpResponse:
    """In place of the admin's own sign-in page. The access check sends everyone else to the site's."""
    return redirect("admin:index")


admin.site.login = already_signed_in  # type: ignore[assignment]


@admin.register(User)
class AccountAdmin(UserAdmin):
    list_display = ["username", "first_name", "last_name", "email", "role", "is_active", "last_signed_in"]
    list_filter = ["role", "is_active"]
    filter_horizontal = []
    fieldsets = [
        (None, {"fields": ["username", "password", "role", "is_active"]}),
        ("Person", {"fields": ["first_name", "last_name", "email"]}),
    ]
    add_fieldsets = [
        (None, {"fields": ["username", "role", "password1", "password2"]}),
        ("Person", {"fields": ["first_name", "last_name", "email"]}),
    ]

    @admin.display(ordering="last_login")
    def last_signed_in(self, user: User) -> str:
        return when(user.last_login) or "Never"

    def get_readonly_fields(self, request: HttpRequest, obj: Any = None) -> list[str]:
        """Nobody takes away their own access, so an administrator is always left."""
        return ["role", "is_active"] if obj == request.user else []

    def has_delete_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        """Records and history name their authors, so an account is made inactive instead."""
        return False

    @allow(ADMINISTRATORS)
    def user_change_password(self, request: HttpRequest, id: str, form_url: str = "") -> HttpResponse:
        response = super().user_change_password(request, id, form_url)
        if response.status_code == 302:
            lift_lockout(username=User.objects.get(pk=id).username)
        return response
