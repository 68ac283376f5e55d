"""The data folder, the values that an installation makes once and then keeps, and checked readers of its settings."""

import math
import os
import tempfile
from collections.abc import Callable
from pathlib import Path
from urllib.parse import urlsplit

from django.core.exceptions import ImproperlyConfigured
from platformdirs import user_data_path


def data_folder() -> Path:
    return Path(os.environ.get("WEAKLINK_DATA") or user_data_path("weaklink", appauthor=False)).expanduser().resolve()


def demo_folder() -> Path:
    return user_data_path("weaklink-demo", appauthor=False)


def data_file(name: str) -> Path:
    """A path in the data folder, which is made if need be."""
    folder = data_folder()
    try:
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
        cause = "" if os.access(folder, os.W_OK) else "Permission denied"
    except OSError as error:
        cause = error.strerror or str(error)
    if cause:
        raise ImproperlyConfigured(f"{folder} cannot be the data folder: {cause}. Name another in WEAKLINK_DATA.")
    return folder / name


def remembered(name: str, make: Callable[[], str]) -> str:
    """The text of a private file in the data folder, made on first use."""
    path = data_file(name)
    if not path.exists():
        with tempfile.NamedTemporaryFile("w", encoding="utf-8", dir=path.parent, delete=False) as file:
            file.write(make())
        draft = Path(file.name)
        try:
            # A link appears whole or not at all, so two processes that start together agree on one value.
            path.hardlink_to(draft)
        except FileExistsError:
            pass
        except OSError:  # a file system without links
            draft.replace(path)
        draft.unlink(missing_ok=True)
    return path.read_text(encoding="utf-8").strip()


def number(variable: str, default: float, least: float) -> float:
    text = os.environ.get(variable, "").strip()
    try:
        value = float(text) if text else default
    except ValueError:
        value = math.nan
    if not least <= value < math.inf:
        raise ImproperlyConfigured(f"{variable} must be a number, {least:g} or more, and is {text!r}.")
    return value


def site_address(variable: str) -> str:
    """A scheme, a host and perhaps a port, or nothing."""
    text = os.environ.get(variable, "").strip().rstrip("/").lower()
    try:
        parts = urlsplit(text)
        plain = parts.scheme in ("http", "https") and parts.hostname and parts.port != 0 and not any(parts[2:])
    except ValueError:
        plain = False
    if text and not plain:
        raise ImproperlyConfigured(f"{variable} must look like https://weaklink.example.com, and is {text!r}.")
    return text
