"""Fails any test in which one of the project's templates prints, passes on or loops over a variable that is missing.

Django prints nothing for one, so a misspelt name would leave a silent gap in a page. A variable that may be absent
says so, under `{% if %}` or with `|default`. The names are collected and not raised at once, so that pages served by
the live server's threads count too.
"""

from pathlib import Path

import pytest
from django.template.base import FilterExpression, Variable, VariableDoesNotExist
from django.template.defaultfilters import default
from django.template.defaulttags import ForNode

OURS = str(Path(__file__).resolve().parents[1] / "templates")


class Required(Variable):
    """Stands in for a variable of a compiled template, and notes when it cannot be found."""

    missing = set()

    def resolve(self, context):
        try:
            return super().resolve(context)
        except VariableDoesNotExist:
            template = context.render_context.template
            if template and template.origin.name.startswith(OURS):
                self.missing.add(f"{self} in {context.template.name}")
            raise


def _require(expression):
    if type(expression.var) is Variable and not any(used is default for used, _ in expression.filters):
        expression.var = Required(expression.var.var)


@pytest.fixture(scope="session", autouse=True)
def required_variables():
    resolve, render_loop = FilterExpression.resolve, ForNode.render

    def checked_resolve(expression, context, ignore_failures=False):
        if not ignore_failures:
            _require(expression)
        return resolve(expression, context, ignore_failures)

    def checked_loop(node, context):
        _require(node.sequence)
        return render_loop(node, context)

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(FilterExpression, "resolve", checked_resolve)
        patch.setattr(ForNode, "render", checked_loop)
        yield


@pytest.fixture(autouse=True)
def missing_variables():
    Required.missing.clear()
    yield Required.missing
    if Required.missing:
        pytest.fail(f"Missing template variables: {'; '.join(sorted(Required.missing))}", pytrace=False)
