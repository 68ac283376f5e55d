from django.urls import include, path

from analysis.views import lists, runs

urlpatterns = [
    path("inspect/", lists.inspection_list, name="inspection_list"),
    path("inspect/export/<slug:extension>/", lists.list_export, name="list_export"),
    path("types/<int:pk>/analyse/", runs.analyse, name="analyse"),
    path("runs/", runs.runs, name="runs"),
    path("runs/<int:pk>/", runs.run, name="run"),
    path("runs/<int:pk>/cancel/", runs.run_cancel, name="run_cancel"),
    path("runs/<int:pk>/download/<slug:part>/", runs.run_download, name="run_download"),
    path("runs/<int:pk>/list/", lists.inspection_list, name="run_list"),
    path("runs/<int:pk>/list/export/<slug:extension>/", lists.list_export, name="run_list_export"),
    path("", include("analysis.evidence.urls")),
    path("", include("analysis.plans.urls")),
    path("", include("analysis.troubleshooting.urls")),
    path("runs/<int:pk>/<slug:slug>/", runs.run, name="run_section"),
]
