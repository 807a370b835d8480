"""Word files: their paragraphs and tables, with the page's header and footer."""

import io
from collections.abc import Iterator
from typing import Any
from zipfile import ZipFile

from docx import Document
from docx.opc.constants import RELATIONSHIP_TYPE
from docx.oxml.ns import qn

from ncdex_delivery.tables.formats.flow import Box, Flow
from ncdex_delivery.tables.grid import Sheet, as_seen
from ncdex_delivery.tables.limits import MAX_UNPACKED_DOCUMENT_BYTES, MEGABYTE, over_limit

_PARAGRAPH, _TABLE, _ROW, _CELL, _RUN = map(qn, ("w:p", "w:tbl", "w:tr", "w:tc", "w:r"))
_TEXTS = {qn("w:t"), qn("w:delText")}
_SIGNS = {qn("w:tab"): "\t", qn("w:br"): "\n", qn("w:cr"): "\n", qn("w:noBreakHyphen"): "-"}
# A sign from the Symbol font, which is how Word's Insert menu writes these.
_SYMBOLS = {"3C": "<", "3E": ">", "A3": "≤", "B3": "≥", "B1": "±", "B0": "°"}
_SECOND_COPY = "{http://schemas.openxmlformats.org/markup-compatibility/2006}Fallback"


def read_docx(data: bytes, archive: ZipFile) -> Sheet:
    unpacked = sum(part.file_size for part in archive.infolist() if part.filename.endswith(".xml"))
    if unpacked > MAX_UNPACKED_DOCUMENT_BYTES:
        limit = f"{MAX_UNPACKED_DOCUMENT_BYTES // MEGABYTE} MB"
        raise over_limit("the unpacked Word file, without its pictures,", limit)
    document = Document(io.BytesIO(data))
    reader = _Reader(document.styles.element)
    links = document.part.rels.values()
    for link in links:
        if link.reltype == RELATIONSHIP_TYPE.HEADER:
            reader.read(link.target_part.element)
    reader.read(document.element.body)
    for link in links:
        if link.reltype == RELATIONSHIP_TYPE.FOOTER:
            reader.read(link.target_part.element)
        elif link.reltype == RELATIONSHIP_TYPE.COMMENTS and b"<w:t" in link.target_part.blob:
            reader.flow.sheet.warnings.append("The file has comments, which are not read.")
    return reader.flow.finished()


def _within(holder: Any, *tags: str) -> Iterator[Any]:
    """The nearest such elements, through content controls, links and tracked changes."""
    for child in holder:
        if child.tag in tags:
            yield child
        elif child.tag != _SECOND_COPY:
            yield from _within(child, *tags)


def _setting(element: Any, *path: str) -> str | None:
    found = element.find("/".join(map(qn, path)))
    return None if found is None else str(found.get(qn("w:val"), "on"))


class _Reader:
    def __init__(self, styles: Any) -> None:
        self.flow = Flow("Word file")
        self.styles = {style.get(qn("w:styleId")): style for style in styles.iter(qn("w:style"))}

    def read(self, holder: Any) -> None:
        for block in _within(holder, _PARAGRAPH, _TABLE):
            if block.tag == _PARAGRAPH:
                self.flow.add_paragraph(self._text(block))
                self.read(block)  # its text boxes
            elif block.find(f".//{_TABLE}") is None:
                self.flow.add_table(self._rows(block))
            else:  # a table that holds tables only lays the page out
                self.read(block)

    def _rows(self, table: Any) -> list[list[Box]]:
        rows: list[list[Box]] = []
        above: dict[int, tuple[int, int]] = {}  # for each column, where its last cell is in `rows`
        for source in _within(table, _ROW):
            column = int(_setting(source, "w:trPr", "w:gridBefore") or 0)
            rows.append([Box("", 1, column)] if column else [])
            for cell in _within(source, _CELL):
                width = int(_setting(cell, "w:tcPr", "w:gridSpan") or 1)
                if _setting(cell, "w:tcPr", "w:vMerge") in ("on", "continue") and column in above:
                    row, index = above[column]
                    rows[row][index] = rows[row][index]._replace(height=len(rows) - row)
                else:
                    text = " ".join(map(self._text, _within(cell, _PARAGRAPH)))
                    above[column] = len(rows) - 1, len(rows[-1])
                    rows[-1].append(Box(" ".join(text.split()), 1, width))
                column += width
        return rows

    def _text(self, paragraph: Any) -> str:
        pieces = []
        for run in _within(paragraph, _RUN):
            text = "".join(map(_letters, run))
            if self._look(run, paragraph, "w:vanish"):
                self.flow.unseen.append(text)
                continue
            # Word draws a tracked deletion struck out.
            deleted = run.getparent().tag in (qn("w:del"), qn("w:moveFrom"))
            is_struck = deleted or any(
                self._look(run, paragraph, n) for n in ("w:strike", "w:dstrike")
            )
            lifted = any(self._look(run, paragraph, n) for n in ("w:vertAlign", "w:position"))
            pieces.append(as_seen(text, is_struck, lifted))
        return "".join(pieces)

    def _look(self, run: Any, paragraph: Any, name: str) -> bool:
        styles = _setting(run, "w:rPr", "w:rStyle"), _setting(paragraph, "w:pPr", "w:pStyle")
        for source in (run, *(self.styles[style] for style in styles if style in self.styles)):
            if (value := _setting(source, "w:rPr", name)) is not None:
                return value not in ("0", "false", "off", "baseline")
        return False


def _letters(piece: Any) -> str:
    if piece.tag in _TEXTS:
        return piece.text or ""
    if piece.tag == qn("w:sym"):
        return _SYMBOLS.get(piece.get(qn("w:char"), "")[-2:].upper(), "?")
    return _SIGNS.get(piece.tag, "")
