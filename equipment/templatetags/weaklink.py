"""Filters and tags that every template has without loading them."""

import math
from collections.abc import Sequence
from typing import Any

from django import template
from django.utils.html import format_html
from django.utils.safestring import SafeString

from equipment.common import formatting
from equipment.common.moments import when
from equipment.plant.currency import money

register = template.Library()
register.filter("figure", formatting.figure)
register.filter("percent", formatting.percent)
register.filter("nines", formatting.nines)
register.filter("odds", formatting.odds)
register.filter("money", money)
register.filter("yearly", formatting.yearly)
register.filter("when", when)


@register.filter
def interval(pair: Sequence[formatting.Number] | None, style: str = "figure") -> str:
    """A [low, high] pair as "0.0109 to 0.0358", or in the style of `percent`, `odds`, `money` or `yearly`."""
    if not pair:
        return formatting.UNDEFINED
    low, high = pair[0], pair[-1]
    if style == "odds" and isinstance(low, float | int) and isinstance(high, float | int):
        return formatting.odds_span(low, high)
    if style == "yearly" and low is not None and high is not None:
        return formatting.yearly_span(float(low), float(high))
    write = money if style == "money" else getattr(formatting, style)
    return formatting.span(write(low), write(high))


@register.filter
def a_year(chances: Sequence[float], missions: float) -> str:
    """The ends of a chance in one mission as failures a year, at so many missions a year."""
    low, high = (-math.log1p(-min(chance, 1 - 1e-15)) * missions for chance in (chances[0], chances[-1]))
    return formatting.yearly_span(low, high)


@register.filter
def get(mapping: Any, key: Any) -> Any:
    return mapping.get(key) if mapping else None


@register.simple_tag
def bar(low: formatting.Number, high: formatting.Number, most: float, central: float | None = None) -> SafeString:
    """An interval drawn on a scale from 0 to `most`. It is a picture only: write the figures beside it."""

    def place(value: formatting.Number) -> float:
        share = float(value or 0) / most if most else 0
        return 0 if math.isnan(share) else round(100 * min(max(share, 0), 1), 2)

    mark = "" if central in (None, "") else format_html('<b style="left:{}%"></b>', f"{place(central):g}")
    return format_html(
        '<span class="bar" aria-hidden="true"><i style="left:{}%;width:{}%"></i>{}</span>',
        f"{place(low):g}",
        f"{place(high) - place(low):.2f}",
        mark,
    )


@register.filter
def job_kind(job: Any) -> str:
    return job._meta.model_name
