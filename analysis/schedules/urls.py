from django.urls import path

from analysis.schedules import views

urlpatterns = [
    path("schedules/", views.schedules, name="schedules"),
    path("schedules/new/", views.schedule_new, name="schedule_new"),
    path("schedules/<int:pk>/", views.schedule, name="schedule"),
    path("schedules/<int:pk>/events/<int:event>/", views.schedule_fault, name="schedule_fault"),
    path("schedules/<int:pk>/week/", views.schedule_week, name="schedule_week"),
    path("schedules/<int:pk>/hours/", views.schedule_hours, name="schedule_hours"),
    path("schedules/<int:pk>/approve/", views.schedule_approve, name="schedule_approve"),
    path("schedules/<int:pk>/assign/", views.schedule_assign, name="schedule_assign"),
    path("schedules/<int:pk>/end/", views.schedule_end, name="schedule_end"),
    path("schedules/<int:pk>/cancel/", views.schedule_cancel, name="schedule_cancel"),
    path("schedules/<int:pk>/discard/", views.schedule_discard, name="schedule_discard"),
    path("schedules/<int:pk>/export/<slug:extension>/", views.schedule_export, name="schedule_export"),
]
