import io

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from PIL import Image

from equipment.models import Record
from equipment.models.photos import Photo
from equipment.records import photos
from tests.photos import CAMERA, photo_bytes


@pytest.fixture
def report(make_type, as_role):
    path = f"/report/{make_type().assets.first().pk}/"

    def send(*contents):
        files = [SimpleUploadedFile("seal.jpg", content) for content in contents]
        return as_role("technician").post(path, {"description": "A long story", "token": "t", "photos": files})

    return send


def saved(image, format):
    file = io.BytesIO()
    image.save(file, format)
    return file.getvalue()


@pytest.mark.parametrize("format", ["JPEG", "PNG", "WEBP"])
def test_a_photo_is_stored_upright_and_small_with_nothing_of_its_place_or_camera(report, as_role, client, format):
    original = photo_bytes((2400, 1200), format=format)
    assert Image.open(io.BytesIO(original)).getexif().get_ifd(0x8825)
    report(original)
    address = Photo.objects.get().get_absolute_url()
    content = as_role("manager").get(address).content
    image = Image.open(io.BytesIO(content))
    assert (image.size, dict(image.getexif())) == ((800, 1600), {})
    assert CAMERA.encode() not in content
    assert image.getpixel((400, 100))[2] > 200 and image.getpixel((400, 1500))[0] > 200
    assert Image.open(io.BytesIO(as_role("manager").get(f"{address}small/").content)).size == (160, 320)
    assert (client.get(address).status_code, as_role("").get(address).status_code) == (302, 403)


@pytest.mark.parametrize(
    ("image", "grey"), [(Image.new("I;16", (8, 8), 32768), 128), (Image.new("RGBA", (8, 8), (0, 0, 0, 0)), 255)]
)
def test_deep_and_transparent_images_look_as_they_did(report, image, grey):
    report(saved(image, "PNG"))
    assert Image.open(io.BytesIO(Photo.objects.get().image)).getpixel((4, 4)) == (grey,) * 3


@pytest.mark.parametrize(
    ("make", "why"),
    [
        (lambda: b"<svg xmlns='http://www.w3.org/2000/svg'/>", "seal.jpg is not a photo"),
        (lambda: b"", "seal.jpg is not a photo"),
        (lambda: photo_bytes()[:-300], "seal.jpg is not a photo"),
        (lambda: photo_bytes() + bytes(photos.MOST_BYTES), "seal.jpg is too large"),
        (lambda: saved(Image.new("1", (7000, 7000)), "PNG"), "seal.jpg is too large"),
    ],
)
def test_a_refused_file_stores_nothing_and_loses_nothing_typed(report, make, why):
    page = report(photo_bytes(), make()).text
    assert why in page and "A long story" in page
    assert not Record.objects.exists()


def test_sending_twice_keeps_each_photo_once_and_only_its_author_or_an_engineer_removes_it(report, as_role):
    for _ in range(2):
        report(photo_bytes(), photo_bytes(colour="green"))
    record = Record.objects.get()
    as_role("manager").post(f"/records/{record.pk}/photos/", {"photos": SimpleUploadedFile("a", photo_bytes((9, 9)))})
    first, second, third = record.photos.all()
    assert as_role("technician").post(f"/photos/{third.pk}/remove/").status_code == 403
    as_role("technician").post(f"/photos/{first.pk}/remove/")
    as_role("engineer").post(f"/photos/{third.pk}/remove/")
    assert list(record.photos.all()) == [second]
    assert "Removed. Photo" in as_role("manager").get("/audit/").text
