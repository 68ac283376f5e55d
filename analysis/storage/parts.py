"""Reading and writing a run's parts. Whoever writes or removes one holds `locked_chain`, since chunks are shared."""

import hashlib
import zlib
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any

from django.db import transaction
from django.db.models import Exists, OuterRef

from equipment.common.errors import InputError

PARTS = SNAPSHOT, RESULT, ITEMS = "snapshot", "result", "items"
CHUNKS_AT_ONCE = 200
# What unpacking raises where stored bytes were changed.
DAMAGE = (zlib.error, IndexError, KeyError, TypeError, ValueError)


class ArchivedError(InputError):
    """The content of a run was asked for, and it has been moved to a file."""

    def __init__(self, run: Any) -> None:
        super().__init__(
            f"Analysis {run.pk} has been moved to the archive {run.archived_in}. "
            "An administrator can bring it back with “weaklink archive --restore”."
        )


def model_beside(row: Any, name: str) -> Any:
    return row._meta.apps.get_model("analysis", name)


@contextmanager
def locked_chain(run: Any) -> Iterator[Any]:
    """A transaction in which nobody else stores, packs or archives a run."""
    with transaction.atomic():
        yield model_beside(run, "Chain").objects.select_for_update().get_or_create(pk=1)[0]


def read_part(run: Any, part: str) -> list[bytes]:
    held = model_beside(run, "Piece").objects.filter(run=run, part=part).order_by("position")
    return [bytes(data) for data in held.values_list("chunk__data", flat=True)]


def write_part(run: Any, part: str, chunks: Sequence[bytes]) -> None:
    piece = model_beside(run, "Piece")
    for start in range(0, len(chunks), CHUNKS_AT_ONCE):
        pks = _stored(model_beside(run, "Chunk"), chunks[start : start + CHUNKS_AT_ONCE])
        piece.objects.bulk_create(
            piece(run=run, part=part, position=position, chunk_id=pk) for position, pk in enumerate(pks, start)
        )


def remove_parts(run: Any, parts: Sequence[str]) -> None:
    """With them go the chunks that nothing else shares."""
    piece, chunk = model_beside(run, "Piece"), model_beside(run, "Chunk")
    own = piece._base_manager.filter(run=run, part__in=parts)
    pks = list(own.values_list("chunk", flat=True))
    own.delete()
    unused = chunk._base_manager.filter(~Exists(piece.objects.filter(chunk=OuterRef("pk")))).only("pk")
    for start in range(0, len(pks), CHUNKS_AT_ONCE):
        unused.filter(pk__in=pks[start : start + CHUNKS_AT_ONCE]).delete()


def _stored(model: Any, chunks: Sequence[bytes]) -> list[int]:
    """Their ids. The bytes themselves are compared, so that damage to an old chunk never spreads to a new run."""
    fingerprints = {data: int.from_bytes(hashlib.sha256(data).digest()[:8], signed=True) for data in chunks}
    alike = model.objects.filter(fingerprint__in=fingerprints.values())
    pks = {bytes(data): pk for data, pk in alike.values_list("data", "pk")}
    new = [model(fingerprint=fingerprint, data=data) for data, fingerprint in fingerprints.items() if data not in pks]
    pks |= {chunk.data: chunk.pk for chunk in model.objects.bulk_create(new)}
    return [pks[data] for data in chunks]
