from django.urls import path

from equipment.assigning import views

urlpatterns = [
    path("types/<int:pk>/unassigned/", views.assign_queue, name="assign_queue"),
    path("types/<int:pk>/unassigned/assign/", views.assign_group, name="assign_group"),
    path("types/<int:pk>/unassigned/undo/", views.assign_undo, name="assign_undo"),
    path("types/<int:pk>/keywords/", views.assign_keywords, name="assign_keywords"),
]
