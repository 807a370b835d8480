"""Finding a text file's encoding, and reading its lines without a second copy in memory."""

import codecs
import io
import re
from collections.abc import Iterator
from dataclasses import dataclass

from ncdex_delivery.errors import InputError, Problem
from ncdex_delivery.tables.limits import (
    MAX_LINE_CHARACTERS,
    MAX_LINES,
    MAX_ROWS,
    MEGABYTE,
    over_limit,
)
from ncdex_delivery.tables.reading import quoted

# UTF-32 comes first, because its little-endian mark starts with that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
_WINDOWS = "cp1252"  # what Windows uses in India, whatever the display language
_ACCENTED = re.compile(rb"[\xc0-\xd6\xd8-\xf6\xf8-\xff]")
_ANOTHER_SCRIPT = re.compile(
    rb"[\x80-\x9f\xa1-\xff]{4}|[\xc2-\xc3][\x80-\xbf]|[\xe0-\xef][\x80-\xbf]{2}"
)
_PADDING = re.compile(rb"\0{8}[^\0]{1,4}\Z")
NOT_A_TABLE = "this is not a CSV, Excel, OpenDocument, text or PDF file, or it is damaged"


@dataclass(frozen=True)
class Text:
    data: bytes
    encoding: str
    note: str = ""
    warning: str = ""

    def lines(self) -> Iterator[str]:
        stream = io.TextIOWrapper(io.BytesIO(self.data), self.encoding, newline="")
        number = 0
        while line := stream.readline(MAX_LINE_CHARACTERS + 1):
            number += 1
            if len(line) > MAX_LINE_CHARACTERS:
                raise over_limit("the line", f"{MAX_LINE_CHARACTERS:,} characters", number)
            if "\0" in line:
                line = line.rstrip("\0\r\n")
                if "\0" in line:
                    raise InputError(Problem(f"a NUL character: {NOT_A_TABLE}", row=number))
            yield line


def decode(data: bytes, asked: str) -> Text:
    """A byte-order mark is believed before the user, and the user before any guess."""
    if max(data.count(b"\n"), data.count(b"\r")) > MAX_LINES:
        raise over_limit("the file", f"{MAX_ROWS:,} rows, or {MAX_LINES:,} lines with empty ones")
    marked = next((encoding for mark, encoding in _MARKS if data.startswith(mark)), "")
    encoding = marked or _checked(asked) or _unmarked_utf16(data) or "utf-8"
    if not encoding.startswith(("utf-16", "utf-32")):
        data = _unpadded(data)
        if b"\0" in data[:64]:
            raise InputError(NOT_A_TABLE)
    line = _first_bad_line(data, encoding)
    if line is None:
        return Text(data, encoding)
    if marked or asked or encoding != "utf-8":
        fault = f"the text is not valid {encoding.removesuffix('-sig').upper()}"
        raise InputError(Problem(fault, row=line))
    if _ANOTHER_SCRIPT.search(data) or _first_bad_line(data, _WINDOWS):
        fault = (
            "the text is not UTF-8 and its encoding cannot be told; save it as CSV UTF-8, "
            f"or name the encoding{_suggestion(data)}"
        )
        raise InputError(Problem(fault, row=line))
    remark = "The text is not UTF-8, and was read as Windows-1252."
    if letter := _ACCENTED.search(data):
        around = data[max(0, letter.start() - 12) : letter.end() + 12].decode(_WINDOWS)
        doubt = f"If {quoted(around)} looks wrong, name the encoding."
        return Text(data, _WINDOWS, warning=f"{remark} {doubt}")
    return Text(data, _WINDOWS, note=remark)


def _unpadded(data: bytes) -> bytes:
    """Instruments pad their files with NULs and a last printer code, and DOS marks the end."""
    if padding := _PADDING.search(data, max(0, len(data) - 32)):
        data = data[: padding.start()]
    return data.rstrip(b"\0\x1a\f\r\n")


def _checked(encoding: str) -> str:
    if not encoding:
        return ""
    try:
        "a".encode(encoding)  # refuses codecs that are not for text, such as base64
        return codecs.lookup(encoding).name
    except (LookupError, ValueError):
        raise InputError(f"{quoted(encoding)} is not an encoding; try utf-8 or cp1252") from None


def _unmarked_utf16(data: bytes) -> str:
    even = data[0:200:2]
    odd = data[1:200:2]
    for high, low, encoding in ((odd, even, "utf-16-le"), (even, odd, "utf-16-be")):
        if high.count(0) > len(high) / 2 and low.count(0) < len(low) / 10:
            return encoding
    return ""


def _first_bad_line(data: bytes, encoding: str) -> int | None:
    decoder = codecs.getincrementaldecoder(encoding)()
    line = 1
    for start in range(0, len(data), MEGABYTE):
        piece = data[start : start + MEGABYTE]
        try:
            line += decoder.decode(piece, start + MEGABYTE >= len(data)).count("\n")
        except UnicodeError as error:
            return line + piece.count(b"\n", 0, getattr(error, "start", 0))
    return None


def _suggestion(data: bytes) -> str:
    from charset_normalizer import from_bytes

    best = from_bytes(data[:20_000]).best()
    return f" (perhaps {best.encoding})" if best else ""
