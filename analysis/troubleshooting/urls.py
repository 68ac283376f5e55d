from django.urls import path

from analysis.troubleshooting import views

urlpatterns = [
    path("troubleshoot/", views.troubleshoot_start, name="troubleshoot_start"),
    path("troubleshoot/<int:pk>/", views.troubleshoot, name="troubleshoot"),
    path("types/<int:pk>/diagnosis/", views.diagnosis, name="diagnosis"),
]
