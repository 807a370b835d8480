"""A scan redrawn as a plain JPEG, to stand beside the form that it is typed into."""

import io
import threading
from typing import Any

import pypdfium2
from PIL import Image, ImageDraw, ImageFont, ImageOps, TiffImagePlugin

from ncdex_delivery.errors import InputError

SIDE = 1800
MOST_PAGES = 12
MOST_PIXELS = 60_000_000
WHITE_IS_ZERO = 0
_pdfium = threading.Lock()  # PDFium is not thread-safe


def picture_of(content: bytes) -> bytes:
    """Its pages one under another. It says so if any are left out."""
    try:
        pages, count = _pdf_pages(content) if b"%PDF" in content[:1024] else _photo_pages(content)
        width = max(page.width for page in pages)
    except Exception:  # a damaged file can break its decoder in any way
        raise InputError("This file cannot be shown here. Download the original instead.") from None
    parts = []
    if count > len(pages):
        words = f"Only {len(pages)} of {count} pages are shown. Download the original."
        parts.append(_band(words, width, "#a61b1b"))
    for number, page in enumerate(pages, 1):
        if count > 1:
            parts.append(_band(f"Page {number} of {count}", width, "#17365d"))
        parts.append(page)
    sheet = Image.new("RGB", (width, sum(part.height for part in parts)), "white")
    top = 0
    for part in parts:
        sheet.paste(part, (0, top))
        top += part.height
    output = io.BytesIO()
    sheet.save(output, "JPEG", quality=85)
    return output.getvalue()


def _band(words: str, width: int, colour: str) -> Image.Image:
    size = max(width // 32, 8)
    band = Image.new("RGB", (width, 2 * size), colour)
    ImageDraw.Draw(band).text((size, size // 3), words, "white", ImageFont.load_default(size))
    return band


def _photo_pages(content: bytes) -> tuple[list[Image.Image], int]:
    photo = Image.open(io.BytesIO(content), formats=["JPEG", "PNG", "TIFF", "WEBP"])
    # In the other formats, further frames are previews or animation.
    count = photo.n_frames if isinstance(photo, TiffImagePlugin.TiffImageFile) else 1
    pages = []
    for number in range(min(count, MOST_PAGES)):
        photo.seek(number)
        if photo.width * photo.height > MOST_PIXELS:
            raise ValueError("too many pixels")
        photo.draft(None, (SIDE, SIDE))
        page = _on_white(photo)
        page.thumbnail((SIDE, SIDE))
        pages.append(ImageOps.exif_transpose(page))
    return pages, count


def _on_white(photo: Image.Image) -> Image.Image:
    """As it would look on paper. Converting alone drops transparency and clips deep greys."""
    page = (_eight_bit(photo) if photo.mode[0] in "IF" else photo).convert("RGB")
    if photo.has_transparency_data:
        clear = ImageOps.invert(photo.convert("RGBA").getchannel("A"))
        page.paste("white", mask=clear)
    return page


def _eight_bit(photo: Image.Image) -> Image.Image:
    """Scaled by its greatest value, since a scanner may use only 10 or 12 of the 16 bits."""
    deep = photo.copy() if photo.mode == "F" else photo.convert("I").convert("F")
    greatest: Any = deep.getextrema()[1]
    grey = deep.point(lambda value: value * (255 / (greatest or 1))).convert("L")
    # Pillow turns such a TIFF the right way round only up to 8 bits.
    tags = getattr(photo, "tag_v2", {})
    if tags.get(TiffImagePlugin.PHOTOMETRIC_INTERPRETATION) == WHITE_IS_ZERO:
        return ImageOps.invert(grey)
    return grey


def _pdf_pages(content: bytes) -> tuple[list[Image.Image], int]:
    with _pdfium, pypdfium2.PdfDocument(content) as pdf:
        pages = (pdf[number] for number in range(min(len(pdf), MOST_PAGES)))
        drawn = [page.render(SIDE / max(page.get_size())).to_pil().convert("RGB") for page in pages]
        return drawn, len(pdf)
