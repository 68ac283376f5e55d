"""A long JSON text as compressed chunks, cut so that a small change to the text changes few of them."""

import zlib
from collections.abc import Iterable, Iterator

JOINT = b"],"  # the end of a record, or of an interval
LEAST_BYTES, MORE_BYTES = 4_000, 12_000  # a chunk has the first, and on average the second on top


def pack_text(text: str) -> list[bytes]:
    return [zlib.compress(chunk) for chunk in _cut(text.encode())]


def unpack_text(chunks: Iterable[bytes]) -> str:
    return b"".join(map(zlib.decompress, chunks)).decode()


def _cut(data: bytes) -> Iterator[bytes]:
    """Content-defined chunking: the bytes before a joint decide whether to cut there, so an insertion moves no cut."""
    start = end = 0
    for stretch in data.split(JOINT):
        end += len(stretch) + len(JOINT)
        if end - start >= LEAST_BYTES and zlib.crc32(stretch) % MORE_BYTES < len(stretch):
            yield data[start:end]
            start = end
    if start < len(data):
        yield data[start:]
