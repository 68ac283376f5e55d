"""How the top's worst degree answers to the events' probabilities, for the inspection list."""

from collections.abc import Iterator

import numpy as np

from analysis.methods.fuzzy.elimination import Elimination
from analysis.methods.fuzzy.network import Model
from analysis.methods.fuzzy.parts import dynamic, split
from analysis.methods.study import Floats, NotApplicableError, Study

BLOCK_CELLS = 1 << 20


def failure_shares(model: Model) -> Floats:
    """How each event's failures are shared among its degrees, (events, failed degrees)."""
    shares = np.zeros((len(model.events), model.network.width - 1))
    for row, name in zip(shares, model.events, strict=True):
        values = model.tree.events[name].degrees or {}
        own = [values[degree] for degree in sorted(values)]
        even = [1.0] * (len(model.degrees[name]) - 1)
        weights = next(filter(any, ([each.central for each in own], [each.high for each in own], even)))
        row[: len(weights)] = weights
    return shares / shares.sum(axis=1, keepdims=True)


def shared_out(model: Model, shares: Floats, p: Floats) -> Floats:
    """Priors from each cause's probability of failing to any degree, (causes, cases)."""
    houses = [float(bool(model.tree.events[name].house)) for name in model.events[len(p) :]]
    every = np.vstack([p, np.outer(houses, np.ones(p.shape[1]))])[:, None]
    return np.concatenate([1 - every, every * shares[..., None]], axis=1)


def planned(study: Study) -> Elimination:
    """The plan for the study's tree, watching all its gates. It is made once, or found too entangled once."""
    found = study.shared(_plan)
    if isinstance(found, NotApplicableError):
        raise found
    return found


def model_of(study: Study) -> Model:
    return Model(study.shared(split).tree)


def _plan(study: Study) -> Elimination | NotApplicableError:
    try:
        model = study.shared(model_of)
        return Elimination(model.network, model.watched)
    except NotApplicableError as reason:
        return reason


class DegreeSolver:
    """`p` is shaped (tree.causes, cases), and is shared among each event's degrees as in the study's tree."""

    def __init__(self, study: Study) -> None:
        self._elimination = planned(study)
        self._model = model = study.shared(model_of)
        self._shares = failure_shares(model)
        row = {name: place for place, name in enumerate(study.tree.causes)}
        parts = study.shared(split).parts
        self._parts = {
            model.variables[root]: (dynamic("solver")(part), [row[name] for name in part.tree.causes])
            for root, part in parts.items()
        }
        self._leaves = [model.variables[name] for name in model.tree.causes if name not in parts]
        self._rows = [row[name] for name in model.tree.causes if name not in parts]

    def probability(self, p: Floats) -> Floats:
        """Of the top's worst degree, (cases,)."""
        return np.concatenate([self._elimination.top(self._priors(block))[-1] for block in self._blocks(p)])

    def birnbaum(self, p: Floats) -> Floats:
        """How much likelier the top's worst degree is when an event fails than when it works, (causes, cases)."""
        return np.hstack([self._birnbaum(block) for block in self._blocks(p)])

    def _birnbaum(self, p: Floats) -> Floats:
        network = self._model.network
        worst = {network.top: np.eye(network.sizes[-1])[:, -1:]}
        given = self._elimination.slopes(self._priors(p), worst, joints=False).leaves
        slopes = ((given[:, 1:] - given[:, :1]) * self._shares[..., None]).sum(axis=1)
        result = np.zeros(p.shape)
        result[self._rows] = slopes[self._leaves]
        for leaf, (part, rows) in self._parts.items():
            result[rows] = slopes[leaf] * part.birnbaum(p[rows])
        return result

    def _blocks(self, p: Floats) -> Iterator[Floats]:
        step = max(BLOCK_CELLS // self._shares.size, 1)
        return (p[:, start : start + step] for start in range(0, p.shape[1], step))

    def _priors(self, p: Floats) -> Floats:
        own = np.empty((len(self._model.tree.causes), p.shape[1]))
        own[self._leaves] = p[self._rows]
        for leaf, (part, rows) in self._parts.items():
            own[leaf] = part.probability(p[rows])
        return shared_out(self._model, self._shares, own)


def solver(study: Study) -> DegreeSolver:
    return DegreeSolver(study)
