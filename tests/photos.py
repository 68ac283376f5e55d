"""Made-up photos."""

import io

from PIL import ExifTags, Image

from equipment.records import photos

CAMERA = "Phonomatic 9"


def photo_bytes(size=(400, 200), colour="red", format="JPEG"):
    """As a phone that is held upright writes it: on its side, with where it was taken. Its top half is blue."""
    image = Image.new("RGB", size, colour)
    image.paste("blue", (0, 0, size[0] // 2, size[1]))
    exif = Image.Exif()
    exif[ExifTags.Base.Orientation], exif[ExifTags.Base.Model] = 6, CAMERA
    exif[ExifTags.IFD.GPSInfo] = {ExifTags.GPS.GPSLatitudeRef: "S", ExifTags.GPS.GPSLatitude: (31.0, 57.0, 8.0)}
    file = io.BytesIO()
    image.save(file, format, exif=exif, comment=CAMERA, xmp=CAMERA.encode())
    return file.getvalue()


def shrunk_photo():
    content = photo_bytes()
    return photos.shrink(io.BytesIO(content), "photo.jpg", len(content))
