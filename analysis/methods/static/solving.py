"""The top's range by whichever solver is predicted to be quicker, module by module.

A diagram's size is known only once it is built, but the cost of elimination is known beforehand. So the two take
turns: between heats of the race for a diagram, elimination gets its chance if it would cost no more than the next ones.
"""

import numpy as np

from analysis.methods.static.bdd.build import MIDDLING_HEATS, NARROW, QUICK_HEATS, Heat, Race, TooLargeError
from analysis.methods.static.bdd.circuit import Circuit
from analysis.methods.static.bdd.diagram import Compilation
from analysis.methods.static.bdd.ranges import root_ends, uncertain
from analysis.methods.static.elimination import Contraction, Planner, network_of
from analysis.methods.study import Bounds, Floats, Range

# After the quick heats, and again after the middling ones, elimination may cost so much, in the unit of `Plan.cost`.
QUICK_COST, MIDDLING_COST = 5e8, 5e9
# An impatient caller has no later heats, so it holds these whatever is predicted.
LAST_CHANCE = Heat("nearest_first", 1 << 13), Heat("separators_first", 1 << 18)
# Where it promises to cost no more than this, the long heats give way to a shorter one, and then to elimination.
MAX_COST = 3e11
SHORTER_HEAT = Heat("nearest_first", 10_000_000)
MAX_NODES = 20_000  # variables and gates of one module


def solve_top(compiled: Compilation, low: Floats, high: Floats, patient: bool = True) -> Range:
    """The least and greatest probability of the first output, from the events', (events,).

    Raises TooLargeError past every budget, or past the first turn unless `patient`.
    """
    frame, bounds = compiled.frame, Bounds.EXACT
    table = np.stack([frame.table(low[:, None]), frame.table(high[:, None])])
    for modules in compiled.modules:
        ends = modules.gather(table)
        tried = ends if uncertain(ends).any() else ends[:1]
        solver = _solver(modules.race, tried, patient)
        if isinstance(solver, Circuit):
            roots, unsettled = root_ends(solver, ends)
            bounds = Bounds.OUTER if unsettled.any() else bounds
        else:
            roots = np.array([solver.evaluate(end) for end in tried])[[0, -1]]
        modules.store(table, roots)
    least, most = np.sort([frame.read(end)[0, 0] for end in table])
    return Range(least, most, bounds)


def _solver(race: Race, ends: Floats, patient: bool) -> Circuit | Contraction:
    solver = race.run(QUICK_HEATS) or (_patiently(race, ends) if patient else _briefly(race, ends))
    if not solver:
        raise TooLargeError
    return solver


def _briefly(race: Race, ends: Floats) -> Circuit | Contraction | None:
    return _contraction(_planner(race, ends), QUICK_COST) or race.run(LAST_CHANCE)


def _patiently(race: Race, ends: Floats) -> Circuit | Contraction | None:
    if not race.orders.is_within(NARROW):
        return race.run(MIDDLING_HEATS) or _at_length(race, _planner(race, ends))
    planner = _planner(race, ends)
    return _contraction(planner, QUICK_COST) or race.run(MIDDLING_HEATS) or _at_length(race, planner)


def _at_length(race: Race, planner: Planner | None) -> Circuit | Contraction | None:
    solver: Circuit | Contraction | None = _contraction(planner, MIDDLING_COST)
    if not solver and planner and planner.is_promising(MAX_COST):
        solver = race.run([SHORTER_HEAT]) or _contraction(planner, MAX_COST)
    return solver or race.run()


def _contraction(planner: Planner | None, allowed: float) -> Contraction | None:
    plan = planner.within(allowed) if planner else None
    return Contraction(plan) if plan else None


def _planner(race: Race, ends: Floats) -> Planner | None:
    """None where elimination does not apply. It gives a range only if both its corners are known beforehand."""
    formula = race.formula
    if formula.variables + len(formula.gates) > MAX_NODES or (len(ends) > 1 and not formula.directions()[2]):
        return None
    network = network_of(formula)
    return Planner(network, cases=len(ends) * ends.shape[3]) if network else None
