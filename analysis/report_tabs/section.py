"""A tab of a run's page."""

from collections.abc import Callable
from typing import Any, NamedTuple

from django.http import HttpRequest
from django.template.loader import render_to_string

from analysis.models import Run


class Section(NamedTuple):
    slug: str
    title: str
    needs: tuple[str, ...]  # the tab is there when the result has any of these keys
    context: Callable[[HttpRequest, Run], dict[str, Any]]  # for templates/analysis/sections/<slug>.html

    def html(self, request: HttpRequest, run: Run) -> str:
        context = {"run": run, "result": run.result, "tree": run.tree, **self.context(request, run)}
        return render_to_string(f"analysis/report_tabs/{self.slug}.html", context, request)
