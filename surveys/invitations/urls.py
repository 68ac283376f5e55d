from django.urls import path

from surveys.invitations import views

urlpatterns = [
    path("invitations/<int:pk>/", views.invitation, name="invitation"),
    path("invitations/<int:pk>/act/", views.invitation_act, name="invitation_act"),
    path("invitations/<int:pk>/workbook/", views.invitation_workbook, name="invitation_workbook"),
]
