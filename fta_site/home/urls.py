from django.urls import path

from fta_site.home import views

urlpatterns = [
    path("", views.home, name="home"),
    path("types/<int:pk>/", views.equipment_type, name="type"),
]
