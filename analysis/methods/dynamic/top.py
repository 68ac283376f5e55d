"""The top's probability over the mission, and what a reader must know about how it was found."""

from collections.abc import Iterable, Iterator, Sequence

import numpy as np

from analysis.methods.dynamic.network import Network
from analysis.methods.dynamic.parts import Part, SolverCache
from analysis.methods.dynamic.ranges import Cases, band, estimated, extreme_cases
from analysis.methods.dynamic.readings import as_solved, taken_from_start, with_other_reading
from analysis.methods.dynamic.simulation import CONFIDENCE
from analysis.methods.dynamic.system import System
from analysis.methods.events import event_ranges
from analysis.methods.results.common import Top
from analysis.methods.study import Bounds, Floats, NotApplicableError, Result, Study
from analysis.methods.top_warnings import top_warnings
from equipment.trees import GateType, Tree
from equipment.trees.dynamic_wiring import counted_inputs

POINTS = 21
NAMES_SHOWN = 5
SAME = 1e-6
SOLVED_TWICE = 12  # events


def solver_cache(study: Study) -> SolverCache:
    network = Network(as_solved(study.tree))
    for warning in _wiring_warnings(network):
        study.warn(warning)
    return SolverCache(network, study.seed)


def system_of(study: Study) -> System:
    """The top's system. Declines unless every event has a probability over the mission."""
    event_ranges(study.tree, study.tree.causes, study.tree.mission_time)
    cache = study.shared(solver_cache)
    return System(cache, cache.network.node_of[study.tree.top])


def cases_of(study: Study) -> Cases:
    return extreme_cases(study.shared(system_of))


def mission_times(system: System) -> Floats:
    return np.linspace(0, system.cache.hours, POINTS if system.cache.hours else 1)


def probability(study: Study) -> Result:
    """The least and greatest probability of the top event over the mission, under the key `top`.

    Args:
        study: A dynamic tree with a mission time, and the seed for any simulation.

    Source:
        Modules by Dutuit and Rauzy (1996), each solved as a Markov chain. The gates follow the rules of Storm, which
        docs/methods/dynamic-trees.md gives.

    Example:
        A pump with a cold spare fails within one mean life with the chance 1 - 2 / e.

        >>> from analysis import analyze_model
        >>> gates = {"T": {"type": "spare", "inputs": ["duty", "standby"]}}
        >>> events = {"duty": {"rate": 0.01}, "standby": {"rate": 0.01, "dormancy": 0}}
        >>> model = {"top": "T", "gates": gates, "events": events, "mission_time": 100}
        >>> result = analyze_model(model, methods=["probability"])
        >>> [round(end, 4) for end in result["top"]["probability"]]
        [0.2642, 0.2642]
    """
    system, cases = study.shared(system_of), study.shared(cases_of)
    times = mission_times(system)
    (low,), (high,), bounds = band(system, system.diagram, cases, times)
    bounds = Bounds.ESTIMATE if estimated(system, cases) else bounds
    top: Top = {"name": study.tree.top, "probability": [float(low[-1]), float(high[-1])], "bounds": bounds}
    if study.tree.mission_time:
        top["over_time"] = {"hours": times.tolist(), "low": low.tolist(), "high": high.tolist(), "bounds": bounds}
    if estimates := [estimate for part in system.parts for estimate in part.estimates]:
        top["simulation"] = {"confidence": CONFIDENCE, "samples": min(estimate.samples for estimate in estimates)}
    warnings = [*_reading_warning(study, top["probability"]), *_method_warnings(system, cases, times)]
    for warning in (*warnings, *top_warnings(study.tree, top["probability"][1])):
        study.warn(warning)
    return {"top": top}


def _reading_warning(study: Study, found: Sequence[float]) -> Iterator[str]:
    """A small tree is solved the other way too, and is warned of only if that differs."""
    names, outcome = taken_from_start(study.tree), ""
    if names and len(study.tree.causes) <= SOLVED_TWICE:
        other = _top_range(Study(with_other_reading(study.tree, names), study.seed))
        if other and np.allclose(found, other, rtol=SAME, atol=0):
            return
        outcome = (
            f" The top's probability is then {' to '.join(dict.fromkeys(f'{p:.4g}' for p in other))}." if other else ""
        )
    if names:
        yield (
            f"The stated probability of {listed(study.tree, names)} is taken as that of having failed from the start, "
            "and the order of failures matters here. If it is that of failing at some time in the mission, "
            f"say so in the editor, or set during_mission.{outcome}"
        )


