"""Which page of the manual explains which page of the site."""

from equipment.models import Role

# By the page of the manual: the names of routes that it explains.
ROUTES = {
    "roles/technician.md": "report_start report record_new open_faults fault_repair fault_reopen record",
    "roles/manager.md": "inspection_list",
    "editing-trees.md": "editor tree_values tree_publish revisions revisions_compare revision drawing",
    "model-files.md": "tree_import tree_exports",
    "drafting.md": "tree_drafting tree_drafting_all drafts_accepted",
    "keywords.md": "assign_queue assign_keywords",
    "methods/fuzzy-trees.md": "rule_tables rule_table",
    "methods/records.md": "evidence replay",
    "troubleshooting.md": "diagnosis",
    "surveys.md": "survey_new",
    "api.md": "api_tokens",
    "operations.md": "status",
}
# For the other routes, by the first word of their address.
SECTIONS = {
    "inspections": "roles/technician.md",
    "plans": "roles/manager.md",
    "schedules": "schedules.md",
    "what-if": "roles/manager.md",
    "types": "roles/engineer.md",
    "runs": "roles/engineer.md",
    "imports": "importing.md",
    "surveys": "surveys.md",
    "experts": "surveys.md",
    "invitations": "surveys.md",
    "troubleshoot": "troubleshooting.md",
    "my-mail": "notifications.md",
    "outbox": "notifications.md",
    "settings": "roles/administrator.md",
    "audit": "roles/administrator.md",
}
ROLES = {role.value: f"roles/{role.value}.md" for role in Role}

_BY_ROUTE = {route: page for page, routes in ROUTES.items() for route in routes.split()}


def page_for(route: str, path: str, role: str) -> str:
    """Where no page is about this one, the reader gets that of their role."""
    section = path.lstrip("/").partition("/")[0]
    return _BY_ROUTE.get(route) or SECTIONS.get(section) or ROLES.get(role, ROLES[Role.TECHNICIAN])
