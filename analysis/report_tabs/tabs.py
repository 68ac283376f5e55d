"""The tabs of a run's page, in order."""

from analysis.models import Run
from analysis.report_tabs import ahp, drawing, dynamic, evidence, fuzzy, grey, maintenance, overview, static
from analysis.report_tabs.section import Section

SECTIONS = [
    overview.OVERVIEW,
    *drawing.SECTIONS,
    *static.SECTIONS,
    *grey.SECTIONS,
    *maintenance.SECTIONS,
    *dynamic.SECTIONS,
    *fuzzy.SECTIONS,
    *ahp.SECTIONS,
    *evidence.SECTIONS,
    overview.RECORD,
]


def sections_of(run: Run) -> list[Section]:
    return [section for section in SECTIONS if any(key in run.result for key in section.needs)]
