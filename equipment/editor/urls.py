from django.urls import path

from equipment.editor.views import editor, files, grid, publishing, revisions, viewer

urlpatterns = [
    path("drawing/", viewer.drawing, name="drawing"),
    path("types/tree-template/", files.tree_template, name="tree_template"),
    path("types/<int:pk>/tree/", editor.editor, name="editor"),
    path("types/<int:pk>/tree/command/", editor.editor_command, name="editor_command"),
    path("types/<int:pk>/tree/values/", grid.tree_values, name="tree_values"),
    path("types/<int:pk>/tree/publish/", publishing.tree_publish, name="tree_publish"),
    path("types/<int:pk>/tree/import/", files.tree_import, name="tree_import"),
    path("types/<int:pk>/revisions/", revisions.revisions, name="revisions"),
    path("types/<int:pk>/revisions/compare/", revisions.revisions_compare, name="revisions_compare"),
    path("revisions/<int:pk>/", revisions.revision, name="revision"),
    path("revisions/<int:pk>/copy/", revisions.revision_copy, name="revision_copy"),
    path("revisions/<int:pk>/restore/", publishing.revision_restore, name="revision_restore"),
    path("revisions/<int:pk>/take-in/", publishing.draft_settle, name="draft_settle"),
    path("revisions/<int:pk>/export/", files.tree_exports, name="tree_exports"),
    path("revisions/<int:pk>/export/<slug:extension>/", files.tree_export, name="tree_export"),
]
