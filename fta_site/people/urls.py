from django.urls import path

from fta_site.people import views

urlpatterns = [
    path("accounts/", views.accounts, name="accounts"),
    path("accounts/add/", views.accounts_add, name="accounts_add"),
    path("accounts/add/confirm/", views.accounts_confirm, name="accounts_confirm"),
    path("accounts/links/", views.accounts_links, name="accounts_links"),
    path("accounts/<int:pk>/", views.account, name="account"),
    path("accounts/<int:pk>/link/", views.account_link, name="account_link"),
]