def _top_range(study: Study) -> list[float] | None:
    try:
        system = system_of(study)
        (low,), (high,), _ = band(system, system.diagram, extreme_cases(system), mission_times(system)[-1:])
    except NotApplicableError:
        return None
    return [float(low[-1]), float(high[-1])]


def listed(tree: Tree, names: Iterable[str]) -> str:
    labels = [tree.label(name) for name in names]
    more = f" and {len(labels) - NAMES_SHOWN} more" if len(labels) > NAMES_SHOWN else ""
    return ", ".join(labels[:NAMES_SHOWN]) + more


def _wiring_warnings(network: Network) -> Iterator[str]:
    tree = network.tree
    if stuck := network.standby.never_start:
        yield (
            f"These can never start, and so stay on standby for ever: {listed(tree, stuck)}. Each is joined by "
            "ordinary gates to the spare gate that should start it, or waits for one that is."
        )
    gates = {name: tree.gates[name] for name in tree.in_use if name in tree.gates}
    spares = {
        spare: None
        for name, gate in gates.items()
        if gate.type is GateType.SPARE
        for spare in counted_inputs(tree, name)[1:]
    }
    if running := [
        spare
        for spare in spares
        if spare not in network.standby.unit_of
        and any(tree.events[name].dormancy < 1 for name in tree.bottom_up([spare]) if name in tree.events)
    ]:
        yield (
            f"These spares also feed ordinary gates below the top, so they run from the start and their dormancy has "
            f"no effect: {listed(tree, running)}."
        )
    sequences = {name for name, gate in gates.items() if gate.type is GateType.SEQ}
    if dropped := [
        child
        for name, gate in gates.items()
        for child in gate.inputs
        if child in sequences and child not in counted_inputs(tree, name)
    ]:
        yield (
            f"A sequence that stands beside other inputs only sets an order, and does not count as an input: "
            f"{listed(tree, dropped)}. That is Storm's rule; in DFTCalc it fails once all its inputs have. "
            "For that, put it alone under an OR gate."
        )


def _method_warnings(system: System, cases: Cases, times: Floats) -> Iterator[str]:
    if cases.searched:
        yield (
            "With priority gates, exclusions or shared spares, the probability can peak inside an interval. "
            "The range comes from a search, and the true one may be wider. "
            f"This holds for {_titles(system, cases.searched)}."
        )
    for has_lives, why in ((True, "Weibull lives allow no"), (False, "There are too many states for a")):
        if simulated := [part for part in system.parts if part.estimates and part.has_lives == has_lives]:
            samples = min(estimate.samples for part in simulated for estimate in part.estimates)
            yield (
                f"{why} Markov chain, so the range comes from {samples:,} simulated missions, and includes their "
                f"{CONFIDENCE:.0%} confidence interval. This holds for {_titles(system, simulated)}."
            )
    if ordered := [part for part in system.parts if _order_matters(part, times)]:
        yield (
            "The result depends on the order in which simultaneous failures take effect, which the model "
            f"leaves open. The range covers every order. This holds for {_titles(system, ordered)}."
        )
    if any(estimate.raced for part in system.parts for estimate in part.estimates):
        yield "The simulation tried only two orders of simultaneous failures, so the true range may be wider."
    if racing := [part for part in system.parts if part.has_race]:
        yield (
            "One failure can send several spare gates for the same spare at once, and only one outcome is followed. "
            f"For the range over all, give that failure an fdep gate. This holds for {_titles(system, racing)}."
        )


def _order_matters(part: Part, times: Floats) -> bool:
    if not (part.chain and part.chain.has_choices):
        return False
    least, most = (part.over_time(part.ends[:, 1], times, side)[0, -1] for side in (0, 1))
    return bool(most - least > SAME * most)


def _titles(system: System, parts: Sequence[Part]) -> str:
    return listed(system.cache.network.tree, [name for part in parts for name in system.names_of(part)]) or "a module"
