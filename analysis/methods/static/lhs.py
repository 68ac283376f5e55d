"""Double Latin hypercube sampling of the top's range.

An outer design draws M vectors of probabilities from the events' intervals. For each, an inner design draws N states
of the system, and the share in which the top happens estimates Q. The least and greatest share are the result, which
understates the true range, as no vector has every event at an end.

In a Latin design an event happens in floor(N p) of the N states, or in one more, at random places. So only those
places are drawn, as one bit a state, and the gates work on 64 states at a time.

The inner design only estimates what the decision diagram gives exactly. So where it would take long, and was not asked
for, each vector goes through the diagram instead. The result then has 0 inner samples.
"""

from functools import reduce
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from analysis.methods.results.static import SampledRange
from analysis.methods.static.bdd import TooLargeError, diagram_of
from analysis.methods.static.bdd.circuit import Indices
from analysis.methods.static.bdd.logic import Logic, Op, logic_of
from analysis.methods.static.probability import stated_ranges
from analysis.methods.study import Bounds, Floats, NotApplicableError, Result, Study

Bits = NDArray[np.uint64]

OUTER_SAMPLES = 1000
INNER_SAMPLES = 100_000
FEWER_INNER = 100, 300, 1000, 3000, 10_000, 30_000  # the sizes that the convergence curve also shows
FEWER_OUTER = 1, 2, 5, 10, 20, 50, 100, 200, 500
MIN_OUTER = 20
FEW_FAILURES = 10

# Work is counted in passes over one row of bits.
CHEAP_WORK = 2_000_000
MAX_WORK = 5_000_000
MAX_ASKED_WORK = 300_000_000
EVENT_WORK = 30
PLACE_WORK = 0.02
MAX_DIAGRAM_WORK = 1 << 28  # nodes times vectors
MAX_VALUES = 1 << 26  # events times vectors
MAX_BITS = 1 << 31  # held at once
MAX_FLAGS = 1 << 21  # drawn at once
DENSE = 0.02  # above this share, most places are drawn faster by a byte for each state


def lhs(study: Study) -> Result:
    """The least and greatest sampled probability of the top, under the key `lhs`.

    Args:
        study: A static tree whose events all have values, with the seed and the sizes of the samples.

    Source:
        The double Latin hypercube method of the study of a vehicle's hydraulic system; see docs/methods/static-
        trees.md.

    Example:
        >>> from analysis import analyze_model
        >>> gates = {"T": {"type": "or", "inputs": ["a", "b"]}}
        >>> events = {"a": {"probability": [0.1, 0.3]}, "b": {"probability": 0.2}}
        >>> result = analyze_model({"top": "T", "gates": gates, "events": events}, methods=["lhs"])
        >>> [round(end, 2) for end in result["lhs"]["probability"]]
        [0.28, 0.44]
    """
    low, high = study.shared(stated_ranges)
    logic = logic_of(study.tree, study.tree.causes, [study.tree.top])
    outer, inner = _sample_counts(study, logic, low, high)
    rng = np.random.default_rng(study.seed)
    vectors = latin_design(low, high, outer, rng)
    shares = top_shares(logic, vectors, inner, rng) if inner else diagram_of(study).probability(vectors)
    if inner and shares.max() * inner < FEW_FAILURES:
        study.warn(f"The top is too rare for {inner:,} sampled states, so the sampled range says little.")

    def point(samples: int, found: Floats) -> SampledRange:
        return {"samples": samples, "probability": [float(found.min()), float(found.max())]}

    by_inner = [point(n, top_shares(logic, vectors, n, rng)) for n in FEWER_INNER if n < inner]
    return {
        "lhs": {
            "probability": point(outer, shares)["probability"],
            "bounds": Bounds.ESTIMATE,
            "outer_samples": outer,
            "inner_samples": inner,
            "seed": study.seed,
            "by_outer_samples": [point(m, shares[:m]) for m in (*(m for m in FEWER_OUTER if m < outer), outer)],
            "by_inner_samples": [*by_inner, point(inner, shares)] if inner else [],
        }
    }


def latin_design(low: Floats, high: Floats, samples: int, rng: np.random.Generator) -> Floats:
    """(events, samples), with one value of each event in each of `samples` equal parts of its interval."""
    strata = rng.permuted(np.tile(np.arange(samples), (len(low), 1)), axis=1)
    return low[:, None] + (high - low)[:, None] * ((strata + rng.random(strata.shape)) / samples)


