from django.urls import path

from surveys.running import views

urlpatterns = [
    path("surveys/", views.surveys, name="surveys"),
    path("surveys/<int:pk>/", views.survey, name="survey"),
    path("surveys/<int:pk>/act/", views.survey_act, name="survey_act"),
    path("surveys/<int:pk>/results/", views.survey_results, name="survey_results"),
    path("surveys/<int:pk>/admit/", views.survey_admit, name="survey_admit"),
]
