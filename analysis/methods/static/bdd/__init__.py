"""The exact engine for static trees: simplify, cut into modules, and solve each on a binary decision diagram."""

from analysis.methods.static.bdd.build import TooLargeError
from analysis.methods.static.bdd.diagram import Diagram, compile_tree, diagram_of

__all__ = ["Diagram", "TooLargeError", "compile_tree", "diagram_of"]
