from django.urls import path

from analysis.plans.views import inspections, plans

urlpatterns = [
    path("plans/", plans.plans, name="plans"),
    path("plans/new/", plans.plan_new, name="plan_new"),
    path("plans/<int:pk>/", plans.plan, name="plan"),
    path("plans/<int:pk>/hours/", plans.plan_hours, name="plan_hours"),
    path("plans/<int:pk>/decide/", plans.plan_decide, name="plan_decide"),
    path("plans/<int:pk>/approve/", plans.plan_approve, name="plan_approve"),
    path("plans/<int:pk>/assign/", plans.plan_assign, name="plan_assign"),
    path("plans/<int:pk>/cancel/", plans.plan_cancel, name="plan_cancel"),
    path("plans/<int:pk>/discard/", plans.plan_discard, name="plan_discard"),
    path("plans/<int:pk>/export/<slug:extension>/", plans.plan_export, name="plan_export"),
    path("inspections/", inspections.my_inspections, name="my_inspections"),
    path("inspections/<int:pk>/", inspections.inspection, name="inspection"),
    path("inspections/<int:pk>/take/", inspections.inspection_take, name="inspection_take"),
    path("inspections/work-pack/", inspections.work_pack, name="work_pack"),
]
