from django.urls import include, path

urlpatterns = [
    path("", include("equipment.types.urls")),
    path("", include("equipment.assets.urls")),
    path("", include("equipment.records.urls")),
    path("", include("equipment.reporting.urls")),
    path("", include("equipment.faults.urls")),
    path("", include("equipment.notifications.urls")),
    path("", include("equipment.assigning.urls")),
    path("", include("equipment.editor.urls")),
    path("", include("equipment.imports.urls")),
    path("", include("equipment.jobs.urls")),
    path("", include("equipment.plant.urls")),
    path("", include("equipment.rule_tables.urls")),
]
