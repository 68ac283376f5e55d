from django.urls import path

from analysis.evidence import views

urlpatterns = [
    path("runs/<int:run_pk>/events/<int:event_pk>/", views.evidence, name="evidence"),
    path("runs/<int:run_pk>/events/<int:event_pk>/pin/", views.evidence_pin, name="evidence_pin"),
]
