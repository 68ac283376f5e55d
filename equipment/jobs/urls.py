from django.urls import path

from equipment.jobs import views

urlpatterns = [
    path("jobs/<slug:kind>/<int:pk>/", views.job_progress, name="job_progress"),
]
