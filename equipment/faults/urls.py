from django.urls import path

from equipment.faults import views

urlpatterns = [
    path("faults/", views.open_faults, name="open_faults"),
    path("records/<int:pk>/repair/", views.fault_repair, name="fault_repair"),
    path("records/<int:pk>/owner/", views.fault_hand_over, name="fault_hand_over"),
    path("records/<int:pk>/reopen/", views.fault_reopen, name="fault_reopen"),
]
