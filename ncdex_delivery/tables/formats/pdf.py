"""PDFs with a text layer: by their ruled cells where they have them, or else as a print-out."""

import io
import logging
import zlib
from bisect import bisect_left
from collections.abc import Iterator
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

from ncdex_delivery.tables.asides import is_figure
from ncdex_delivery.tables.formats.alignment import Line, Word
from ncdex_delivery.tables.formats.pdf_pages import SeenPage
from ncdex_delivery.tables.formats.printouts import (
    add_line,
    is_mostly_figures,
    read_printout,
    read_unheaded,
)
from ncdex_delivery.tables.grid import Merge, Sheet
from ncdex_delivery.tables.limits import (
    MAX_PDF_PAGES,
    MAX_UNPACKED_PDF_BYTES,
    MEGABYTE,
    check_columns,
    over_limit,
)
from ncdex_delivery.tables.reading import NoTextError, listed
from ncdex_delivery.tables.vocabulary import Vocabulary

# It logs each oddity of each font, none of which the user can act on.
logging.getLogger("pdfminer").setLevel(logging.ERROR)
LARGE_PICTURE = 0.12  # of the page; a logo or a signature is smaller
MOST_EDGES = 3000  # more is a drawing, and the search for cells in it would be slow


@dataclass
class _Ruled:
    rows: list[list[str]]
    merges: list[Merge]  # by the index in `rows`
    lines: set[int]  # the numbers of those that it covers


@dataclass
class _Page:
    number: int
    lines: list[Line]
    tables: list[_Ruled]
    loose: list[str]
    doubts: list[str]
    pictured: bool


def read_pdf(data: bytes, vocabulary: Vocabulary) -> Sheet:
    pdf = pdfplumber.open(io.BytesIO(data))
    _check_limits(pdf.doc)
    pages = [_read_page(SeenPage.upright(source)) for source in pdf.pages]
    lines = [line for page in pages for line in page.lines]
    ruled = _ruled(pages)
    sheet = ruled if ruled and _holds_the_table(ruled, vocabulary) else None
    sheet = sheet or read_printout(lines, vocabulary, "PDF")
    has_figures = any(is_figure(word.text) for line in lines for word in line.words())
    if sheet is None and not has_figures and (any(p.pictured for p in pages) or not lines):
        raise NoTextError(
            "this PDF is a scan with no text to read, so its figures have to be typed"
        )
    sheet = sheet or ruled or read_unheaded(lines, vocabulary, "PDF")
    for page in pages:
        sheet.warnings += [f"Page {page.number} {doubt}." for doubt in page.doubts]
        for text in page.loose:
            sheet.add_outside([text], len(page.lines) + 1, page.number)
    if pictured := [page.number for page in pages if page.pictured]:
        sheet.warnings.append(
            f"Page {listed(pictured)} is a picture, or has a large one. Text read from a picture "
            "is a scanner's guess, and anything else in it is left out: check against the original."
        )
    return sheet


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


def _read_page(source: SeenPage) -> _Page:
    # Some programs make bold type by printing each letter twice.
    places = {(c["text"], round(c["x0"]), round(c["top"])) for c in source.chars}
    page = source.dedupe_chars() if len(places) < len(source.chars) else source
    words = page.extract_words(x_tolerance_ratio=0.15)
    lines = []
    middles = []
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
        if any(map(any, rows)):
            tables.append(_Ruled(rows, list(_merges(table)), covered))
    largest = max((image["width"] * image["height"] for image in source.images), default=0)
    pictured = (
        source.scanned
        or largest > LARGE_PICTURE * source.width * source.height
        or (not lines and bool(source.images or source.curves))
    )
    return _Page(source.page_number, lines, tables, source.loose, source.doubts, pictured)


def _merges(table: Any) -> Iterator[Merge]:
    lefts, tops = (sorted({cell[side] for cell in table.cells}) for side in (0, 1))
    for left, top, right, bottom in table.cells:
        rows = range(tops.index(top), bisect_left(tops, bottom - 1))
        columns = range(lefts.index(left), bisect_left(lefts, right - 1))
        if len(rows) * len(columns) > 1:
            yield Merge(rows, columns)


def _word_gap(word: dict[str, Any]) -> float:
    """A little more than a space, which in a typewriter face is as wide as a letter."""
    return 0.65 * (word["bottom"] - word["top"])


def _ruled(pages: list[_Page]) -> Sheet | None:
    """None unless there are ruled cells, with one row of figures in each."""
    sheet = Sheet("PDF", printed="row")
    for page in pages:
        outside = [n for n in page.lines if not any(n.number in t.lines for t in page.tables)]
        number = 0
        for table in page.tables:
            if any(sum(map(is_figure, c.split("\n"))) > 1 for row in table.rows for c in row):
                return None
            while outside and outside[0].number < min(table.lines, default=0):
                add_line(sheet, outside.pop(0))
            _add_table(sheet, table, number, page.number)
            number += len(table.rows)
        for line in outside:
            add_line(sheet, line)
    return sheet if sheet.starts else None


def _add_table(sheet: Sheet, table: _Ruled, rows_above: int, page: int) -> None:
    check_columns(len(table.rows[0]), None)
    sheet.starts.add(len(sheet.rows))
    placed = []  # for each of the table's rows, where it or the next goes in the sheet
    for number, row in enumerate(table.rows, rows_above + 1):
        placed.append(len(sheet.rows))
        if any(row):
            sheet.add([" ".join(cell.split()) for cell in row], number, page)
    placed.append(len(sheet.rows))
    for rows, columns in table.merges:
        if table.rows[rows.start][columns.start]:
            sheet.merges.append(Merge(range(placed[rows.start], placed[rows.stop]), columns))


def _holds_the_table(sheet: Sheet, vocabulary: Vocabulary) -> bool:
    """Whether known headings and the figures under them are all within the rules."""
    inside = [row for at, row in enumerate(sheet.rows) if at not in sheet.outside]
    return any(vocabulary.score(row) >= 2 for row in inside[:-1]) and not any(
        is_mostly_figures(list(map(str, sheet.rows[at]))) for at in sheet.outside
    )
