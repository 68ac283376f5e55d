from django.urls import path

from analysis.plans import inspecting, views

urlpatterns = [
    path("plans/", views.plans, name="plans"),
    path("plans/new/", views.plan_new, name="plan_new"),
    path("plans/<int:pk>/", views.plan, name="plan"),
    path("plans/<int:pk>/hours/", views.plan_hours, name="plan_hours"),
    path("plans/<int:pk>/decide/", views.plan_decide, name="plan_decide"),
    path("plans/<int:pk>/approve/", views.plan_approve, name="plan_approve"),
    path("plans/<int:pk>/assign/", views.plan_assign, name="plan_assign"),
    path("plans/<int:pk>/cancel/", views.plan_cancel, name="plan_cancel"),
    path("plans/<int:pk>/discard/", views.plan_discard, name="plan_discard"),
    path("plans/<int:pk>/export/<slug:extension>/", views.plan_export, name="plan_export"),
    path("inspections/", inspecting.my_inspections, name="my_inspections"),
    path("inspections/<int:pk>/", inspecting.inspection, name="inspection"),
]
