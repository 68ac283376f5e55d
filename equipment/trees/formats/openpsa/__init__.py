"""The fault tree layer of the Open-PSA Model Exchange Format."""

from equipment.trees.formats.openpsa.reader import read_openpsa
from equipment.trees.formats.openpsa.writer import write_openpsa

__all__ = ["read_openpsa", "write_openpsa"]
