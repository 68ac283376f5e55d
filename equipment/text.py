"""Turning the bytes of any text file into text."""

import json
from dataclasses import dataclass


@dataclass(frozen=True)
class Decoded:
    text: str
    encoding: str
    guessed: bool  # nothing in the file settles its code page, so the user should be told which was taken


def decode(data: bytes, encoding: str | None = None) -> Decoded:
    """Decode a file, without its byte-order mark."""
    marked = encoding or json.detect_encoding(data)
    try:
        return Decoded(data.decode(marked), marked, guessed=False)
    except UnicodeDecodeError:
        return Decoded(data.decode("cp1252", errors="replace"), "cp1252", guessed=True)
