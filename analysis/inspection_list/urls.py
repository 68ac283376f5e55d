from django.urls import path

from analysis.inspection_list import views

urlpatterns = [
    path("inspect/", views.inspection_list, name="inspection_list"),
    path("inspect/export/<slug:extension>/", views.list_export, name="list_export"),
    path("runs/<int:pk>/list/", views.inspection_list, name="run_list"),
    path("runs/<int:pk>/list/export/<slug:extension>/", views.list_export, name="run_list_export"),
    path("types/<int:pk>/renew-nightly/", views.renew_nightly, name="renew_nightly"),
    path("types/<int:pk>/surveys/new/", views.ask_experts, name="survey_new"),
]
