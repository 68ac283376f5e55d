from django.urls import path

from surveys.experts import views

urlpatterns = [
    path("experts/", views.experts, name="experts"),
    path("experts/new/", views.expert, name="expert_new"),
    path("experts/<int:pk>/", views.expert, name="expert_edit"),
    path("experts/classes/", views.classes, name="expert_classes"),
]
