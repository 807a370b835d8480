"""Telling a file's format from its content, never from its name."""

import re
from dataclasses import replace

from ncdex_delivery.errors import InputError
from ncdex_delivery.tables.formats.archives import open_archive
from ncdex_delivery.tables.formats.delimited import find_delimiter, read_delimited
from ncdex_delivery.tables.formats.encodings import decode
from ncdex_delivery.tables.formats.ods import read_ods
from ncdex_delivery.tables.formats.printouts import read_text_printout
from ncdex_delivery.tables.grid import Sheet
from ncdex_delivery.tables.limits import check_size
from ncdex_delivery.tables.reading import NoTextError, Progress, ReadOptions
from ncdex_delivery.tables.vocabulary import Vocabulary

_PICTURE = re.compile(
    rb"\x89PNG|\xff\xd8\xff|II\*\0|MM\0\*|GIF8[79]a|BM....\0\0\0\0|RIFF....WEBP"
    rb"|....ftyp(?:hei[cxms]|hev[cx]|m[is]f1|avif)",
    re.DOTALL,
)
SNIFFED_BYTES = 8192
_ZIP = b"PK\x03\x04"
_COMPOUND = b"\xd0\xcf\x11\xe0"
_WEB_PAGE = re.compile(
    r"<!doctype html|<html[\s>]|<table[\s>].*?<t[dh][\s>]", re.IGNORECASE | re.DOTALL
)
_OTHER_MARKUP = re.compile(r"\s*(?:<\?xml(?!.*<html)|\{\\rtf|MIME-Version:)", re.DOTALL)


def open_sheets(
    data: bytes, name: str, vocabulary: Vocabulary, options: ReadOptions, progress: Progress | None
) -> list[Sheet]:
    check_size(len(data), name)
    try:
        if options.decimal not in ("", ".", ","):
            raise InputError("the decimal mark must be a point or a comma")
        if _PICTURE.match(data):
            raise NoTextError("this is a picture, so its figures have to be typed")
        if data.startswith((_ZIP, _COMPOUND)) or b"%PDF-" in data[:1024]:
            if options.encoding and "encoding" not in options.optional:
                raise InputError("an encoding is named, but this is not a text file")
            return _read_binary(data, vocabulary, progress)
        return [_read_text(data, vocabulary, options)]
    except InputError as error:
        raise type(error)(
            replace(problem, file=", ".join(filter(None, [name, problem.file])))
            for problem in error.problems
        ) from None


def _read_binary(data: bytes, vocabulary: Vocabulary, progress: Progress | None) -> list[Sheet]:
    """Each library is imported only for its own format, to keep the command line quick."""
    raised_by_caller: list[Exception] = []

    def report(done: int, total: int) -> None:
        try:
            if progress:
                progress(done, total)
        except Exception as error:
            raised_by_caller.append(error)
            raise

    kind = "file" if data.startswith((_ZIP, _COMPOUND)) else "PDF"
    try:
        if kind == "PDF":
            from ncdex_delivery.tables.formats.pdf import read_pdf

            return [read_pdf(data, vocabulary)]
        if sheets := _read_workbook(data, report):
            return sheets
        raise InputError("the workbook has no sheets")
    except (InputError, ImportError):
        raise
    except Exception as error:  # parsers meet damage with every kind of exception
        if error in raised_by_caller:
            raise
        fault = f"the {kind} cannot be opened: it is damaged, or has a password"
        raise InputError(fault) from error


def _read_workbook(data: bytes, progress: Progress) -> list[Sheet]:
    if data.startswith(_COMPOUND):
        from ncdex_delivery.tables.formats.xls import read_xls

        return read_xls(data)
    with open_archive(data) as archive:
        if "word/document.xml" in archive.namelist():
            from ncdex_delivery.tables.formats.docx import read_docx

            return [read_docx(data, archive)]
        if "xl/workbook.xml" in archive.namelist():
            from ncdex_delivery.tables.formats.xlsx import read_xlsx

            return read_xlsx(data, archive, progress)
        if "content.xml" in archive.namelist():
            if "mimetype" in archive.namelist() and b"spreadsheet" not in archive.read("mimetype"):
                raise InputError("this OpenDocument file is not a workbook; save it as DOCX or PDF")
            return read_ods(archive)
    raise InputError("this is not an XLSX, XLS, ODS or DOCX file; save it as one, or as CSV")


def _read_text(data: bytes, vocabulary: Vocabulary, options: ReadOptions) -> Sheet:
    text = decode(data, options.encoding)
    start = text.data[:SNIFFED_BYTES].decode(text.encoding, "ignore")
    if _OTHER_MARKUP.match(start):
        raise InputError("this is XML, RTF or a web archive; open it and save it as XLSX or DOCX")
    if _WEB_PAGE.search(start):
        from ncdex_delivery.tables.formats.html import read_html

        sheet = read_html(text.data.decode(text.encoding))
    else:
        delimiter, score = find_delimiter(text, vocabulary)
        printed = read_text_printout(text, vocabulary, score) if score < 2 else None
        sheet = printed or read_delimited(text, delimiter)
    sheet.notes += filter(None, [text.note])
    sheet.warnings += filter(None, [text.warning])
    return sheet
