"""Web pages, which many sites offer as a download named .xls."""

import re
from collections.abc import Iterator

from lxml import html

from ncdex_delivery.errors import InputError
from ncdex_delivery.tables.formats.flow import Box, Flow
from ncdex_delivery.tables.grid import Sheet, as_seen
from ncdex_delivery.tables.limits import MAX_COLUMNS, check_rows

_BLOCKS = {"p", "div", "br", "li", "caption", "h1", "h2", "h3", "h4", "h5", "h6", "tr", "pre"}
_NOT_TEXT = {"head", "script", "style", "template"}
_CLASS_RULE = re.compile(r"\.([\w-]+)\s*\{([^{}]*)\}")
_HIDDEN = re.compile(r"display: ?none|visibility: ?(?:hidden|collapse)")
_SHIFTED = re.compile(r"vertical-align: ?(?:super|sub)")


def read_html(text: str) -> Sheet:
    check_rows(len(re.findall("<tr", text, re.IGNORECASE)))
    parser = html.HTMLParser(encoding="utf-8", remove_comments=True)
    root = html.document_fromstring(text.encode(), parser)
    # The parser mends sloppy pages, but where it gives up it drops the rest without a word.
    if parser.error_log.filter_from_fatals():
        raise InputError("this web page is damaged, or nested too deeply to be read")
    page = _Page(root)
    page.read(root)
    page.end_paragraph()
    return page.flow.finished()


def _span(cell: html.HtmlElement, name: str) -> int:
    given = cell.get(name, "").strip()
    return max(1, int(given)) if given.isdecimal() and len(given) < 7 else 1


class _Page:
    def __init__(self, root: html.HtmlElement) -> None:
        self.flow = Flow("web page")
        self.pending: list[str] = []
        sheets = " ".join(style.text or "" for style in root.iter("style"))
        self.classes = dict(_CLASS_RULE.findall(sheets))

    def end_paragraph(self) -> None:
        self.flow.add_paragraph("".join(self.pending))
        self.pending = []

    def read(self, element: html.HtmlElement) -> None:
        """A table that holds tables only lays the page out."""
        if element.find(".//table") is not None and self._is_shown(element):
            self.pending.append(_spaced(element.text))
            for child in element:
                self.read(child)
                self.pending.append(_spaced(child.tail))
            self.end_paragraph()
        elif element.tag == "table" and self._is_shown(element):
            self.pending += map(self._text, element.findall("caption"))
            self.end_paragraph()
            self.flow.add_table(self._rows(element))
        else:
            self.pending.append(self._text(element))

    def _rows(self, table: html.HtmlElement) -> Iterator[list[Box]]:
        # A browser draws the foot last, wherever it is written.
        for row in sorted(table.iter("tr"), key=lambda row: row.getparent().tag == "tfoot"):
            group = row.getparent()
            if self._is_shown(row) and self._is_shown(group):
                cells = filter(self._is_shown, row.iter("td", "th"))
                is_struck = self._is_struck(row)
                yield [
                    Box(
                        " ".join(self._text(cell, is_struck).split()),
                        _span(cell, "rowspan"),
                        min(_span(cell, "colspan"), MAX_COLUMNS),
                    )
                    for cell in cells
                ]

    def _style(self, element: html.HtmlElement) -> str:
        rules = [self.classes.get(name, "") for name in element.get("class", "").split()]
        return " ".join([*rules, element.get("style", "")]).lower()

    def _is_shown(self, element: html.HtmlElement) -> bool:
        if "hidden" in element.attrib or _HIDDEN.search(self._style(element)):
            self.flow.unseen.append(" ".join(element.itertext()))
            return False
        return True

    def _is_struck(self, element: html.HtmlElement) -> bool:
        return element.tag in ("s", "del", "strike") or "line-through" in self._style(element)

    def _text(
        self, element: html.HtmlElement, is_struck: bool = False, lifted: bool = False
    ) -> str:
        if element.tag in _NOT_TEXT or not self._is_shown(element):
            return ""
        is_struck = is_struck or self._is_struck(element)
        lifted = (
            lifted or element.tag in ("sup", "sub") or bool(_SHIFTED.search(self._style(element)))
        )
        pieces = [as_seen(_spaced(element.text), is_struck, lifted)]
        for child in element:
            pieces.append(self._text(child, is_struck, lifted))
            pieces.append(as_seen(_spaced(child.tail), is_struck, lifted))
        text = "".join(pieces)
        if element.tag in ("td", "th"):
            return f"{text}\t"
        return f"\n{text}\n" if element.tag in _BLOCKS else text


def _spaced(text: str | None) -> str:
    return re.sub(r"\s+", " ", text or "")
