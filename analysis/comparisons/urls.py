from django.urls import path

from analysis.comparisons import views

urlpatterns = [
    path("runs/<int:pk>/compare/", views.run_compare, name="run_compare"),
    path("runs/<int:pk>/what-if/", views.what_if_new, name="what_if_new"),
    path("what-if/<int:pk>/", views.what_if, name="what_if"),
    path("what-if/<int:pk>/cancel/", views.what_if_cancel, name="what_if_cancel"),
]
