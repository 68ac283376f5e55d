from django.urls import path

from analysis.evidence import views

urlpatterns = [
    path("runs/<int:run_pk>/events/<int:event_pk>/", views.evidence, name="evidence"),
    path("runs/<int:run_pk>/events/<int:event_pk>/pin/", views.evidence_pin, name="evidence_pin"),
    path("types/<int:pk>/replay/", views.replay, name="replay"),
    path("types/<int:pk>/replay/start/", views.replay_start, name="replay_start"),
    path("types/<int:pk>/replay/cancel/", views.replay_cancel, name="replay_cancel"),
]
