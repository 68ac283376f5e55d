from django.urls import path

from fta_site.single_sign_on import views

urlpatterns = [
    path("login/sso/", views.begin, name="single_sign_on"),
    path("login/sso/return/", views.come_back, name="single_sign_on_return"),
]
