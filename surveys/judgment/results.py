"""What a result holds under `ahp`."""

from typing import TypedDict

# A gate's global weight and its inputs' shares, and where they were compared, the matrix's figures.
AhpGate = TypedDict(
    "AhpGate",
    {
        "weight": float,
        "local_weights": dict[str, float],
        "lambda": float,
        "averaged_lambda": float,
        "consistency_index": float,
        "strict_consistency_ratio": float,
    },
    total=False,
)


class AhpResult(TypedDict):
    """Fault AHP: each event's global weight, and the consistency ratio of each gate, of each level and of the whole.

    A gate's `lambda` is its principal eigenvalue, and `averaged_lambda` the paper's estimate of it from the weights.
    """

    weights: dict[str, float]
    consistency_ratio: dict[str, float]
    ranking: list[str]
    eigenvector_weights: dict[str, float]
    gates: dict[str, AhpGate]
    hierarchy_consistency_ratio: float
    level_consistency_ratios: list[float]
