"""JSON that any parser reads: infinity is "inf" and an undefined value is null."""

import math
from collections.abc import Mapping
from typing import Any


def strict(value: Any) -> Any:
    """`value` in plain JSON types, NumPy's numbers and arrays included."""
    if hasattr(value, "tolist"):
        value = value.tolist()
    if isinstance(value, float) and not math.isfinite(value):
        return None if math.isnan(value) else str(value)
    if isinstance(value, Mapping):
        return {str(key): strict(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [strict(item) for item in value]
    return str(value) if isinstance(value, str) else value
