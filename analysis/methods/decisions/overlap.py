"""What one more inspection adds on an asset where others are planned already.

Two redundant parts share one benefit: once one is seen to be sound, the other matters less. The asset's cost is linear
in each part's state, so pricing each look with the earlier ones in place adds up to the change on the whole asset.
"""

import numpy as np

from analysis.methods.decisions.fleet import FleetModel
from analysis.methods.decisions.knock_on import State
from analysis.methods.life.delay_time import fading_hours
from analysis.methods.study import Floats

EDGES = np.append(0, np.geomspace(1 / 128, 1, 8))  # of the horizon: dense at first, where a look acts


class Overlap:
    """One asset, with a column for each stretch of the horizon."""

    def __init__(self, model: FleetModel, asset: int) -> None:
        self._model, self._asset = model, asset
        self._case = case = model.case()
        edges = EDGES * max(model.horizon_hours[asset], 1e-9)
        self._hours = np.diff(edges)
        # Failures an hour, or the chance that a hidden part is failed: from a defect of today, and from new ones.
        self._present, self._new = np.zeros((2, len(model.defects), len(self._hours)))
        for row, defect in enumerate(model.defects):
            rate, fading, ending = case.rate[row, asset], defect.rates.fading[:, asset], defect.rates.ending[:, asset]
            if model.hidden[row]:
                fading, ending = np.array([max(rate + model.demands(row, case)[asset], 1e-300)]), np.ones(1)
                rate /= fading[0]
            lasting = np.diff(fading_hours(fading[:, None], edges)) / self._hours
            self._present[row] = (defect.weights * defect.chance[:, asset] * ending) @ lasting
            self._new[row] = rate * (1 - defect.weights @ lasting)
        self._untouched = self._avoided(frozenset())

    def savings(self, alone: Floats, done: frozenset[int]) -> Floats:
        """By event, what is left of the saving that it has `alone` once the events `done` are in the plan."""
        lost = np.maximum(self._untouched - self._avoided(done), 0)
        return np.maximum(alone - lost, 0) * ~np.isin(np.arange(len(alone)), list(done))

    def _avoided(self, done: frozenset[int]) -> Floats:
        model, asset = self._model, self._asset
        catch = model.terms.catch
        level = self._new + self._present * (1 - catch * np.isin(np.arange(len(catch)), list(done)))[:, None]
        rate = np.where(model.hidden[:, None], self._case.rate[:, [asset]], level)
        repair_hours = np.broadcast_to(self._case.repair_hours[:, [asset]], level.shape)
        knock_on = model.knock_on(State(np.full(len(self._hours), asset), rate, repair_hours, level.clip(max=1)))
        return catch * ((knock_on * self._present) @ self._hours)
