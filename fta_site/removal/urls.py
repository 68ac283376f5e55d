from django.urls import path

from equipment.models import Asset, EquipmentType
from fta_site.removal import views

urlpatterns = [
    path("types/<int:pk>/remove/", views.remove, {"model": EquipmentType}, name="type_remove"),
    path("assets/<int:pk>/remove/", views.remove, {"model": Asset}, name="asset_remove"),
    path("out-of-sight/", views.out_of_sight, name="out_of_sight"),
    path("types/<int:pk>/bring-back/", views.bring_back, {"model": EquipmentType}, name="type_bring_back"),
    path("assets/<int:pk>/bring-back/", views.bring_back, {"model": Asset}, name="asset_bring_back"),
]
