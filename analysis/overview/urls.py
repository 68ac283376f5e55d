from django.urls import path

from analysis.overview import views

urlpatterns = [
    path("overview/", views.overview, name="overview"),
    path("overview/records/", views.overview_records, name="overview_records"),
    path("overview/records/<extension>/", views.overview_export, name="overview_export"),
    path("records/download/<extension>/", views.records_export, name="records_export"),
]
