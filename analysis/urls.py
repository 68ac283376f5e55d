from django.urls import include, path

urlpatterns = [
    path("", include("analysis.inspection_list.urls")),
    path("", include("analysis.overview.urls")),
    path("", include("analysis.comparisons.urls")),
    path("", include("analysis.drafting.urls")),
    path("", include("analysis.drawings.urls")),
    path("", include("analysis.evidence.urls")),
    path("", include("analysis.backtests.urls")),
    path("", include("analysis.plans.urls")),
    path("", include("analysis.schedules.urls")),
    path("", include("analysis.troubleshooting.urls")),
    path("", include("analysis.runs.urls")),  # last, as its tabs take any word after a run
]
