from django.urls import include, path

urlpatterns = [
    path("", include("surveys.experts.urls")),
    path("", include("surveys.running.urls")),
    path("", include("surveys.invitations.urls")),
    path("", include("surveys.answers.urls")),
]
