from django.urls import path

from fta_site.manual import views

urlpatterns = [
    path("help/", views.contents, name="manual_contents"),
    path("help/<path:page>", views.manual, name="manual"),
]
