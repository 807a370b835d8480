import io

import pytest
from PIL import Image

from ncdex_delivery.errors import InputError
from ncdex_delivery.imports.pictures import MOST_PAGES, picture_of


def saved(form, first, *others, **options):
    file = io.BytesIO()
    first.save(
        file, form, **options, **({"save_all": True, "append_images": others} if others else {})
    )
    return file.getvalue()


def page(mode, paper, ink):
    """Ink on the left half."""
    image = Image.new(mode, (200, 100), paper)
    for x in range(100):
        for y in range(100):
            image.putpixel((x, y), ink)
    return image


def shown(content):
    return Image.open(io.BytesIO(picture_of(content)))


@pytest.mark.parametrize(
    ("form", "mode", "paper", "ink", "options"),
    [
        ("PNG", "RGBA", (0, 0, 0, 0), (0, 0, 0, 255), {}),
        ("PNG", "LA", (0, 0), (0, 255), {}),
        ("PNG", "P", (0, 0, 0), (9, 9, 9), {"transparency": 0}),
        ("PNG", "RGB", (0, 0, 0), (9, 9, 9), {"transparency": (0, 0, 0)}),
        ("WEBP", "RGBA", (0, 0, 0, 0), (0, 0, 0, 255), {}),
        ("TIFF", "RGBA", (0, 0, 0, 0), (0, 0, 0, 255), {}),
        ("PNG", "I;16", 62000, 4000, {}),
        ("TIFF", "I;16", 62000, 4000, {}),
        ("TIFF", "I;16B", 62000, 4000, {}),
        ("TIFF", "I;16", 4000, 300, {}),
        ("TIFF", "I;16", 1000, 62000, {"tiffinfo": {262: 0}}),
        ("TIFF", "I", 2_000_000, 9000, {}),
        ("TIFF", "F", 0.95, 0.05, {}),
        ("TIFF", "1", 1, 0, {"compression": "group4"}),
        ("JPEG", "CMYK", (0, 0, 0, 0), (0, 0, 0, 255), {}),
    ],
)
def test_ink_is_dark_and_paper_is_light(form, mode, paper, ink, options):
    grey = shown(saved(form, page(mode, paper, ink), **options)).convert("L")
    assert grey.getpixel((50, 50)) < 40
    assert grey.getpixel((150, 50)) > 230


@pytest.mark.parametrize("form", ["PNG", "JPEG", "TIFF", "WEBP"])
def test_a_photo_taken_sideways_stands_upright(form):
    turned = Image.Exif()
    turned[274] = 6
    assert shown(saved(form, page("L", 255, 0), exif=turned)).size == (100, 200)


def stretches(picture, channel):
    """How many separate stretches of the right edge are mostly this one of red, green and blue."""
    edge = (picture.getpixel((picture.width - 9, y)) for y in range(picture.height))
    marks = "".join("x" if 2 * pixel[channel] - sum(pixel) > 80 else " " for pixel in edge)
    return len(marks.split())


@pytest.mark.parametrize("form", ["TIFF", "PDF"])
@pytest.mark.parametrize(("count", "warnings"), [(5, 0), (MOST_PAGES + 1, 1)])
def test_every_page_is_shown_or_a_red_band_says_not(form, count, warnings):
    picture = shown(saved(form, *(Image.new("RGB", (600, 60), "lime") for _ in range(count))))
    assert (stretches(picture, 1), stretches(picture, 0)) == (min(count, MOST_PAGES), warnings)


def test_a_file_cut_short_is_not_shown_in_part():
    whole = saved("TIFF", *(Image.new("L", (200, 200)) for _ in range(3)))
    with pytest.raises(InputError, match="Download the original"):
        picture_of(whole[: len(whole) // 2])
