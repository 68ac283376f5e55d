from django.urls import path

from analysis.drawings import views

urlpatterns = [
    path("types/<int:pk>/tree/top/", views.draft_top, name="draft_top"),
    path("runs/<int:pk>/tree/node/", views.run_node, name="run_node"),
]
