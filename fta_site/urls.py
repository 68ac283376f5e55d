from django.contrib import admin
from django.urls import include, path

from fta_site import audit, views

urlpatterns = [
    path("", views.home, name="home"),
    path("types/<int:pk>/", views.equipment_type, name="type"),
    path("audit/", audit.audit, name="audit"),
    path("healthz", views.health, name="health"),
    path("", include("fta_site.accounts")),
    path("", include("fta_site.api.urls")),
    path("", include("equipment.urls")),
    path("", include("surveys.urls")),
    path("", include("analysis.urls")),
    path("admin/", admin.site.urls),
]
