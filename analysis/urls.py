from django.urls import include, path

urlpatterns = [path("", include("analysis.evidence.urls"))]
