"""Python's collector of cyclic garbage."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager

SELDOM = 200_000  # new objects between two searches, where Python's default is 700


@contextmanager
def collecting_seldom() -> Iterator[None]:
    """For work that makes many objects and few cycles, which the collector would search again and again."""
    usual = gc.get_threshold()[0]
    if 0 < usual < SELDOM:
        gc.set_threshold(SELDOM)
    try:
        yield
    finally:
        if 0 < usual < SELDOM:  # or it is for an outer call, or another thread, to set back
            gc.set_threshold(usual)
