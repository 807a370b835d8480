"""Where one table of a sheet ends and the next begins."""

import re
from bisect import bisect_left
from dataclasses import dataclass, field

from ncdex_delivery.tables.asides import (
    holds_figure,
    is_figure,
    is_limits_caption,
    speaks_of_limits,
)
from ncdex_delivery.tables.grid import Row, Sheet
from ncdex_delivery.tables.layout.headings import headings_at
from ncdex_delivery.tables.layout.table import Table
from ncdex_delivery.tables.limits import MAX_TABLES, over_limit
from ncdex_delivery.tables.vocabulary import HEADING_WITHIN, Vocabulary, heading_key

_DIGIT = re.compile(r"\d")
_CODE = re.compile(r"\d|^S-[A-Z]{4}-[A-Z]{4}$")  # one of our sample codes in thirteen has no digit
_MEASURE = re.compile(r"[<>]? ?\d[\d.,]*(?: ?± ?[\d.]+)? ?(\D{1,8})")
# What a row of a certificate may say in place of a figure.
_FINDING = re.compile(
    r"absent|present|nil|negative|positive|pass|fail|conform|compl(?:y|ies)|detect|tested|good|fair"
    r"|^(?:n\.?[ad]\.?|bdl|yes|no|ok|-+)$",
    re.IGNORECASE,
)


@dataclass
class Part:
    """A run of rows under the same headings, or under none."""

    first: int
    headings: list[str] = field(default_factory=list)
    caption: str = ""  # only one that announces limits
    rows: list[int] = field(default_factory=list)


def heading_row(sheet: Sheet, vocabulary: Vocabulary) -> tuple[int, int]:
    """Where the likeliest headings are, and how many of them are known."""
    top = [at for at in range(min(len(sheet.rows), 10 * HEADING_WITHIN)) if at not in sheet.outside]
    rows = {at: sheet.rows[at] for at in top[:HEADING_WITHIN]}
    # Figures beside known names are values beside their labels.
    scores = {
        at: min(1, vocabulary.score(row))
        if _has_figures(row, vocabulary)
        else vocabulary.score(row)
        for at, row in rows.items()
    }
    if any(scores.values()):
        best = max(scores, key=lambda at: (scores[at], sum(map(bool, rows[at]))))
        return best, scores[best]
    words = {at: sum(bool(c) and not is_figure(c) for c in row) for at, row in rows.items()}
    return max(words, key=words.__getitem__, default=0), 0


def _has_figures(row: Row, vocabulary: Vocabulary) -> bool:
    """Samples that head a certificate's columns may be numbers."""
    measures = filter(None, (_MEASURE.fullmatch(str(cell)) for cell in row))
    figured = any(map(is_figure, row)) or any(vocabulary.unit(each[1]) for each in measures)
    return figured and not vocabulary.heads_list(row)


def split(table: Table) -> list[Part]:
    """The first part is whatever stands above all headings."""
    sheet = table.sheet
    vocabulary = table.vocabulary
    likeliest = heading_row(sheet, vocabulary)[0]
    parts = [Part(0)]
    caption = ""
    at = 0
    rows = sheet.rows
    outside = sheet.outside
    starts = sheet.starts
    # Most rows are settled cheaply: no heading row starts with a code and has figures.
    unusual = {
        index
        for index, row in enumerate(rows)
        if not (_CODE.search(str(row[0])) and any(map(is_figure, row[1:])))
    }
    stops = sorted({*unusual, *starts, likeliest, len(rows)})
    while at < len(rows):
        row = rows[at]
        part = parts[-1]
        if not caption and (stop := stops[bisect_left(stops, at)]) > at:
            part.rows += range(at, stop)
            at = stop - 1
        elif at != likeliest and (at in outside or sum(map(bool, row)) == 1):
            text = " ".join(str(cell) for cell in row if cell)
            caption = text if is_limits_caption(text) else caption
            part.rows.append(at)
        elif at == likeliest or _is_heading(sheet, at, part, vocabulary):
            headings, end = headings_at(sheet, at, vocabulary)
            if caption or not _repeats(sheet, part, at, headings, end):
                parts.append(Part(at, headings, caption))
            caption = ""
            at = end - 1
        elif (caption and part.headings) or (at in starts and not _carries_on(sheet, part, at)):
            parts.append(Part(at, [], caption, [at]))
            caption = ""
        else:
            part.rows.append(at)
            caption = ""
        if len(parts) > MAX_TABLES + 1:
            raise over_limit("the sheet", f"{MAX_TABLES} tables", sheet.numbers[at], table.file)
        at += 1
    return parts


def _is_heading(sheet: Sheet, at: int, part: Part, vocabulary: Vocabulary) -> bool:
    row = sheet.rows[at]
    if vocabulary.heads_list(row):
        return True
    if any(not isinstance(cell, str) or cell[:1].isdigit() or holds_figure(cell) for cell in row):
        return False
    if part.headings and _keys(row) == _keys(sheet.rows[part.first]):
        return True
    if any(str(cell).endswith(":") for cell in row):
        return False
    return vocabulary.score(row) >= 2 or _is_unknown_heading(sheet, at, part, vocabulary)


def _is_unknown_heading(sheet: Sheet, at: int, part: Part, vocabulary: Vocabulary) -> bool:
    """Words in place of figures, after a break and over more figures."""
    texts = [str(cell) for cell in sheet.rows[at] if cell]
    below = sheet.rows[at + 1] if at + 1 < len(sheet.rows) else ()
    if not any(map(holds_figure, below)) or any(map(_FINDING.search, texts[1:])):
        return False
    fields = [vocabulary.field_of(heading) for heading in part.headings]
    listing = any(field and field.role == "names" for field in fields)
    if listing and any(map(vocabulary.names_value, texts)):
        return False
    if listing and speaks_of_limits(texts[-1]):
        return True
    if _DIGIT.search("".join(texts)):
        return False
    if at in sheet.starts:
        return True
    parted = (
        sheet.numbers[at] != sheet.numbers[at - 1] + 1 or sum(map(bool, sheet.rows[at - 1])) == 1
    )
    return parted and bool(part.headings)


def _keys(row: Row) -> list[str]:
    keys = [heading_key(str(cell)) for cell in row]
    while keys and not keys[-1]:
        keys.pop()
    return keys


def _repeats(sheet: Sheet, part: Part, at: int, headings: list[str], end: int) -> bool:
    """A later page may repeat the headings without the row of units under them."""
    if not part.headings or part.caption:
        return False
    bare = end == at + 1 and _keys(sheet.rows[at]) == _keys(sheet.rows[part.first])
    return bare or _keys(headings) == _keys(part.headings)


def _carries_on(sheet: Sheet, part: Part, at: int) -> bool:
    """Whether a table is more of the last one, on a new page and without its headings."""
    last = next((row for row in reversed(part.rows) if row not in sheet.outside), part.first)
    turned = bool(sheet.pages) and sheet.pages[at] == sheet.pages[last] + 1
    return turned and len(sheet.rows[at]) == len(sheet.rows[last])
