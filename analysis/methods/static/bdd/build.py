"""Building a module's decision diagram within a budget of nodes, by racing several variable orders."""

from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

from analysis.methods.static.bdd import native
from analysis.methods.static.bdd.circuit import Circuit
from analysis.methods.static.bdd.formula import Formula
from analysis.methods.static.bdd.jobs import run
from analysis.methods.static.bdd.orders import Orders
from analysis.methods.study import NotApplicableError


class Heat(NamedTuple):
    order: str
    budget: int  # of nodes made
    # Past either of these it is predicted to fail, and is left out in favour of a later heat.
    most_gates: int | None = None
    widest: int | None = None  # the decomposition's width


NARROW = 26  # a decomposition of this width promises a quick elimination, so a brief heat is enough before that
MAX_NODES = 24_000_000  # made while building one module: about 1 GB
# The first order is the quickest to work out, and the best on the largest diagrams. The second most often wins between.
QUICK_HEATS = Heat("nearest_first", 1 << 13, most_gates=90), Heat("separators_first", 100_000, widest=NARROW)
MIDDLING_HEATS = (
    Heat("separators_first", 1 << 18, widest=45),
    Heat("nearest_first", 1 << 19),
    Heat("drawn_together", 1 << 18),
    Heat("separators_first", 1 << 19),
)
LONG_HEATS = Heat("nearest_first", MAX_NODES), Heat("separators_first", 1 << 21), Heat("drawn_together", 1 << 21)
HEATS = *QUICK_HEATS, *MIDDLING_HEATS, *LONG_HEATS
WORTH_SHRINKING = 5000
MOST_TO_SHRINK = 1 << 22


class TooLargeError(NotApplicableError):
    """A decision diagram does not fit the budget of nodes."""

    def __init__(self, reason: str = "the tree is too large for its decision diagram to fit in memory") -> None:
        super().__init__(reason)


class Race:
    """The search for one formula's diagram. It can be left after any heat and taken up later, and repeats nothing."""

    def __init__(self, formula: Formula, max_nodes: int = MAX_NODES) -> None:
        self.formula, self.orders = formula, Orders(formula)
        self.circuit: Circuit | None = None
        self._max_nodes = max_nodes
        self._lost = dict.fromkeys(Orders.NAMES, 0)  # the greatest budget that each order has failed in

    def run(self, heats: Sequence[Heat] = HEATS) -> Circuit | None:
        """The diagram, if one of these heats finds it."""
        if not self.circuit and self.formula.variables <= 8 and len(self.formula.gates) <= 8:
            self.circuit = _small_circuit(self.formula)
        for heat in heats:
            if not self.circuit and self._is_promising(heat):
                self._hold(heat)
        return self.circuit

    def _is_promising(self, heat: Heat) -> bool:
        if heat.most_gates and len(self.formula.gates) > heat.most_gates:
            return False
        return not heat.widest or self.orders.is_within(heat.widest)

    def _hold(self, heat: Heat) -> None:
        budget = min(heat.budget, self._max_nodes)
        if self._lost[heat.order] < budget:
            self.circuit = _attempt(self.formula, self.orders[heat.order], budget)
            self._lost[heat.order] = budget


@lru_cache(maxsize=1024)
def _small_circuit(formula: Formula) -> Circuit | None:
    return _attempt(formula, Orders(formula).nearest_first, 1 << 12)


def smallest_circuit(formula: Formula, circuit: Circuit) -> Circuit:
    """Try every order for a smaller circuit than the one at hand, which repays its cost over many cases."""
    if circuit.size > WORTH_SHRINKING:
        orders = Orders(formula)
        for name in Orders.NAMES:
            other = _attempt(formula, orders[name], min(4 * circuit.size, MOST_TO_SHRINK))
            circuit = other if other and other.size < circuit.size else circuit
    return circuit


def _attempt(formula: Formula, order: tuple[int, ...], budget: int) -> Circuit | None:
    gates = [(int(gate.op), gate.inputs, gate.k) for gate in formula.gates]
    export = run(native.build, budget, order, order, gates, formula.roots)
    if not export:
        return None
    levels, roots = export
    return Circuit(formula.variables, levels, roots, *formula.directions())
