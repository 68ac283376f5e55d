from django.urls import path

from equipment.editing import revisions, viewer

urlpatterns = [
    path("drawing/", viewer.drawing, name="drawing"),
    path("types/<int:pk>/tree/import/", revisions.tree_import, name="tree_import"),
    path("revisions/<int:pk>/", revisions.revision, name="revision"),
    path("revisions/<int:pk>/export/<slug:extension>/", revisions.tree_export, name="tree_export"),
]
