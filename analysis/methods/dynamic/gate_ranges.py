"""Every gate's probability, and the modules that the tree was cut into."""

from collections.abc import Iterator

import numpy as np

from analysis.methods.dynamic.blocks import module_graph
from analysis.methods.dynamic.chain import Chain
from analysis.methods.dynamic.machine import FORCED
from analysis.methods.dynamic.network import RESTRICTIONS, Leaf
from analysis.methods.dynamic.parts import LIGHT, Part
from analysis.methods.dynamic.ranges import Cases, band, estimated, extreme_cases
from analysis.methods.dynamic.system import System
from analysis.methods.dynamic.top import cases_of, listed, mission_times, system_of
from analysis.methods.modules import find_modules
from analysis.methods.results.common import Probability
from analysis.methods.results.dynamic import Module, Move, SmallChain, State
from analysis.methods.study import Bounds, Floats, NotApplicableError, Result, Study

MAX_NODES = 100_000  # in all the systems that are built for gates inside blocks
MAX_SIMULATION = 2e9  # and in all their simulations
MODULES_LISTED = 300
STATES_DRAWN = 16


def gates(study: Study) -> Result:
    """Every gate's range under the key `gates`, and how each module was solved under `modules`.

    Dependencies, exclusions and sequences without an output have no probability, and are left out.

    Args:
        study: A dynamic tree with a mission time, and the seed for any simulation.

    Source:
        As for `probability`.

    Example:
        Both fail, and in this order half of the time: (1 - 1 / e)^2 / 2.

        >>> from analysis import analyze_model
        >>> gates = {"T": {"type": "or", "inputs": ["G", "c"]}, "G": {"type": "pand", "inputs": ["a", "b"]}}
        >>> events = {name: {"rate": 0.01} for name in "abc"}
        >>> model = {"top": "T", "gates": gates, "events": events, "mission_time": 100}
        >>> result = analyze_model(model, methods=["gates"])
        >>> round(result["gates"]["G"]["probability"][0], 4), result["modules"][0]["method"]
        (0.1998, 'markov')
    """
    system, cases = study.shared(system_of), study.shared(cases_of)
    network, root = system.cache.network, system.cut.root
    node_of = {name: network.node_of[name] for name in study.tree.gates if name in network.node_of}
    node_of = {name: at for name, at in node_of.items() if network.nodes[at].type not in (Leaf.INERT, *RESTRICTIONS)}
    read = {root, *system.cut.static, *(output for part in system.parts for output in part.block.outputs)}
    outer = sorted(read - {at for at, node in system.cut.static.items() if not node.inputs} | {root})
    found = _ranges(system, outer, cases, mission_times(system))
    # A block forgets what no longer matters to its outputs, so each gate inside one is solved afresh. So are those
    # that read a block with several outputs, if it was searched: that was for the top's extremes, and not for theirs.
    misaimed = system.resting_on([part for part in cases.searched if part.is_joint]) - {root}
    budget, simulation_limit = MAX_NODES, system.cache.simulation_spent + MAX_SIMULATION
    for index in node_of.values():
        if (
            (index not in found or index in misaimed)
            and budget > 0
            and system.cache.simulation_spent < simulation_limit
        ):
            try:
                own = System(system.cache, index, LIGHT)
                found |= _ranges(own, [index], extreme_cases(own), np.array([system.cache.hours]))
            except NotApplicableError:
                break
            budget -= len(own.cut.nodes) * (1 if np.array_equal(*system.cache.ends.T) else 10)
    if missing := [name for name, index in node_of.items() if index not in found]:
        study.warn(
            f"To bound the work, these gates inside dynamic modules have no probability: {listed(study.tree, missing)}."
        )
    return {
        "gates": {name: found[index] for name, index in node_of.items() if index in found},
        "modules": list(_modules(system, found))[:MODULES_LISTED],
    }


def _ranges(system: System, nodes: list[int], cases: Cases, times: Floats) -> dict[int, Probability]:
    low, high, bounds = band(system, system.compile(nodes), cases, times)
    rough = estimated(system, cases)
    return {
        index: {
            "probability": [float(least[-1]), float(most[-1])],
            "bounds": Bounds.ESTIMATE if index in rough else bounds,
        }
        for index, least, most in zip(nodes, low, high, strict=True)
    }


def _modules(system: System, found: dict[int, Probability]) -> Iterator[Module]:
    """The dynamic modules, then the static ones from the top down."""
    network, nodes = system.cache.network, system.cut.nodes
    name_of = network.name_of
    for part in system.parts:
        outputs = part.block.outputs
        whole = None if part.is_joint else found[outputs[0]]
        yield {
            "nodes": system.names_of(part),
            "joined_by": None if part.is_joint or outputs[0] in name_of else nodes[outputs[0]].type.value,
            "method": "markov" if part.chain else "simulation",
            "events": sum(index < len(network.names) and not nodes[index].inputs for index in part.block.members),
            "states": part.chain.states if part.chain else None,
            "samples": min((estimate.samples for estimate in part.estimates), default=None),
            "probability": whole["probability"] if whole else None,
            "bounds": whole["bounds"] if whole else None,
            "chain": _drawn(part, part.chain) if part.chain and part.chain.states <= STATES_DRAWN else None,
        }
    inputs = module_graph(system.cut)
    modules = [index for index in find_modules(system.cut.root, inputs) if index in system.cut.static]
    sizes = _own_inputs(modules, system)
    for index in reversed(modules):
        if name_of.get(index) in network.tree.gates:
            pair, bounds = found[index]["probability"], found[index]["bounds"]
            yield {
                "nodes": [name_of[index]],
                "method": "bdd",
                "inputs": sizes[index],
                "probability": pair,
                "bounds": bounds,
            }


def _own_inputs(modules: list[int], system: System) -> dict[int, int]:
    """How many events, blocks' outputs and lower modules each module reads."""
    static, sizes = system.cut.static, {}
    for module in modules:
        seen, stack = set(), list(static[module].inputs)
        count = 0
        while stack:
            if (index := stack.pop()) not in seen:
                seen.add(index)
                if index in sizes or index not in static or not static[index].inputs:
                    count += 1
                else:
                    stack += static[index].inputs
        sizes[module] = count
    return sizes


def _drawn(part: Part, chain: Chain) -> SmallChain:
    """The chain for a state diagram. Where like parts are folded, one of them stands for any."""
    network, shape = part.cache.network, part.block.shape
    weights = np.sort(chain.weights(part.ends), axis=1).tolist()

    def cause(node: int) -> str | None:
        """The event that a node is, or whose stated probability it holds."""
        row = network.row_of.get(origin := part.block.origins[node], len(network.events))
        if origin < len(network.names):
            return network.names[origin]
        return network.tree.causes[row] if row < len(network.tree.causes) else None

    moves = []
    for source, target, slot in zip(chain.source.tolist(), chain.target.tolist(), chain.slot.tolist(), strict=True):
        move: Move = {"from": source, "to": target, "kind": "order", "event": None, "value": None}
        if slot != FORCED:
            node = shape.sources[slot // 2]
            kinds = ("hit", "miss") if shape.nodes[node].type is Leaf.COIN else ("running", "standby")
            move |= {"kind": kinds[slot % 2], "event": cause(node), "value": weights[slot]}
        moves.append(move)
    failed = chain.patterns[chain.pattern_of].sum(axis=1).tolist()
    states: list[State] = [
        {"failed": count, "fleeting": flag} for count, flag in zip(failed, chain.fleeting.tolist(), strict=True)
    ]
    return {"start": chain.start, "outputs": len(shape.outputs), "states": states, "moves": moves}
