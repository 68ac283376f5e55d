from django import template
from django.urls import reverse

from equipment.common.access import Request
from fta_site.manual.topics import page_for

register = template.Library()


@register.filter
def help_address(request: Request) -> str:
    """The manual's page for the page that is being shown."""
    route = request.resolver_match.view_name if request.resolver_match else ""
    if route.startswith("manual"):
        return reverse("manual_contents")
    return reverse("manual", args=[page_for(route, request.path, request.user.role)])
