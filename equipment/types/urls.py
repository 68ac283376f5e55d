from django.urls import path

from equipment.types import views

urlpatterns = [
    path("types/", views.types, name="types"),
    path("types/new/", views.type_new, name="type_new"),
    path("types/<int:pk>/settings/", views.type_edit, name="type_edit"),
]
