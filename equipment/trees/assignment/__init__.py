"""From work orders to basic events: a person decides first, then a code, then a rule, then what was learned."""

from equipment.trees.assignment.assigner import Assigner, Assignment, Basis, Order, code_key

__all__ = ["Assigner", "Assignment", "Basis", "Order", "code_key"]
