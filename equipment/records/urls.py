from django.urls import path

from equipment.records import views

urlpatterns = [
    path("assets/<int:pk>/work/", views.record_new, name="record_new"),
    path("report/<int:pk>/", views.report, name="report"),
    path("records/", views.records, name="records"),
    path("records/<int:pk>/", views.record, name="record"),
    path("records/<int:pk>/correct/", views.record_edit, name="record_edit"),
    path("records/<int:pk>/withdraw/", views.record_withdraw, {"withdrawn": True}, name="record_withdraw"),
    path("records/<int:pk>/restore/", views.record_withdraw, {"withdrawn": False}, name="record_restore"),
]
