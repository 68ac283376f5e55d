"""One interval from a stated value, the experts and the records, and the reason for it."""

from dataclasses import dataclass

import numpy as np

from analysis.methods.evidence.sources import Estimate, Sources
from analysis.methods.life.rates import gamma_from_interval
from analysis.methods.life.weibull import WeibullFit
from analysis.methods.snapshot import Opinion, Pin
from analysis.methods.study import Floats

NAMES = {"stated": "the stated value", "experts": "the experts' answers", "records": "the records"}


@dataclass(frozen=True)
class CombinedEstimate:
    source: str  # one of NAMES, "joined", "conflict" or "none"
    estimate: Estimate
    why: str
    heard: dict[str, Estimate]  # each source on its own
    conflicts: tuple[tuple[str, str], ...] = ()


def combine(
    sources: Sources,
    stated: Estimate | None,
    opinion: Opinion | None,
    incidents: np.ndarray | None,
    wear: WeibullFit | None,
    pin: Pin | None,
) -> CombinedEstimate | None:
    """Weigh the sources that there are; `incidents` is None where the records say nothing. None with no source."""
    heard = {"stated": stated} if stated else {}
    if opinion:
        heard["experts"] = sources.probability(opinion.pooled)
    if incidents is not None:
        steady = sources.records(incidents)
        heard["records"] = sources.worn(wear, steady) if wear else steady
    if not heard:
        return None

    weighed = {**heard, "experts": sources.probability(opinion.widened)} if opinion else heard
    names = list(weighed)
    conflicts = tuple(
        (first, second)
        for index, first in enumerate(names)
        for second in names[index + 1 :]
        if _apart(weighed[first].rate, weighed[second].rate)
    )
    if pin and pin.source in heard:
        why = f"An engineer pinned it to {NAMES[pin.source]}: {pin.reason}"
        return CombinedEstimate(pin.source, heard[pin.source], why, heard, conflicts)
    if len(heard) == 1:
        return CombinedEstimate(names[0], heard[names[0]], f"It rests on {NAMES[names[0]]} alone.", heard)

    before = [estimate for name, estimate in weighed.items() if name != "records"]
    # The experts may well have read the handbook, so the two are averaged and not counted twice.
    prior = before[0].averaged_with(before[-1])
    if conflicts:
        estimate = weighed.get("records", prior)
        for other in before:
            estimate = estimate.spanning(other)
        pairs = ", and ".join(f"{NAMES[first]} and {NAMES[second]}" for first, second in conflicts)
        why = f"The sources conflict: {pairs} do not overlap. The interval spans them all."
        return CombinedEstimate("conflict", estimate, why, heard, conflicts)
    if incidents is None:
        why = "The stated value and the experts' answers overlap, and count equally."
        return CombinedEstimate("joined", prior, why, heard)
    return _updated(sources, prior, incidents, heard)


def _updated(sources: Sources, prior: Estimate, incidents: np.ndarray, heard: dict[str, Estimate]) -> CombinedEstimate:
    before = [name for name in heard if name != "records"]
    said = " and ".join(NAMES[name] for name in before)
    if heard["records"].by_age:
        why = f"The records show wear, so each part's own age decides. On average they agree with {said}."
        return CombinedEstimate("records", heard["records"], why, heard)
    if prior.by_age or not prior.rate[2]:
        why = f"The records agree with {said}, which they cannot refine."
        return CombinedEstimate(before[0] if len(before) == 1 else "joined", prior, why, heard)
    estimate = sources.records(incidents, gamma_from_interval(*prior.rate))
    return CombinedEstimate("joined", estimate, f"It starts from {said}, and is updated with the records.", heard)


def _apart(first: Floats, second: Floats) -> bool:
    (low, high), (other_low, other_high) = _reach(first), _reach(second)
    return low > other_high or other_low > high


def _reach(rate: Floats) -> tuple[float, float]:
    """A single number is not a claim to be exact: it reaches as far as the prior that it stands for."""
    if rate[0] < rate[2] or not rate[2]:
        return rate[0], rate[2]
    prior = gamma_from_interval(*rate)
    return prior.quantile(0.05), prior.quantile(0.95)