def top_shares(logic: Logic, vectors: Floats, states: int, rng: np.random.Generator) -> Floats:
    """For each vector of probabilities, the share of an inner design's states in which the top happens."""
    counts = np.minimum(vectors * states + rng.random(vectors.shape), states).astype(np.intp)
    width = max(1, min(MAX_FLAGS, MAX_BITS // _rows(logic)) // states)
    every = _pack(np.arange(_padded(states))[None] < states)
    shares = np.empty(vectors.shape[1])
    for start in range(0, len(shares), width):
        events = [_scatter(each, states, rng) for each in counts[:, start : start + width]]
        shares[start : start + width] = np.bitwise_count(_top(logic, events, every) & every).sum(axis=1) / states
    return shares


def _sample_counts(study: Study, logic: Logic, low: Floats, high: Floats) -> tuple[int, int]:
    """The outer and the inner count. Those that were asked for are kept to, or the method declines."""
    asked = study.samples
    outer = asked.outer or (1 if np.array_equal(low, high) else OUTER_SAMPLES)
    inner = INNER_SAMPLES if asked.inner is None else asked.inner
    work = _work(logic, high, inner)
    if not inner or (asked.inner is None and outer * work > CHEAP_WORK and _has_diagram(study)):
        inner = 0
        most = MAX_VALUES // (len(low) + 1)
        if not asked.outer:
            most = min(most, MAX_DIAGRAM_WORK // (diagram_of(study).size + 1))
    elif asked.outer or asked.inner:
        most = min(MAX_VALUES // (len(low) + 1), int(MAX_ASKED_WORK / work))
    else:
        most = max(int(CHEAP_WORK / work), min(int(MAX_WORK / work), MIN_OUTER))
    if asked.outer and outer > most > 0:
        raise NotApplicableError(f"the tree is too large for {outer:,} outer samples; ask for at most {most:,}")
    if most < min(outer, MIN_OUTER):
        raise NotApplicableError("the tree is too large to sample" + (f" {inner:,} states" if asked.inner else ""))
    if most < outer:
        study.warn(f"The tree is large, so sampling drew {most:,} vectors of probabilities instead of {outer:,}.")
    if not inner and asked.inner is None:
        study.warn(
            "Sampling states of this tree would take long, so each sampled vector of probabilities was solved exactly"
            " on the decision diagram."
        )
    return min(outer, most), inner


def _work(logic: Logic, high: Floats, states: int) -> float:
    """Of one vector, in passes over a row of INNER_SAMPLES bits."""
    if _rows(logic) * states > 2 * MAX_BITS:
        return np.inf
    gate_work = sum(len(gate.inputs) * max(1, 2 * gate.k) for gate in logic.gates.values())
    event_work = (EVENT_WORK + PLACE_WORK * INNER_SAMPLES * np.minimum(high, 2 * DENSE)).sum()
    return max(gate_work + event_work, 1) * max(states / INNER_SAMPLES, 0.01)


def _has_diagram(study: Study) -> bool:
    try:
        diagram_of(study)
    except TooLargeError:
        return False
    return True


def _rows(logic: Logic) -> int:
    return 1 + logic.events + len(logic.gates)


def _scatter(counts: Indices, states: int, rng: np.random.Generator) -> Bits:
    """For each count, a row of bits with that many set, at places that are all equally likely."""
    flipped = 2 * counts > states
    missing = np.where(flipped, states - counts, counts)
    flags = np.zeros((len(counts), _padded(states)), dtype=bool)
    if missing.max() > DENSE * states:
        # Aim so far below the count that no row passes it, then top up.
        limits = np.maximum(missing - 7 * np.sqrt(missing), 0) * 256 // states
        noise = rng.bit_generator.random_raw(flags.size // 8).astype("<u8", copy=False).view(np.uint8)
        np.less(noise.reshape(flags.shape), limits.astype(np.uint8)[:, None], out=flags)
        flags[:, states:] = False
        missing = np.maximum(missing - np.bitwise_count(_pack(flags)).sum(axis=1, dtype=np.intp), 0)
    flat, starts = flags.reshape(-1), np.arange(len(counts) + 1, dtype=np.int32) * flags.shape[1]
    while total := missing.sum():
        places = np.repeat(starts[:-1], missing) + rng.integers(states, size=total, dtype=np.int32)
        places.sort()
        fresh = ~flat[places]
        fresh[1:] &= places[1:] != places[:-1]
        flat[places] = True
        missing = np.diff(np.searchsorted(places[~fresh], starts))
    bits = _pack(flags)
    bits[flipped] = ~bits[flipped]
    return bits


def _top(logic: Logic, events: list[Bits], every: Bits) -> Bits:
    values = dict(enumerate([np.zeros_like(every), *events]))

    def value(literal: int) -> Bits:
        return ~values[literal >> 1] if literal & 1 else values[literal >> 1]

    for node, gate in logic.gates.items():
        if gate.op is Op.ATLEAST:
            at_least = [every] + [values[0]] * gate.k
            for bits in map(value, gate.inputs):
                at_least[1:] = [more | fewer & bits for fewer, more in pairwise(at_least)]
            values[node] = at_least[-1]
        else:
            values[node] = reduce(np.bitwise_and if gate.op is Op.AND else np.bitwise_xor, map(value, gate.inputs))
    return value(logic.outputs[0])


def _padded(states: int) -> int:
    return -(-states // 64) * 64


def _pack(flags: NDArray[np.bool_]) -> Bits:
    return np.packbits(flags, axis=1).view(np.uint64)
