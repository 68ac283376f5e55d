from django.urls import path

from analysis.runs import views

urlpatterns = [
    path("types/<int:pk>/analyse/", views.analyse, name="analyse"),
    path("runs/", views.runs, name="runs"),
    path("runs/<int:pk>/", views.run, name="run"),
    path("runs/<int:pk>/cancel/", views.run_cancel, name="run_cancel"),
    path("runs/<int:pk>/download/<slug:part>/", views.run_download, name="run_download"),
    path("runs/<int:pk>/<slug:slug>/", views.run, name="run_section"),
]
