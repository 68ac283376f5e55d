from django.urls import include, path

urlpatterns = [
    path("", include("equipment.jobs.urls")),
    path("", include("equipment.imports.urls")),
    path("", include("equipment.assigning.urls")),
]
