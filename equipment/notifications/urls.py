from django.urls import path

from equipment.notifications import views

urlpatterns = [
    path("my-mail/", views.mail_choices, name="mail_choices"),
    path("outbox/", views.outbox_page, name="outbox"),
    path("outbox/act/", views.outbox_act, name="outbox_act"),
    path("outbox/webhook/", views.webhook, name="webhook"),
]
