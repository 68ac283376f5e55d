from django.urls import path

from equipment.reporting import views

urlpatterns = [
    path("report/<int:pk>/", views.report, name="report"),
    path("report/no-signal/", views.report_no_signal, name="report_no_signal"),
    path("report/worker.js", views.report_worker, name="report_worker"),
]
