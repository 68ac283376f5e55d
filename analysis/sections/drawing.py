from analysis.sections.section import Section

SECTIONS: list[Section] = []
