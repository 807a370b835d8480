"""The ZIP file that a workbook or a Word file is, and a quick look inside before it is parsed."""

import io
from collections.abc import Iterator
from zipfile import ZIP_DEFLATED, ZIP_STORED, BadZipFile, ZipFile

from ncdex_delivery.tables.limits import (
    MAX_UNPACKED_BYTES,
    MAX_WORKBOOK_PARTS,
    MEGABYTE,
    over_limit,
)


def open_archive(data: bytes) -> ZipFile:
    if data.count(b"PK\x01\x02") > MAX_WORKBOOK_PARTS:
        raise over_limit("the workbook", f"{MAX_WORKBOOK_PARTS:,} parts")
    archive = ZipFile(io.BytesIO(data))
    parts = archive.infolist()
    # zipfile never gives more of a part than its stated size, so that size can be relied on.
    if sum(part.file_size for part in parts) > MAX_UNPACKED_BYTES:
        raise over_limit("the unpacked workbook", f"{MAX_UNPACKED_BYTES // MEGABYTE} MB")
    if any(part.compress_type not in (ZIP_STORED, ZIP_DEFLATED) for part in parts):
        raise BadZipFile("no spreadsheet compresses like this")
    for part in parts:  # some programs write Windows paths
        part.filename = part.filename.replace("\\", "/")
        archive.NameToInfo[part.filename] = part
    return archive


def raw_rows(archive: ZipFile, part: str, end_tag: bytes) -> Iterator[bytes]:
    """The XML of each row, unparsed. Parsing half a million rows takes too long for a refusal."""
    rest = b""
    with archive.open(part) as stream:
        while piece := stream.read(MEGABYTE):
            *rows, rest = (rest[-MEGABYTE:] + piece).split(end_tag)
            yield from rows
