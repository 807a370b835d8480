"""The parts of an Excel workbook that its sheets refer to: styles, shared texts and each other."""

import posixpath
import re
from collections.abc import Iterator
from typing import NamedTuple
from xml.etree.ElementTree import Element, iterparse, parse
from zipfile import ZipFile

from openpyxl.styles.numbers import BUILTIN_FORMATS, is_date_format, is_timedelta_format

from ncdex_delivery.tables.grid import as_seen

_ESCAPED = re.compile(r"_x([0-9A-Fa-f]{4})_")


class Style(NamedTuple):
    number_format: str = ""
    dated: bool = False
    elapsed: bool = False
    struck: bool = False
    white_on_white: bool = False


def root_of(archive: ZipFile, part: str) -> Element:
    with archive.open(part) as stream:
        return parse(stream).getroot()


def elements(archive: ZipFile, part: str, *names: str) -> Iterator[tuple[str, Element]]:
    """Streamed, and in any namespace: Strict workbooks have their own."""
    endings = tuple("}" + name for name in names)
    with archive.open(part) as stream:
        for _, element in iterparse(stream):
            if element.tag.endswith(endings):
                yield element.tag.rpartition("}")[2], element
                element.clear()


def related(archive: ZipFile, part: str) -> dict[str, tuple[str, str]]:
    """The kind and path of each part that this one points at, by its id."""
    folder, name = posixpath.split(part)
    listing = posixpath.join(folder, "_rels", f"{name}.rels")
    if listing not in archive.NameToInfo:
        return {}
    found = {}
    for link in root_of(archive, listing):
        target = posixpath.join(folder, link.attrib["Target"].replace("\\", "/"))
        kind = link.attrib["Type"].rpartition("/")[2]
        found[link.attrib["Id"]] = kind, posixpath.normpath(target).lstrip("/")
    return found


def is_on(value: str | None) -> bool:
    return value in ("1", "true")


def _is_struck(font: Element) -> bool:
    strike = font.find("{*}strike")
    return strike is not None and is_on(strike.get("val", "1"))


def _is_white(colour: Element | None) -> bool:
    if colour is None or colour.get("tint"):
        return False
    return colour.get("rgb", "")[-6:].upper() == "FFFFFF" or colour.get("theme") == "0"


def _is_coloured(fill: Element) -> bool:
    pattern = fill.find("{*}patternFill")
    if pattern is None:
        return len(fill) > 0
    return pattern.get("patternType", "none") != "none" and not _is_white(
        pattern.find("{*}fgColor")
    )


def read_styles(archive: ZipFile, part: str) -> list[Style]:
    root = root_of(archive, part)
    formats = BUILTIN_FORMATS | {
        int(own.attrib["numFmtId"]): own.get("formatCode", "")
        for own in root.iterfind("{*}numFmts/{*}numFmt")
    }
    fonts = dict(enumerate(root.iterfind("{*}fonts/{*}font")))
    coloured = {n for n, fill in enumerate(root.iterfind("{*}fills/{*}fill")) if _is_coloured(fill)}
    styles = []
    for style in root.iterfind("{*}cellXfs/{*}xf"):
        code = formats.get(int(style.get("numFmtId", 0)), "")
        font = fonts.get(int(style.get("fontId", 0)), Element("font"))
        white = _is_white(font.find("{*}color")) and int(style.get("fillId", 0)) not in coloured
        styles.append(
            Style(code, is_date_format(code), is_timedelta_format(code), _is_struck(font), white)
        )
    return styles


def unescaped(text: str) -> str:
    """Excel writes a carriage return as _x000D_."""
    if "_x" not in text:
        return text
    units = _ESCAPED.sub(lambda code: chr(int(code[1], 16)), text)
    whole = units.encode("utf-16", "surrogatepass").decode("utf-16", "replace")
    return whole.replace("\r\n", "\n")


def rich_text(holder: Element) -> str:
    """A text whose runs may each have a font of their own."""
    pieces = []
    for child in holder:
        if child.tag.endswith("}t"):
            pieces.append(unescaped(child.text or ""))
        elif child.tag.endswith("}r"):
            text = unescaped(child.findtext("{*}t", ""))
            font = child.find("{*}rPr")
            if font is not None:
                shifted = font.find("{*}vertAlign")
                lifted = shifted is not None and shifted.get("val") != "baseline"
                text = as_seen(text, _is_struck(font), lifted)
            pieces.append(text)
    return "".join(pieces).strip()
