"""Which entry of the menu a page stands under."""

from django import template

register = template.Library()

# The first words of addresses that have no entry of their own.
UNDER = {"revisions": "types", "experts": "surveys", "invitations": "surveys", "what-if": "runs"}


@register.filter
def section(path: str) -> str:
    first = path.lstrip("/").partition("/")[0]
    return UNDER.get(first, first)
