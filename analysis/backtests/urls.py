from django.urls import path

from analysis.backtests import views

urlpatterns = [
    path("types/<int:pk>/replay/", views.backtest, name="replay"),
    path("types/<int:pk>/replay/start/", views.backtest_start, name="replay_start"),
    path("types/<int:pk>/replay/cancel/", views.backtest_cancel, name="replay_cancel"),
]
