"""Sorting the rows under the headings into data, statistics and everything else."""

import re
from collections.abc import Iterable
from functools import cache
from itertools import compress, pairwise
from operator import not_

from ncdex_delivery.tables.asides import (
    are_codes,
    is_figure,
    is_limits_caption,
    is_remark,
    statistic,
    statistic_among_words,
)
from ncdex_delivery.tables.grid import Cell, Row, cell_at, cells_at
from ncdex_delivery.tables.layout.table import Summary, Table
from ncdex_delivery.tables.reading import listed, quoted


def sort_rows(
    table: Table, start: int, subtotals: bool, within: Iterable[int] | None = None
) -> None:
    """What stands above `start` is a title, which may come again on each page."""
    sheet = table.sheet
    used = table.used.values()
    rows = sheet.rows
    indexes = [column.index for column in used]
    names = [c.index for c in used if c.field and c.field.role == "identifier"]
    top = {tuple(filter(None, row)) for row in rows[:start]}
    top_starts = {cells[0] for cells in top if cells}
    announces = statistic if table.listing else statistic_among_words
    within = list(range(start, len(rows)) if within is None else within)
    passed: set[int] = set()
    labelled: dict[int, tuple[int, str]] = {}
    remarks: list[int] = []
    for at in _doubtful(table, within, names, top_starts):
        row = rows[at]
        first = row[0] or next(filter(None, row), "")
        if _says_nothing(first, row) or (first in top_starts and tuple(filter(None, row)) in top):
            passed.add(at)
            continue
        if len(row) - row.count("") == 1 and _is_caption(str(first), table, subtotals):
            remarks.append(at)
            continue
        kind = announces(first)
        if kind and not (len(row) > 1 and any(map(is_figure, row))):
            kind = statistic(first)
        if kind:
            labelled[at] = row.index(first), kind
        elif _is_aside(row, indexes, table):
            remarks.append(at)
        else:
            for index in names:
                if index < len(row) and row[index] is not first and (kind := announces(row[index])):
                    labelled[at] = index, kind

    passed.update(remarks)
    _take_statistics(table, [at for at in within if at not in passed], labelled, subtotals)
    table.aside += remarks
    if sheet.delimiter:
        _check_widths(table)


def _doubtful(table: Table, within: list[int], names: list[int], titles: set[Cell]) -> list[int]:
    """The rows that need a closer look.

    The rest are data: each starts with a code that starts no title, has a code for each of its
    names, and fills a later column that is read.
    """
    later = [column.index for column in table.used.values() if column.index]
    if not later:
        return within
    rows = [table.sheet.rows[at] for at in within]
    signs = [are_codes(cells_at(rows, index)) for index in {0, *names}]
    signs.append(map(bool, cells_at(rows, later[0])))
    if titles:
        signs.append(row[0] not in titles for row in rows)
    return sorted({at for sign in signs for at in compress(within, map(not_, sign))})


def _says_nothing(first: Cell, row: Row) -> bool:
    """A ruled line, or a dash in every cell."""
    return not str(first)[:1].isalnum() and not any(map(str.isalnum, "".join(map(str, row))))


def _is_aside(row: Row, indexes: list[int], table: Table) -> bool:
    if not indexes:
        return False
    if not cell_at(row, indexes[0]) and not any(cell_at(row, index) for index in indexes):
        return True
    if len(row) > 2 and row[1] and is_figure(row[-1]) and is_figure(row[-2]):
        return False  # the usual row, settled cheaply
    filled = [index for index in indexes if cell_at(row, index)]
    if len(filled) == len(indexes) != 2 and not table.listing:
        return False
    # On a certificate a lone phrase may be the second line of a parameter's name.
    return is_remark(row) and not (table.listing and table.vocabulary.field_of(str(row[filled[0]])))


