"""Life data from a sheet: a row for each life or group of lives, or for each failure of a repairable system."""

from analysis.methods.life.sheet.reader import read_lives

__all__ = ["read_lives"]
