from django.urls import include, path

urlpatterns = [
    path("", include("fta_site.home.urls")),
    path("", include("fta_site.search.urls")),
    path("", include("fta_site.manual.urls")),
    path("", include("fta_site.audit.urls")),
    path("", include("fta_site.status.urls")),
    path("", include("fta_site.accounts.urls")),
    path("", include("fta_site.people.urls")),
    path("", include("fta_site.single_sign_on.urls")),
    path("", include("fta_site.removal.urls")),
    path("", include("fta_site.api.urls")),
    path("", include("equipment.urls")),
    path("", include("surveys.urls")),
    path("", include("analysis.urls")),
]
