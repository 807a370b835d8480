"""Blanks, text and yes-or-no answers in cells."""

import re
import unicodedata

from ncdex_delivery.tables.grid import STRUCK, Cell, Stored
from ncdex_delivery.tables.reading import CellError, quoted

_BLANKS = {"", "na", "n/a", "nan", "null", "not available", "not applicable", "not tested"}
_FLAGS = dict.fromkeys(("yes", "y", "true", "1", "✓", "✔", "हाँ", "हां", "હા"), True)
_FLAGS |= dict.fromkeys(("no", "n", "false", "0", "✗", "✘", "नहीं", "ના"), False)
_INVISIBLE = "\u200b\u200e\u200f\u2060\ufeff"
# Full-width forms, dashes and odd spaces. NFKC would also turn a footnote's ² into a digit.
_PLAIN = {code: chr(code - 0xFEE0) for code in range(0xFF01, 0xFF5F)}
_PLAIN |= dict.fromkeys(map(ord, "−–—‐‑"), "-") | dict.fromkeys(map(ord, _INVISIBLE), "")
_COLOUR_CODE = r"\x1b(?:\[[0-9;]*[mK]|\(B)"  # whole, or its "[31m" would be left in the text
_HIDDEN = re.compile(f"{_COLOUR_CODE}|[{_INVISIBLE}\x00-\x08\x0b\x0c\x0e-\x1f\x7f]")
_SHORTENED = re.compile(r"\d\.\d+E\+\d\d")
_SHEET_ERROR = re.compile(r"#(?:N/A|(?:REF|VALUE|DIV/0|NUM|NULL)!|NAME\?|#{3,})")
_KEPT_AS_TEXT = re.compile(r"""="([^"]*)"|'([=+\-@].*)""", re.DOTALL)


def _refuse_struck(text: str) -> None:
    if STRUCK in text:
        gone = "".join(re.findall(f"(.){STRUCK}", text))
        raise CellError(f"{quoted(gone)} is struck out or printed over; give only what stands")


def plain_text(cell: Cell) -> str:
    """A cell's text with ASCII digits, dashes and single spaces."""
    if isinstance(cell, Stored):
        if cell.kind == "fault":
            raise CellError(cell.text)
        return cell.text
    if not cell.isascii():
        _refuse_struck(cell)
        cell = re.sub(r"\d", lambda digit: str(int(digit[0])), cell.translate(_PLAIN))
    return " ".join(cell.split())


def is_blank(cell: Cell) -> bool:
    if isinstance(cell, Stored) or cell[:1].isdigit() or STRUCK in cell:
        return False
    return plain_text(cell).casefold().replace(".", "").strip("- ") in _BLANKS


def parse_text(cell: Cell) -> str | None:
    if isinstance(cell, Stored):
        text = plain_text(cell)
        shortened = cell.kind == "number" and text.isdigit() and len(text.lstrip("0")) > 15
    elif cell[:1].isalpha() and cell.isascii() and cell.isprintable():
        return cell.strip()  # the usual name or code, in which nothing below can be found
    else:
        _refuse_struck(cell)
        text = _HIDDEN.sub("", unicodedata.normalize("NFC", cell)).replace("\xa0", " ").strip()
        if kept := _KEPT_AS_TEXT.fullmatch(text):
            return kept[1] or kept[2] or None
        if _SHEET_ERROR.fullmatch(text):
            raise CellError(f"the cell shows the error {text}")
        shortened = bool(_SHORTENED.fullmatch(text))
    if shortened:
        raise CellError(
            f"{quoted(cell)} lost its last digits in a spreadsheet; format the column as text "
            "and enter it again"
        )
    return text or None


def parse_flag(cell: Cell) -> bool | None:
    if is_blank(cell):
        return None
    answer = _FLAGS.get(plain_text(cell).casefold().removesuffix(".0").removesuffix("."))
    if answer is None:
        raise CellError(f"{quoted(cell)} is not yes or no")
    return answer
