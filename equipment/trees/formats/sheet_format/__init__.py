"""A model as a workbook or CSV, with a row for each node."""

from equipment.trees.formats.sheet_format.reader import read_sheets
from equipment.trees.formats.sheet_format.writer import template_workbook, write_model_csv, write_model_workbook

__all__ = ["read_sheets", "template_workbook", "write_model_csv", "write_model_workbook"]