def _is_caption(text: str, table: Table, subtotals: bool) -> bool:
    """Words alone cannot be a row that needs several values. Among groups they name the next."""
    needed = sum(field.required for field in table.vocabulary.fields.values())
    words = text[0].isalpha() and " " in text and not table.listing
    return (
        is_limits_caption(text)
        or (needed > 1 and text.isalpha())
        or (words and (needed > 1 or subtotals))
    )


def _take_statistics(
    table: Table, kept: list[int], labelled: dict[int, tuple[int, str]], subtotals: bool
) -> None:
    """A label such as Average could also be somebody's name for a sample."""
    if not labelled:
        table.at = kept
        return
    used = {column.index: column.field for column in table.columns if column.field}
    needed = [i for i, field in used.items() if field.required and field.kind in ("text", "date")]
    last = max((at for at in kept if at not in labelled), default=len(table.sheet.rows))
    doubtful: list[str] = []
    named: list[str] = []

    @cache
    def coded(index: int) -> bool:
        names = (str(cell_at(table.sheet.rows[at], index)) for at in kept if at not in labelled)
        return len(labelled) < len(kept) and all(re.search(r"\d|^$", name) for name in names)

    for at in kept:
        if at not in labelled:
            table.at.append(at)
            continue
        index, kind = labelled[at]
        row = table.sheet.rows[at]
        field = used.get(index)
        naming = field is not None and field.kind in ("text", "flag")
        others = [cell_at(row, i) for i in needed if i != index]
        identified = any(
            f.role == "identifier" and i > index and cell_at(row, i) for i, f in used.items()
        )
        if (others and all(others) and (naming or field is None)) or (field is None and identified):
            table.at.append(at)
        elif naming and kind != "limits" and not (table.at and (subtotals or at > last)):
            table.at.append(at)
            named.append(f"{table.sheet.place(at)} ({quoted(row[index])})")
        else:
            table.summaries.append(Summary(at, kind, len(table.at)))
            # Among names that are all codes, a word such as Average is nobody's name.
            word = kind != "other" or statistic(row[index])
            if naming and not table.sheet.printed and not (word and not named and coded(index)):
                doubtful.append(f"{table.sheet.place(at)} ({quoted(row[index])})")
    if table.summaries:
        labels = ((s.at, table.sheet.rows[s.at][labelled[s.at][0]]) for s in table.summaries)
        places = listed(f"{table.sheet.place(at)} ({quoted(label)})" for at, label in labels)
        table.notes.append(f"Passed over, as summaries or limits: {places}.")
    if doubtful:
        table.warnings.append(
            f"Left out as a summary: {listed(doubtful)}. If that is a real name, change it."
        )
    if named:
        table.warnings.append(f"Read as data, though named like a summary: {listed(named)}.")


def _check_widths(table: Table) -> None:
    """In delimited text, one separator too many or too few moves every later value."""
    rows = table.sheet.rows
    heading = table.sheet.rows[table.heading_at]
    width = len(heading)
    headed = 1 + max(
        c.index for c in table.columns if c.field or "column-" not in c.key or not c.index
    )
    commas = table.sheet.delimiter == ","
    widths = {len(rows[at]) for at in table.at}
    if all(headed <= each <= width for each in widths):
        return
    regular = len(widths) == 1
    short = []
    for at in table.at:
        row = rows[at]
        if len(row) < headed and not (table.listing and sum(map(bool, row)) == 1):
            short.append(at)
        elif len(row) > width and (
            any(row[width:])
            or (
                commas
                and not regular
                and any(f"{a}".isdigit() and f"{b}".isdigit() for a, b in pairwise(row))
            )
        ):
            cause = "; a number or name with a comma in it needs quotation marks" if commas else ""
            table.problem(f"the row has {len(row)} cells for {width} headings{cause}", at)
    if short:
        table.warnings.append(
            f"Fewer cells than headings, so the last columns were taken as blank: "
            f"{table.places(short)}. Check that no value has slipped to the left."
        )
