from django.urls import path

from fta_site.audit import views

urlpatterns = [path("audit/", views.audit, name="audit")]
