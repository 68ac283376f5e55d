from django.contrib.auth import views as auth
from django.urls import path

from equipment.common.access import EVERYONE, allow, public
from fta_site.accounts import views

urlpatterns = [
    path("login/", public(views.SignIn.as_view()), name="login"),
    path("logout/", public(auth.LogoutView.as_view()), name="logout"),
    path("password/", allow(EVERYONE)(views.ChangePassword.as_view()), name="password_change"),
    path("password/forgotten/", public(views.AskForReset.as_view()), name="password_reset"),
    path("reset/<uidb64>/<token>/", public(views.SetPassword.as_view()), name="password_reset_confirm"),
    path("setup/<token>/", views.setup, name="setup"),
]
