from django.urls import path

from equipment.rule_tables import views

# A gate's id comes from its file, and may hold any character.
urlpatterns = [
    path("types/<int:pk>/rules/", views.rule_tables, name="rule_tables"),
    path("types/<int:pk>/rules/gate/<path:gate>/", views.rule_table, name="rule_table"),
    path("types/<int:pk>/rules/workbook/<path:gate>/", views.rule_table_workbook, name="rule_table_workbook"),
    path("types/<int:pk>/rules/upload/<path:gate>/", views.rule_table_upload, name="rule_table_upload"),
]
