from django.urls import path

from equipment.plant import views

urlpatterns = [path("settings/", views.plant_settings, name="plant_settings")]
