"""Common-cause groups: the probability that just these members fail together, for each set of them.

With n members that each fail with probability Q in all, a given k of them fail together with probability
(the Open-PSA Model Exchange Format, "Common cause groups"):

    beta-factor    (1 - beta) Q for one, and beta Q for all n
    MGL            rho_2 ... rho_k (1 - rho_(k+1)) Q / C(n-1, k-1)
    alpha-factor   k alpha_k Q / (C(n-1, k-1) sum of j alpha_j), which is for tests that are not staggered
    phi-factor     phi_k Q
"""

import math
from collections.abc import Callable
from itertools import combinations

from equipment.trees.formats.openpsa.elements import Element
from equipment.trees.formats.openpsa.expressions import Value

MAX_COMBINATIONS = 5_000

_MODELS = ("beta-factor", "MGL", "alpha-factor", "phi-factor")


def joint_failures(
    group: Element, members: list[str], value_of: Callable[[Element], Value]
) -> dict[tuple[str, ...], Value]:
    name, model, size = group.required("name"), group.required("model"), len(members)
    if model not in _MODELS:
        raise group.refusal(f'{name}: the model "{model}" is not supported; it must be one of {", ".join(_MODELS)}')
    if size < 2:
        raise group.refusal(f"{name}: a common-cause group needs at least two members")
    distribution, factors = _parts(group)
    total = value_of(distribution.only_child("expression"))
    given = _by_level(factors, {"beta-factor": size, "MGL": 2}.get(model, 1), size)
    values = {level: value_of(factor.only_child("expression")) for level, factor in given.items()}
    if not all(0 <= value.number <= 1 for value in (total, *values.values())):
        raise group.refusal(f"{name}: its distribution and its factors must each be from 0 to 1")
    if sum(math.comb(size, level) for level in {1, *given}) > MAX_COMBINATIONS:
        raise group.refusal(f"{name}: its members can fail together in more than {MAX_COMBINATIONS:,} ways")
    shares = _shares(group, size, {level: value.number for level, value in values.items()})
    timed = any(value.timed for value in (total, *values.values()))
    return {
        failed: Value(share * total.number, timed)
        for level, share in shares.items()
        for failed in combinations(members, level)
    }


def _parts(group: Element) -> tuple[Element, list[Element]]:
    parts = [part for child in group.body for part in (child.children if child.tag == "factors" else [child])]
    for part in parts:
        if part.tag not in ("members", "distribution", "factor"):
            raise part.refusal(f"<{part.tag}> is not supported in a common-cause group")
    distributions = [part for part in parts if part.tag == "distribution"]
    factors = [part for part in parts if part.tag == "factor"]
    if len(distributions) != 1 or not factors:
        raise group.refusal(f"{group.required('name')}: a common-cause group needs one distribution, and factors")
    return distributions[0], factors


def _by_level(factors: list[Element], lowest: int, size: int) -> dict[int, Element]:
    """A factor with no level is of the one after the factor before it."""
    levels: dict[int, Element] = {}
    level = lowest - 1
    for factor in factors:
        level = factor.whole("level") if "level" in factor.attrib else level + 1
        if not lowest <= level <= size:
            wanted = size if lowest == size else f"from {lowest} to {size}"
            raise factor.refusal(f"the level of a factor in this group must be {wanted}, not {level}")
        if levels.setdefault(level, factor) is not factor:
            raise factor.refusal(f"the factor of level {level} is given twice")
    if missing := [level for level in range(lowest, max(levels)) if level not in levels]:
        raise factors[0].refusal(f"the factor of level {missing[0]} is missing")
    return levels


def _shares(group: Element, size: int, factors: dict[int, float]) -> dict[int, float]:
    """For each number of members, the share of Q with which a given set of that many fails."""
    name, model = group.required("name"), group.required("model")
    levels = range(1, max(factors) + 1)
    if model == "beta-factor":
        return {1: 1 - factors[size], size: factors[size]}
    if model == "MGL":
        reached = {k: math.prod(factors[level] for level in range(2, k + 1)) for k in levels}
        return {k: reached[k] * (1 - factors.get(k + 1, 0)) / math.comb(size - 1, k - 1) for k in levels}
    if model == "phi-factor":
        if not math.isclose(sum(factors.values()), 1, abs_tol=1e-4):
            raise group.refusal(f"{name}: phi factors must add up to 1")
        return {k: factors[k] for k in levels}
    if not (weighted := sum(k * factors[k] for k in levels)):
        raise group.refusal(f"{name}: its alpha factors are all 0")
    return {k: k * factors[k] / weighted / math.comb(size - 1, k - 1) for k in levels}
