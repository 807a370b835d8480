"""A scan redrawn as a plain JPEG, to stand beside the form that it is typed into."""

import io
import threading

import pypdfium2
from PIL import Image, ImageOps

from ncdex_delivery.errors import InputError

SIDE = 1800
MOST_PAGES = 4
MOST_PIXELS = 60_000_000
_pdfium = threading.Lock()  # PDFium is not thread-safe


def picture_of(content: bytes) -> bytes:
    try:
        pages = _pdf_pages(content) if b"%PDF" in content[:1024] else [_photo(content)]
        sheet = Image.new(
            "RGB", (max(p.width for p in pages), sum(p.height for p in pages)), "white"
        )
    except (OSError, ValueError, SyntaxError, Image.DecompressionBombError, pypdfium2.PdfiumError):
        raise InputError("This file cannot be shown here. Download the original instead.") from None
    top = 0
    for page in pages:
        sheet.paste(page, (0, top))
        top += page.height
    output = io.BytesIO()
    sheet.save(output, "JPEG", quality=85)
    return output.getvalue()


def _photo(content: bytes) -> Image.Image:
    photo = Image.open(io.BytesIO(content), formats=["JPEG", "PNG", "TIFF", "WEBP"])
    if photo.width * photo.height > MOST_PIXELS:
        raise ValueError("too many pixels")
    photo.thumbnail((SIDE, SIDE))
    return ImageOps.exif_transpose(photo).convert("RGB")


def _pdf_pages(content: bytes) -> list[Image.Image]:
    with _pdfium, pypdfium2.PdfDocument(content) as pdf:
        pages = (pdf[number] for number in range(min(len(pdf), MOST_PAGES)))
        return [page.render(SIDE / max(page.get_size())).to_pil().convert("RGB") for page in pages]
