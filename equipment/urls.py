from django.urls import include, path

from equipment.views import assets, records, types

urlpatterns = [
    path("types/", types.types, name="types"),
    path("types/new/", types.type_new, name="type_new"),
    path("types/<int:pk>/settings/", types.type_edit, name="type_edit"),
    path("assets/", assets.assets, name="assets"),
    path("assets/new/", assets.asset_new, name="asset_new"),
    path("assets/labels/", assets.labels, name="labels"),
    path("assets/<int:pk>/", assets.asset, name="asset"),
    path("assets/<int:pk>/edit/", assets.asset_edit, name="asset_edit"),
    path("assets/<int:pk>/meter/", assets.reading_new, name="reading_new"),
    path("assets/<int:pk>/work/", records.record_new, name="record_new"),
    path("readings/<int:pk>/delete/", assets.reading_delete, name="reading_delete"),
    path("report/", assets.report_start, name="report_start"),
    path("report/<int:pk>/", records.report, name="report"),
    path("records/", records.records, name="records"),
    path("records/<int:pk>/", records.record, name="record"),
    path("records/<int:pk>/correct/", records.record_edit, name="record_edit"),
    path("records/<int:pk>/withdraw/", records.record_withdraw, {"withdrawn": True}, name="record_withdraw"),
    path("records/<int:pk>/restore/", records.record_withdraw, {"withdrawn": False}, name="record_restore"),
    path("", include("equipment.assigning.urls")),
    path("", include("equipment.editing.urls")),
    path("", include("equipment.imports.urls")),
    path("", include("equipment.jobs.urls")),
    path("", include("equipment.rule_tables.urls")),
]
