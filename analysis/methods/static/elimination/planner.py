"""How long to go on planning: while it costs a fraction of carrying the plan out, and the budget seems within reach."""

import math

from analysis.methods.static.elimination.network import Network
from analysis.methods.static.elimination.plan import Plan

FIRST_SWEEPS = 12
PLANNING_SHARE = 0.3
# A plan that is this many times too dear is given up, by the sweeps that it has had.
OUT_OF_REACH = (0, 1 << 16), (12, 1 << 14), (48, 1 << 12), (192, 1 << 11), (768, 1 << 4), (3000, 2)
# Annealing stays near its start, so a plan that is worth long runs first competes with fresh ones.
LONG_RUN = 500
LONGEST_RUN = 2500
RIVALS = 8


class Planner:
    def __init__(self, network: Network, cases: int) -> None:
        self._network, self._cases = network, cases
        self._plan = self._start(0)
        self._sweeps = 0

    def within(self, allowed: float) -> Plan | None:
        """A plan whose cost for all cases is no more than `allowed`. A later call with more goes on from this one."""
        while self._plan and self.is_promising(allowed):
            plan, sweeps = self._plan, max(FIRST_SWEEPS, 3 * self._sweeps)
            is_settled = self._sweeps >= LONG_RUN and self._cost <= allowed  # a longer run seldom repays itself
            at_stake = self._cost if self._cost <= allowed else allowed / 8
            is_dear = sweeps > LONGEST_RUN or sweeps * plan.sweep_cost > PLANNING_SHARE * at_stake
            if is_settled or is_dear:
                fits = self._cost <= allowed and plan.slice(self._sweeps // 10, allowed / self._cases)
                return plan if fits and self._cost <= allowed else None
            if self._sweeps < LONG_RUN <= sweeps and 4 * RIVALS * sweeps * plan.sweep_cost < self._cost:
                self._plan = self._contest(plan, sweeps)
            else:
                plan.anneal(sweeps)
            self._sweeps += sweeps
        return None

    def is_promising(self, allowed: float) -> bool:
        return self._cost <= allowed * min(times for sweeps, times in OUT_OF_REACH if sweeps <= self._sweeps)

    @property
    def _cost(self) -> float:
        return self._plan.cost * self._cases if self._plan else math.inf

    def _start(self, seed: int) -> Plan | None:
        order = self._network.order(seed)
        return Plan(self._network, order, seed) if order else None

    def _contest(self, plan: Plan, sweeps: int) -> Plan:
        """After each round the dearer half drops out."""
        plans = [plan, *filter(None, map(self._start, range(1, RIVALS)))]
        while len(plans) > 1:
            for each in plans:
                each.anneal(3 * sweeps // len(plans))
            plans = sorted(plans, key=lambda each: each.cost)[: len(plans) // 2]
        return plans[0]
