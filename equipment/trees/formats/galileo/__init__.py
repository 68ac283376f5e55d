"""The Galileo format for dynamic fault trees, as Storm and DFTCalc use it."""

from equipment.trees.formats.galileo.reader import read_galileo
from equipment.trees.formats.galileo.writer import KEYS, stand_in, write_galileo

__all__ = ["KEYS", "read_galileo", "stand_in", "write_galileo"]
