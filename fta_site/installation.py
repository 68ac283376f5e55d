"""The data folder, and the values that an installation makes once and then keeps."""

import os
import tempfile
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

from platformdirs import user_data_path


def data_folder() -> Path:
    return Path(os.environ.get("WEAKLINK_DATA") or user_data_path("weaklink", appauthor=False)).expanduser().resolve()


def remembered(name: str, make: Callable[[], str]) -> str:
    """The text of a private file in the data folder, made on first use."""
    path = data_folder() / name
    if not path.exists():
        path.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
        with tempfile.NamedTemporaryFile("w", encoding="utf-8", dir=path.parent, delete=False) as file:
            file.write(make())
        # A link appears whole or not at all, so two processes that start together agree on one value.
        with suppress(FileExistsError):
            path.hardlink_to(file.name)
        Path(file.name).unlink()
    return path.read_text(encoding="utf-8").strip()
