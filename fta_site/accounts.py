"""Signing in and out."""

from django.contrib.auth import views as auth
from django.urls import path

from equipment.access import public

urlpatterns = [
    path(
        "login/",
        public(
            auth.LoginView.as_view(
                template_name="form_page.html", extra_context={"title": "Sign in", "button": "Sign in"}
            )
        ),
        name="login",
    ),
    path("logout/", public(auth.LogoutView.as_view()), name="logout"),
]
