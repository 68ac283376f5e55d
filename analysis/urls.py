from django.urls import include, path

from analysis.views import comparisons, lists, runs

urlpatterns = [
    path("inspect/", lists.inspection_list, name="inspection_list"),
    path("inspect/export/<slug:extension>/", lists.list_export, name="list_export"),
    path("types/<int:pk>/analyse/", runs.analyse, name="analyse"),
    path("runs/", runs.runs, name="runs"),
    path("runs/<int:pk>/", runs.run, name="run"),
    path("runs/<int:pk>/compare/", comparisons.run_compare, name="run_compare"),
    path("runs/<int:pk>/what-if/", comparisons.what_if_new, name="what_if_new"),
    path("what-if/<int:pk>/", comparisons.what_if, name="what_if"),
    path("what-if/<int:pk>/cancel/", comparisons.what_if_cancel, name="what_if_cancel"),
    path("runs/<int:pk>/cancel/", runs.run_cancel, name="run_cancel"),
    path("runs/<int:pk>/download/<slug:part>/", runs.run_download, name="run_download"),
    path("runs/<int:pk>/list/", lists.inspection_list, name="run_list"),
    path("runs/<int:pk>/list/export/<slug:extension>/", lists.list_export, name="run_list_export"),
    path("", include("analysis.editing")),
    path("", include("analysis.evidence.urls")),
    path("", include("analysis.plans.urls")),
    path("", include("analysis.troubleshooting.urls")),
    path("runs/<int:pk>/<slug:slug>/", runs.run, name="run_section"),
]
