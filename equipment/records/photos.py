"""Photos on records: what is accepted, and what is kept of it."""

import io
from collections.abc import Iterable
from typing import IO, NamedTuple

from PIL import Image, ImageOps

from equipment.common.errors import InputError
from equipment.models import Record, User
from equipment.models.photos import Photo

FORMATS = ["JPEG", "PNG", "WEBP", "GIF"]
MOST_BYTES = 25_000_000
MOST_PIXELS = 40_000_000  # that are ever held in memory. A JPEG is read at a fraction of its size.
MOST_TO_A_RECORD = 12
SIDE, THUMBNAIL_SIDE = 1600, 320


class Shrunk(NamedTuple):
    image: bytes
    thumbnail: bytes


def shrink(file: IO[bytes], name: str, size: int) -> Shrunk:
    """Only the pixels are kept, the right way up, so the place, the time and the camera's name are all lost."""
    if size > MOST_BYTES:
        raise InputError(f"{name} is too large: {size / 1e6:.0f} MB, and a photo may have {MOST_BYTES / 1e6:.0f} MB.")
    try:
        original = Image.open(file, formats=FORMATS)
        original.draft("RGB", (SIDE, SIDE))
        if original.width * original.height > MOST_PIXELS:
            raise Image.DecompressionBombError
        pixels = _bare_pixels(original)
    except Image.DecompressionBombError:
        raise InputError(f"{name} is too large: it has over {MOST_PIXELS / 1e6:.0f} million pixels.") from None
    except Exception:  # a damaged file can raise nearly anything
        raise InputError(f"{name} is not a photo that can be read. Send a JPEG, PNG or WebP file.") from None
    return Shrunk(_jpeg(pixels, SIDE), _jpeg(pixels, THUMBNAIL_SIDE))


def _bare_pixels(original: Image.Image) -> Image.Image:
    upright = ImageOps.exif_transpose(original)
    if upright.mode.startswith("I;16"):  # as thermal cameras write. Converting it as it is would make it all white.
        upright = upright.point(lambda level: level / 256)
    seen = upright.convert("RGBA")
    paper = Image.new("RGB", seen.size, "white")
    paper.paste(seen, mask=seen)
    return paper


def _jpeg(pixels: Image.Image, side: int) -> bytes:
    pixels.thumbnail((side, side))
    file = io.BytesIO()
    pixels.save(file, "JPEG", quality=80)
    return file.getvalue()


def attach(record: Record, photos: Iterable[Shrunk], user: User) -> None:
    """One that the record has already is passed over, so sending a form again adds nothing."""
    for photo in photos:
        if record.photos.filter(image=photo.image).exists():
            continue
        if record.photos.count() >= MOST_TO_A_RECORD:
            raise InputError(f"A record can have at most {MOST_TO_A_RECORD} photos.")
        stored = Photo(record=record, created_by=user, image=photo.image, thumbnail=photo.thumbnail)
        stored._history_user = user  # type: ignore[attr-defined]
        stored.save()
