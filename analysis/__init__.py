"""Weaklink's public Python functions. They work in memory and load no Django; docs/python.md describes them.

Each imports what it needs when it is called, because every command and page loads this package and few need NumPy.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from datetime import date
from pathlib import Path
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from numpy.typing import ArrayLike

    from analysis.methods.from_orders import RankedList
    from analysis.methods.results import Result
    from analysis.methods.results.life import LifeFits

__all__ = ["analyze_file", "analyze_model", "fit_life_data", "rank_records"]


def analyze_model(
    document: Mapping[str, Any],
    *,
    methods: Iterable[str] | None = None,
    mission_time: float | None = None,
    top: str | None = None,
    seed: int = 0,
    observed: Mapping[str, float] | None = None,
    widths: Sequence[float] | None = None,
    outer_samples: int | None = None,
    inner_samples: int | None = None,
) -> Result:
    """Analyse a fault tree that is held in memory.

    Args:
        document: A `weaklink-model/1` document, as docs/model-files.md describes it. It is not changed.
        methods: Names from `analysis.methods.analyze.METHODS`. By default, all that apply.
        mission_time: In hours. It overrules the document's.
        top: The gate to take as the top event, in place of the document's.
        seed: For the methods that sample. The same seed gives the same result.
        observed: The degree of failure seen at some events, from 0 to 1. The result then has a `diagnosis`.
        widths: Of the trapezoid that reads those: left radius, left fuzzy zone, right radius and right fuzzy zone.
        outer_samples: How many vectors of probabilities `lhs` draws. By default 1,000.
        inner_samples: How many states it draws for each, or 0 to solve each exactly. By default 100,000 on a small
            tree, and 0 on a large one.

    Returns:
        The `weaklink-result/1` document, as `weaklink analyze --json` prints it.

    Raises:
        ValueError: For bad input. The message names the place and the cause.

    Source:
        Each method's entry function names its own. `METHODS` says where those are.

    Example:
        The supply fails if the valve sticks or both pumps stop: 1 - (1 - valve)(1 - 0.1 x 0.2).

        >>> model = {
        ...     "top": "supply",
        ...     "gates": {
        ...         "supply": {"type": "or", "inputs": ["valve", "pumps"]},
        ...         "pumps": {"type": "and", "inputs": ["a", "b"]},
        ...     },
        ...     "events": {
        ...         "valve": {"probability": [0.01, 0.03]},
        ...         "a": {"probability": 0.1},
        ...         "b": {"probability": 0.2},
        ...     },
        ... }
        >>> [round(end, 4) for end in analyze_model(model)["top"]["probability"]]
        [0.0298, 0.0494]
    """
    from analysis.methods.analyze import analyze_read
    from equipment.trees.formats.in_memory import read_document

    warnings: list[str] = []
    tree = read_document(document, warnings, top, mission_time)
    return analyze_read(tree, warnings, methods, seed, observed, widths, outer_samples, inner_samples)


def analyze_file(
    path: str | Path,
    *more_paths: str | Path,
    methods: Iterable[str] | None = None,
    mission_time: float | None = None,
    top: str | None = None,
    seed: int = 0,
    observed: Mapping[str, float] | None = None,
    widths: Sequence[float] | None = None,
    outer_samples: int | None = None,
    inner_samples: int | None = None,
) -> Result:
    """Analyse a model file of any format that Weaklink reads. The options and the result are `analyze_model`'s.

    Args:
        path: The model file.
        more_paths: The other files of an Open-PSA model.

    Source:
        As for `analyze_model`. The example is the landing gear of the paper on universal grey numbers.

    Example:
        >>> from importlib.resources import files
        >>> result = analyze_file(files("fta_site") / "demo/models/landing-gear.json", methods=["probability"])
        >>> [round(end, 4) for end in result["top"]["probability"]]
        [0.0109, 0.0358]
    """
    from analysis.methods.analyze import analyze_read
    from equipment.common.errors import InputError
    from equipment.trees.formats.files import read_model, source_from_paths

    source = source_from_paths([path, *more_paths], top, mission_time)
    tree = read_model(source)
    try:
        return analyze_read(tree, source.warnings, methods, seed, observed, widths, outer_samples, inner_samples)
    except InputError as error:
        raise InputError(f"{path}: {error}") from None


def fit_life_data(
    times: ArrayLike,
    failed: ArrayLike | None = None,
    *,
    entry: ArrayLike | None = None,
    last_good: ArrayLike | None = None,
    counts: ArrayLike | None = None,
    confidence: float = 0.9,
    ends_at_failure: bool = False,
) -> LifeFits:
    """Fit a constant rate and a Weibull life to the lives of like parts, by maximum likelihood.

    Args:
        times: Each part's age when it failed, was found failed, or was last seen working, in any one unit.
        failed: True for a failure, and false for a part that survived (right-censored). By default all failed.
        entry: The age at which each part's observation began (left truncation). By default 0.
        last_good: For a failure that lies between two inspections, the age at the first (interval censoring).
            For any other part, its time.
        counts: How many parts each place stands for. By default 1.
        confidence: Of the two-sided bounds, from 0.5 to 0.999.
        ends_at_failure: Whether the test was stopped by its last failure, which lowers the rate's upper bound.

    Returns:
        The document that `weaklink fit --json` prints. Where no Weibull fit exists, `weibull` is None and a warning
        says why. A bound that the data do not set is 0 or `math.inf`.

    Raises:
        ValueError: For bad input. The message names the array and the place.

    Source:
        Meeker and Escobar, Statistical Methods for Reliability Data, chapters 7, 8 and 11.

    Example:
        Five parts failed, and seven still worked at 1,500 hours.

        >>> fits = fit_life_data([400, 650, 720, 910, 1300, 1500], [1, 1, 1, 1, 1, 0], counts=[1, 1, 1, 1, 1, 7])
        >>> round(fits["weibull"]["shape"], 3), round(fits["weibull"]["scale"])
        (1.653, 2124)
    """
    from analysis.methods.life.data import from_arrays
    from analysis.methods.life.fitting import fit_lives

    return fit_lives(from_arrays(times, failed, entry, last_good, counts), confidence, ends_at_failure)


def rank_records(
    records: Iterable[Mapping[str, Any]],
    model: Mapping[str, Any] | None = None,
    *,
    as_of: date | None = None,
    failures: Sequence[str] | None = None,
) -> RankedList:
    """Rank what to inspect first, from maintenance records, by the same steps as the site takes.

    Args:
        records: A dictionary for each work order. It needs a `date`, and may have an `asset`, a `description`, a
            failure `code`, a `cost`, a `downtime` in hours, an `order_type` and `found_by_inspection`.
        model: A `weaklink-model/1` document. Without one, a tree is drafted from the records' codes or text.
        as_of: The day to rank for, by default that of the last record. Later records are not counted.
        failures: The order types that are failures. By default, all that do not plainly say otherwise.

    Returns:
        The `weaklink-list/1` document, as `weaklink rank --json` prints it. The first record is row 1.

    Raises:
        ValueError: For bad input. The message names the row, the key and the cause.

    Source:
        docs/methods/inspection-list.md gives the model of a saving, and its sources.

    Example:
        The seal of P-1 leaks every other month, and its bearing has failed once.

        >>> leak = {"asset": "P-1", "code": "Seal", "cost": 900}
        >>> records = [{**leak, "date": date(2025, month, 3)} for month in (1, 3, 5, 7, 9, 11)]
        >>> records.append({"asset": "P-1", "code": "Bearing", "cost": 400, "date": "2025-06-20"})
        >>> [item["label"] for item in rank_records(records)["items"]][:1]
        ['Seal']
    """
    from analysis.methods import from_records

    return from_records.rank_records(records, model, as_of, failures)
