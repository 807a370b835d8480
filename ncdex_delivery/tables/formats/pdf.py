"""PDFs with a text layer: by their ruled cells where they have them, or else as a print-out."""

import io
import logging
import zlib
from contextlib import suppress
from dataclasses import dataclass
from itertools import islice
from typing import Any

import pdfplumber
from pdfminer.ascii85 import ascii85decode
from pdfminer.pdfexceptions import PDFObjectNotFound
from pdfminer.pdfpage import PDFPage
from pdfminer.pdftypes import LITERALS_ASCII85_DECODE, LITERALS_FLATE_DECODE, PDFStream
from pdfplumber.utils import cluster_objects

from ncdex_delivery.errors import InputError
from ncdex_delivery.tables.asides import is_figure
from ncdex_delivery.tables.formats.alignment import Line, Word, text_of
from ncdex_delivery.tables.formats.printouts import is_mostly_figures, read_printout
from ncdex_delivery.tables.grid import Sheet
from ncdex_delivery.tables.limits import (
    MAX_PDF_PAGES,
    MAX_UNPACKED_PDF_BYTES,
    MEGABYTE,
    check_columns,
    over_limit,
)
from ncdex_delivery.tables.reading import NoTextError, listed, quoted
from ncdex_delivery.tables.vocabulary import Vocabulary

# It logs each oddity of each font, none of which the user can act on.
logging.getLogger("pdfminer").setLevel(logging.ERROR)
MOST_EDGES = 3000  # more is a drawing, and the search for cells in it would be slow


@dataclass
class _Page:
    number: int
    lines: list[Line]
    tables: list[tuple[list[list[str]], set[int]]]  # each one's rows, and the lines that it covers


def read_pdf(data: bytes, vocabulary: Vocabulary) -> Sheet:
    pdf = pdfplumber.open(io.BytesIO(data))
    _check_limits(pdf.doc)
    pages, pictured = [], []
    for source in pdf.pages:
        pages.append(page := _read_page(source))
        if _is_scanned(source, page):
            pictured.append(page.number)
        source.close()
    lines = [line for page in pages for line in page.lines]
    sheet = _ruled(pages, vocabulary) or read_printout(lines, vocabulary, "PDF")
    if sheet is None and (pictured or not lines):
        raise NoTextError(
            "this PDF is a scan with no text to read, so its figures have to be typed"
        )
    if sheet is None:
        raise InputError("no table with known headings was found in this PDF; type its figures")
    if pictured:
        sheet.warnings.append(
            f"Page {listed(pictured)} is a picture. Anything read from it is a scanner's guess, "
            "and anything else on it is left out: check against the original."
        )
    return sheet


def _is_scanned(source: Any, page: _Page) -> bool:
    covered = sum(image["width"] * image["height"] for image in source.images)
    return covered > 0.8 * source.width * source.height or (covered > 0 and len(page.lines) < 3)


def _check_limits(document: Any) -> None:
    if sum(1 for _ in islice(PDFPage.create_pages(document), MAX_PDF_PAGES + 1)) > MAX_PDF_PAGES:
        raise over_limit("the PDF", f"{MAX_PDF_PAGES} pages")
    left = MAX_UNPACKED_PDF_BYTES
    for number in {number for xref in document.xrefs for number in xref.get_objids()}:
        with suppress(PDFObjectNotFound):
            stream = document.getobj(number)
            if (
                isinstance(stream, PDFStream)
                and getattr(stream.get("Subtype"), "name", "") != "Image"
            ):
                left -= _unpacked_size(stream, left)
        if left < 0:
            limit = f"{MAX_UNPACKED_PDF_BYTES // MEGABYTE} MB"
            raise over_limit("the unpacked PDF, without its pictures,", limit)


def _unpacked_size(stream: Any, most: int) -> int:
    """pdfminer unpacks without a bound, so the size is found first, and only up to `most`."""
    data = stream.get_rawdata() or b""
    if stream.decipher and data:
        data = stream.decipher(stream.objid, stream.genno, data, stream.attrs)
    for name, _ in stream.get_filters():
        if name in LITERALS_ASCII85_DECODE and len(data) <= most:
            data = ascii85decode(data)
        elif name in LITERALS_FLATE_DECODE and len(data) <= most:
            # Damage is raised here, where pdfminer would go on with part of the page.
            data = zlib.decompressobj().decompress(data, most + 1)
    return len(data)


def _read_page(source: Any) -> _Page:
    # Some programs make bold type by printing each letter twice.
    page = source.filter(lambda item: item.get("upright", True) and not _is_slanted(item))
    places = {(c["text"], round(c["x0"]), round(c["top"])) for c in page.chars}
    if len(places) < len(page.chars):
        page = page.dedupe_chars()
    words = page.extract_words(x_tolerance_ratio=0.15)
    lines, middles = [], []
    for number, found in enumerate(cluster_objects(words, "bottom", 2.5), 1):
        found.sort(key=lambda word: word["x0"])
        placed = [Word(w["text"], w["x0"], w["x1"], _word_gap(w)) for w in found]
        lines.append(Line(" ".join(w.text for w in placed), number, source.page_number, placed))
        middles.append((found[0]["top"] + found[0]["bottom"]) / 2)
    tables = []
    for table in page.find_tables() if len(page.edges) <= MOST_EDGES else ():
        rows = [[(cell or "").strip() for cell in row] for row in table.extract()]
        covered = {
            n for n, middle in enumerate(middles, 1) if table.bbox[1] < middle < table.bbox[3]
        }
        tables.append((rows, covered))
    return _Page(source.page_number, lines, tables)


def _is_slanted(item: dict[str, Any]) -> bool:
    """A watermark across the page would drop its letters into the cells."""
    a, b = item.get("matrix", (1, 0))[:2]
    return item["object_type"] == "char" and 0.1 < abs(b) / (abs(a) or 1e-9) < 10


def _word_gap(word: dict[str, Any]) -> float:
    """A little more than a space, which in a typewriter face is as wide as a letter."""
    return 0.65 * (word["bottom"] - word["top"])


def _ruled(pages: list[_Page], vocabulary: Vocabulary) -> Sheet | None:
    """None unless the ruled cells hold the whole table, one row in each."""
    sheet = Sheet("PDF", printed="row")
    for page in pages:
        taken: set[int] = set()
        number = 0
        for rows, covered in page.tables:
            flat = [[" ".join(cell.split()) for cell in row] for row in rows]
            if any(vocabulary.score(row) >= 2 and not any(map(is_figure, row)) for row in flat) or (
                not number and _carries_on(sheet, flat)
            ):
                if any(sum(map(is_figure, cell.split("\n"))) > 1 for row in rows for cell in row):
                    return None
                check_columns(len(rows[0]), None)
                for row in flat:
                    number += 1
                    if any(row):
                        sheet.add(row, number, page.number)
            elif any(is_mostly_figures(row) and len(row) > 2 for row in flat):
                return None
            else:
                sheet.margin += flat
                if sheet.rows:
                    sheet.notes.append(
                        f"Passed over a table on page {page.number}: {quoted(flat[0][0])}."
                    )
            taken |= covered
        for line in page.lines:
            if line.number not in taken:
                texts = [text_of(phrase) for phrase in line.phrases()]
                if is_mostly_figures(texts):
                    return None
                sheet.margin.append(texts)
    return sheet if len(sheet.rows) > 1 else None


def _carries_on(sheet: Sheet, rows: list[list[str]]) -> bool:
    """Whether the first table of a page is more of the last one, without its headings."""
    return bool(sheet.rows) and len(rows[0]) == len(sheet.rows[-1])
