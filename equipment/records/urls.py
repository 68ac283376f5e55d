from django.urls import path

from equipment.records import views

urlpatterns = [
    path("assets/<int:pk>/work/", views.record_new, name="record_new"),
    path("records/", views.records, name="records"),
    path("records/<int:pk>/", views.record, name="record"),
    path("records/<int:pk>/correct/", views.record_edit, name="record_edit"),
    path("records/<int:pk>/withdraw/", views.record_withdraw, {"withdrawn": True}, name="record_withdraw"),
    path("records/<int:pk>/restore/", views.record_withdraw, {"withdrawn": False}, name="record_restore"),
    path("records/<int:pk>/photos/", views.photo_add, name="photo_add"),
    path("photos/<int:pk>/", views.photo, name="photo"),
    path("photos/<int:pk>/small/", views.photo, {"column": "thumbnail"}, name="photo_small"),
    path("photos/<int:pk>/remove/", views.photo_remove, name="photo_remove"),
]
