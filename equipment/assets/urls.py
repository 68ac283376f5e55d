from django.urls import path

from equipment.assets import views

urlpatterns = [
    path("assets/", views.assets, name="assets"),
    path("assets/new/", views.asset_new, name="asset_new"),
    path("assets/move/", views.assets_move, name="assets_move"),
    path("assets/labels/", views.labels, name="labels"),
    path("assets/<int:pk>/", views.asset, name="asset"),
    path("assets/<int:pk>/edit/", views.asset_edit, name="asset_edit"),
    path("assets/<int:pk>/meter/", views.reading_new, name="reading_new"),
    path("readings/<int:pk>/delete/", views.reading_delete, name="reading_delete"),
    path("report/", views.report_start, name="report_start"),
]
