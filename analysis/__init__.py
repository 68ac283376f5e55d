"""Analysing fault trees. `analyze_file` is Weaklink's one public Python function; docs/python.md describes it."""

from collections.abc import Iterable
from pathlib import Path

from analysis.methods.results import Result

__all__ = ["analyze_file"]


def analyze_file(
    path: str | Path,
    *more_paths: str | Path,
    methods: Iterable[str] | None = None,
    mission_time: float | None = None,
    top: str | None = None,
    seed: int = 0,
) -> Result:
    """The `weaklink-result/1` document of a model file, as `weaklink analyze --json` prints it.

    It needs no database and loads no Django. Bad input raises a ValueError that names the place and the cause.
    """
    # Imported here, because every command and page loads this package and few of them need NumPy.
    from analysis.methods.analyze import analyze
    from equipment.common.errors import InputError
    from equipment.trees.formats.files import read_model, source_from_paths

    if seed < 0:
        raise InputError("the seed must be 0 or more")
    source = source_from_paths([path, *more_paths], top, mission_time)
    tree = read_model(source)
    try:
        result = analyze(tree, [methods] if isinstance(methods, str) else methods, seed)
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
    return result | {"warnings": [*source.warnings, *result["warnings"]]}
