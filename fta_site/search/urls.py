from django.urls import path

from fta_site.search import views

urlpatterns = [path("search/", views.search, name="search")]
