"""The delay-time model of a fault that gives warning (Christer and Waller, 1984), with an exponential delay.

A defect arrives at the rate `arrival` and can then be found. It ends at the rate `ending`: by a failure where the fault
gives warning, and by a demand where it is hidden. d is the chance that there is something to find.
"""

import numpy as np
from scipy import special

from analysis.methods.study import Floats


def defect_rate(failure_rate: Floats, warning_hours: Floats, left_in: Floats | float = 0.0) -> Floats:
    """The rate of arrival at which a part that nobody inspects fails at `failure_rate`.

    A repair leaves the defect in place with the chance `left_in`, so the mean time between failures is
    (1 - left_in) / arrival + warning.
    """
    return failure_rate * (1 - left_in) / (1 - failure_rate * warning_hours)


def fading_hours(fading: Floats, hours: Floats) -> Floats:
    """(1 - exp(-s t)) / s: for how many of the coming hours a change in d lasts, where it fades at the rate s."""
    return hours * special.exprel(-fading * hours)


def chance_after(chance: Floats, arrival: Floats, fading: Floats, hours: Floats) -> Floats:
    """d(t) = arrival / s + (d - arrival / s) exp(-s t), where nobody knows what happened meanwhile.

    s, the rate of fading, is the sum of the rates at which a defect comes and goes.
    """
    return chance * np.exp(-fading * hours) + arrival * fading_hours(fading, hours)


def mean_chance(chance: Floats, arrival: Floats, fading: Floats, hours: Floats) -> Floats:
    """The mean of d(t) over the coming hours."""
    span = fading * hours
    lasting = special.exprel(-span)
    # (1 - lasting) / span loses its digits for a short span, where its series serves.
    growth = np.where(span < 1e-4, 0.5 - span / 6, (1 - lasting) / np.maximum(span, 1e-4))
    return chance * lasting + arrival * hours * growth


def without_failure(chance: Floats, arrival: Floats, ending: Floats, hours: Floats) -> tuple[Floats, Floats]:
    """d once the part has run for `hours` and not failed, and the logarithm of the chance that it did not.

        good' = good exp(-arrival t)
        d' = d exp(-ending t) + good arrival (exp(-arrival t) - exp(-ending t)) / (ending - arrival)

    The slower of the two exponentials is taken out as a logarithm, or long gaps would underflow.
    """
    slower, good = np.minimum(arrival, ending), 1 - chance
    arrived = good * arrival * fading_hours(np.abs(ending - arrival), hours)
    defective = chance * np.exp((slower - ending) * hours) + arrived
    alive = np.maximum(good * np.exp((slower - arrival) * hours) + defective, 1e-300)
    return defective / alive, np.log(alive) - slower * hours


def after_clean_look(chance: Floats, catch: Floats | float) -> tuple[Floats, Floats]:
    """d once a look has found nothing, by Bayes' rule, and the chance that it finds nothing."""
    clean = np.maximum(1 - catch * chance, 1e-300)
    return (1 - catch) * chance / clean, clean
