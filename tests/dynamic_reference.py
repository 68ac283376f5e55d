"""The published Galileo models and their right answers."""

import csv
import math
from pathlib import Path
from typing import NamedTuple

from tests.reference import REFERENCE

FOLDER = REFERENCE / "dynamic"
# Storm's symmetry reduction gives 0.01806 on this model. This is Storm's value without it.
CORRECTIONS = {"dftcalc_ftpp_standard.dft": {"unreliability": "0.019218576424930495", "mttf": "4.59503338448"}}


class Row(NamedTuple):
    path: Path
    hours: float
    probability: list[float]
    standard_error: float  # 0 unless the value comes from a simulation
    mttf: list[float] | None
    storm_solves: bool

    def holds(self, pair: list[float]) -> bool:
        return all(
            math.isclose(found, right, rel_tol=1e-6, abs_tol=4 * self.standard_error)
            for found, right in zip(pair, self.probability, strict=True)
        )


def reference_rows() -> list[Row]:
    if not FOLDER.is_dir():
        return []
    with (FOLDER / "expected.csv").open(encoding="utf-8") as file:
        return [_row(row | CORRECTIONS.get(row["file"], {})) for row in csv.DictReader(file)]


def _row(row: dict[str, str]) -> Row:
    def pair(key: str) -> list[float]:
        return [float(text) for end in ("min", "max") if (text := row[key] or row[f"{key}_{end}"])]

    error = float(row["cross_check"].split()[-1]) if row["value_from"] == "simulation only" else 0
    path, hours = FOLDER / "models" / row["file"], float(row["mission_time"])
    return Row(path, hours, pair("unreliability"), error, pair("mttf") or None, bool(row["storm_cpu_s"]))
