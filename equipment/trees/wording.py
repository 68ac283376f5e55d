"""Phrases that the file formats' messages share."""

from collections.abc import Sequence

SHOWN = 5


def some(names: Sequence[str]) -> str:
    """A list in a sentence, cut short where it is long: "a, b and c", or "a, b, c, d, e and 7 more"."""
    shown = [*names[:SHOWN], f"{len(names) - SHOWN:,} more"] if len(names) > SHOWN + 1 else names
    return f"{', '.join(shown[:-1])} and {shown[-1]}" if len(shown) > 1 else "".join(shown)
