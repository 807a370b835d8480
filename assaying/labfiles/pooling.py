"""Signs that rows about to be averaged as one lot's bales are really of several lots."""

import re
from bisect import bisect_left
from collections import Counter
from collections.abc import Sequence

from assaying.labfiles.fields import SAMPLE
from ncdex_delivery.tables.asides import is_page_mark
from ncdex_delivery.tables.grid import Stored
from ncdex_delivery.tables.layout.headings import CHOSEN, REMEMBERED
from ncdex_delivery.tables.layout.leftovers import is_serial
from ncdex_delivery.tables.layout.table import Column, Table
from ncdex_delivery.tables.reading import listed, quoted

_MOMENT = re.compile(r"\d:\d\d|\d[-/.]\w+[-/.]\d")
_A_LOT = re.compile(r"\b(?:lot|heap|stack|sample)\W*(?:no\W*)?\w*\d", re.IGNORECASE)
_SERIES = re.compile(r"(.+)[/_-]\d+")
_NOT_A_NAME = re.compile(rf"{_MOMENT.pattern}|^[<>]?\d*[.,]\d+\W*$")


def doubt_pooling(table: Table, samples: Sequence[str]) -> None:
    lots: dict[str, list[int]] = {}
    for index, sample in enumerate(samples):
        lots.setdefault(sample, []).append(index)
    groups = [rows for rows in lots.values() if len(rows) > 1]
    _doubt_parting(table, samples)
    if not groups:
        return
    dividers = [
        c
        for c in table.columns
        if (not c.field or _names_lots(c)) and any(_divides(table, c, rows) for rows in groups)
    ]
    counts = [
        c for c in table.used.values() if c.field and c.field.kind == "integer" and all(c.cells)
    ]
    if counts and not {"sample", "bale"} & table.used.keys():
        how = (
            f"map the column that names them, as with --map '{dividers[0].heading}=sample'"
            if dividers
            else "add a sample column"
        )
        fault = (
            f"each row has its own count, so the rows look like lots and not one lot's bales; {how}"
        )
        table.problem(fault, table.heading_at, counts[0].heading)
    for column in dividers:
        names = listed(dict.fromkeys(filter(None, column.cells)), 4)
        table.warnings.append(
            f"Rows are averaged as one lot, though {column.heading} differs between them "
            f"({names}). "
            "If it tells lots apart, map it to sample; if not, ignore it."
        )
    _doubt_captions(table, samples)
    _doubt_series(table, groups)
    means = (
        s for s in table.summaries if s.statistic == "mean" and 0 < s.rows_above < len(samples)
    )
    if within := [s.at for s in means if samples[s.rows_above - 1] == samples[s.rows_above]]:
        table.warnings.append(
            f"All rows are averaged as one lot, though they are parted by {table.places(within)}."
        )


def _names_lots(column: Column) -> bool:
    is_remark = column.field is not None and column.field.name == "remarks"
    return is_remark and any(_A_LOT.search(str(cell)) for cell in set(column.cells))


def _doubt_series(table: Table, groups: list[list[int]]) -> None:
    """A bale's number may begin with its lot's, as L101/1 does."""
    bales = table.used.get("bale")
    for rows in groups if bales and "sample" not in table.used else ():
        numbers = (_SERIES.fullmatch(str(bales.cells[row])) for row in rows if bales)
        series = Counter(number[1] for number in numbers if number)
        if len(series) > 1 and min(series.values()) > 1:
            table.warnings.append(
                f"All rows are averaged as one lot, though the bales are of {listed(series, 4)}."
            )


def _doubt_parting(table: Table, samples: Sequence[str]) -> None:
    """A lab may number the samples of one lot, which are then its bales."""
    for column in table.columns:
        lots = {cell for cell in set(column.cells) if cell}
        is_lot = not column.field and table.vocabulary.match(column.heading).field is SAMPLE
        if is_lot and column.note != CHOSEN and 0 < len(lots) < len(set(samples)):
            table.warnings.append(
                f"Each sample is graded as a lot, though several share a {column.heading}. If they "
                f"are its bales, map {column.heading} to sample, and "
                f"{table.used['sample'].heading} to bale."
            )


def _divides(table: Table, column: Column, rows: list[int]) -> bool:
    if (
        column.note == CHOSEN
        or column.printed_under
        or table.vocabulary.reason_to_ignore(column.heading)
    ):
        return False
    names = {column.cells[row] for row in rows} - {""}
    if len(names) < 2 or any(_NOT_A_NAME.search(str(name)) for name in names):
        return False
    if "bale" in table.used or "sample" in table.used:
        lettered = not any(isinstance(name, Stored) or name.isdigit() for name in names)
        return (
            len(names) <= len(rows) / 2
            or column.note not in ("", REMEMBERED)
            or (lettered and len(names) < len(rows))
        )
    return not is_serial(column)


def _doubt_captions(table: Table, samples: Sequence[str]) -> None:
    """A line among the rows that is not on every page may start another lot."""
    if "sample" in table.used:
        return
    texts = {at: " ".join(map(str, filter(None, table.sheet.rows[at]))) for at in table.aside}
    times = Counter(texts.values())
    captions = [
        f"{table.sheet.place(at)} ({quoted(text)})"
        for at, text in sorted(texts.items())
        if 0 < bisect_left(table.at, at) < len(samples) and times[text] == 1
        if re.search(r"[^\W\d]", text) and not (is_page_mark(text) or _MOMENT.search(text))
    ]
    if captions:
        table.warnings.append(
            f"All rows are averaged as one lot, though they are parted by {listed(captions, 3)}."
        )
