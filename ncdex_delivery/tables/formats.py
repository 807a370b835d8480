"""Telling a file's format from its content, never from its name."""

import re
from dataclasses import replace

from ncdex_delivery.errors import InputError
from ncdex_delivery.tables.delimited import find_delimiter, read_delimited
from ncdex_delivery.tables.encodings import decode
from ncdex_delivery.tables.headings import Vocabulary
from ncdex_delivery.tables.limits import check_size
from ncdex_delivery.tables.sheets import Sheet
from ncdex_delivery.tables.survey import NoTextError, Progress, ReadOptions

_PICTURE = re.compile(
    rb"\x89PNG|\xff\xd8\xff|II\*\0|MM\0\*|GIF8[79]a|BM....\0\0\0\0|RIFF....WEBP"
    rb"|....ftyp(?:hei[cxms]|hev[cx]|m[is]f1|avif)",
    re.DOTALL,
)
_MARKUP = re.compile(r"\s*<(?:\?xml|!doctype|html|table)", re.IGNORECASE)


def open_sheets(
    data: bytes, name: str, vocabulary: Vocabulary, options: ReadOptions, progress: Progress | None
) -> list[Sheet]:
    check_size(len(data), name)
    try:
        if options.decimal not in ("", ".", ","):
            raise InputError("the decimal mark must be a point or a comma")
        if _PICTURE.match(data):
            raise NoTextError("this is a picture, so its figures have to be typed")
        # FORMATS
        return [_read_text(data, vocabulary, options)]
    except InputError as error:
        raise type(error)(
            replace(problem, file=", ".join(filter(None, [name, problem.file])))
            for problem in error.problems
        ) from None


def _read_text(data: bytes, vocabulary: Vocabulary, options: ReadOptions) -> Sheet:
    text = decode(data, options.encoding)
    if _MARKUP.match(next(filter(str.strip, text.lines()), "")):
        raise InputError("this is a web page or XML; open it in a spreadsheet and save it as XLSX")
    delimiter, score = find_delimiter(text, vocabulary)
    sheet = read_delimited(text, delimiter)
    sheet.notes += filter(None, [text.note])
    sheet.warnings += filter(None, [text.warning])
    return sheet
