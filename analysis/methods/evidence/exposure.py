"""The time that an event's failures are counted against."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np
from scipy import optimize, special

from analysis.methods.evidence.cycles import Cycles, Outcome
from analysis.methods.evidence.history import FleetHistory
from analysis.methods.study import Floats


class Exposure(NamedTuple):
    hours: Floats  # by asset, discounted as the counts are
    factor: Floats  # by asset: how much more often than usual its other parts fail
    information: float = 1.0  # what one failure is worth, beside one whose time is known


def tested_time(fleet: FleetHistory, cycles: Cycles) -> Exposure:
    """For a hidden fault, whose failure is dated only to between two tests, and whose untested time says nothing.

    A test that passed vouches for all the time t since the one before. One that failed vouches for the time for which
    the part is expected to have lasted, t (1 / x - 1 / (exp(x) - 1)) with x = rate t. The rate that reproduces itself
    so is the maximum likelihood estimate under interval censoring. Such a failure carries ((x / 2) / sinh(x / 2))^2 of
    the information of one that is dated.
    """
    tests = (cycles.outcome <= Outcome.FAILED) & cycles.rows["counts"] & (cycles.wait > 0)
    rows, hours, failed = cycles.rows[tests], cycles.wait[tests], cycles.outcome[tests] >= Outcome.FOUND
    weights, information = fleet.weights(rows), 1.0
    if failed.any() and not failed.all():
        between, weight, passed = hours[failed], weights[failed], weights[~failed] @ hours[~failed]

        def score(log_rate: float) -> float:
            return weight @ (1 / special.exprel(np.exp(log_rate) * between)) - np.exp(log_rate) * passed

        least = np.log(weight.sum() / (weights @ hours)) - 1
        x = np.clip(np.exp(optimize.brentq(score, least, np.log(weight.sum() / passed) + 1)) * between, 1e-6, 500)
        hours[failed] *= 1 / x - 1 / np.expm1(x)
        information = float(np.mean((x / 2 / np.sinh(x / 2)) ** 2))
    vouched_for = np.bincount(rows["asset"], weights * hours, len(fleet.hours)).astype(float)
    return Exposure(vouched_for, np.ones_like(vouched_for), information)


def bad_actor_factors(counts: Mapping[str, Floats], hours: Floats) -> tuple[dict[str, Floats], Floats]:
    """For each event, how much more often than usual each asset fails in its other ways, as far as that is no chance.

    A machine that is run hard fails more in every way, so its other faults say something of this one. This is
    Buhlmann and Straub's credibility (1970). An asset's failures over those expected, x = n / m, share a variance s2
    between events, and each event has v = its own variance + 1 / m on top. Then

        factor = (1 / s2 + sum of x / v) / (1 / s2 + sum of 1 / v),  summed over the other events.

    The second result is the factor for an event that has no failure on record.
    """
    counts = {name: own for name, own in counts.items() if own.any()}
    if np.count_nonzero(hours) < 2 or len(counts) < 2:
        return {}, np.ones_like(hours)
    seen = np.array([*counts.values(), np.zeros_like(hours)])
    expected = np.outer(seen.sum(axis=1), hours / hours.sum())
    excess = seen - expected
    products = excess.sum(axis=0) ** 2 - (excess**2).sum(axis=0)  # over all pairs of events
    squares = (excess**2).sum(axis=0) ** 2 - (excess**4).sum(axis=0)
    shared = products.sum() / (expected.sum(axis=0) ** 2 - (expected**2).sum(axis=0)).sum()
    if products.sum() <= 2 * np.sqrt(2 * max(squares.sum(), 0)):  # two standard errors, were the events unrelated
        return {}, np.ones_like(hours)
    spread = ((excess**2).sum(axis=1) - seen.sum(axis=1)) / np.maximum((expected**2).sum(axis=1), 1e-300)
    precision = 1 / (1 + expected * np.maximum(spread - shared, 0)[:, None])
    failures, usual = precision * seen, precision * expected
    factors = (1 / shared + failures.sum(axis=0) - failures) / (1 / shared + usual.sum(axis=0) - usual)
    return dict(zip(counts, factors[:-1], strict=True)), factors[-1]
