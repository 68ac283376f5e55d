from django.urls import include, path
from rest_framework.routers import SimpleRouter

from fta_site.api import (
    answers,
    assets,
    experts,
    imports,
    pages,
    plans,
    records,
    root,
    runs,
    schedules,
    status,
    surveys,
    trees,
    types,
)

RESOURCES = {
    "types": types.Types,
    "trees": trees.Trees,
    "events": types.Events,
    "assets": assets.Assets,
    "readings": assets.Readings,
    "records": records.Records,
    "imports": imports.Imports,
    "experts": experts.Experts,
    "expert-classes": experts.ExpertClasses,
    "surveys": surveys.Surveys,
    "questions": surveys.Questions,
    "invitations": surveys.Invitations,
    "answers": answers.Answers,
    "runs": runs.Runs,
    "inspection-list": runs.InspectionList,
    "plans": plans.Plans,
    "plan-items": plans.PlanItems,
    "schedules": schedules.Schedules,
    "scheduled-tasks": schedules.ScheduledTasks,
    "inspections": plans.Inspections,
}

router = SimpleRouter()
for prefix, resource in RESOURCES.items():
    router.register(prefix, resource, basename=prefix)

version_1 = [
    path("", root.Root.as_view({"get": "account"}), name="root"),
    path("status/", status.InstallationStatus.as_view({"get": "status"}), name="status"),
    path("schema/", pages.schema, name="schema"),
    path("docs/", pages.viewer, name="docs"),
    *router.urls,
]

urlpatterns = [
    path("api/v1/", include((version_1, "api"))),
    path("api/v1/<path:rest>", pages.wrong_address),
    path("tokens/", pages.tokens, name="api_tokens"),
    path("tokens/<int:pk>/revoke/", pages.token_revoke, name="api_token_revoke"),
]
