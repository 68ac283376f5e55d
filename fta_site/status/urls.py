from django.urls import path

from fta_site.status import views

urlpatterns = [
    path("healthz", views.health, name="health"),
    path("status/", views.status, name="status"),
]
