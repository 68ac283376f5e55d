from django.urls import path

from analysis.drafting import views

urlpatterns = [
    path("types/<int:pk>/drafting/", views.tree_drafting, name="tree_drafting"),
    path("drafting/", views.tree_drafting_all, name="tree_drafting_all"),
    path("drafting/accepted/", views.drafts_accepted, name="drafts_accepted"),
]
