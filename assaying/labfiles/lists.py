"""Certificates with no headings: labels, each with its value beside it."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field

from assaying.labfiles.fields import CERTIFICATE_COLUMNS, SAMPLE
from ncdex_delivery.contracts.rules.specification import Specification
from ncdex_delivery.tables.asides import holds_figure, is_limits_caption, speaks_of_limits
from ncdex_delivery.tables.grid import Cell, Row
from ncdex_delivery.tables.layout.headings import name_columns
from ncdex_delivery.tables.layout.parts import heading_row
from ncdex_delivery.tables.layout.table import Column, Table
from ncdex_delivery.tables.reading import listed, quoted
from ncdex_delivery.tables.units import known_unit
from ncdex_delivery.tables.vocabulary import Vocabulary

MOST_LINES = 1000  # a longer file is a table
_LABELLED = re.compile(r"([^:=]*[^\W\d][^:=]*?)\s*(?::-?|=|\.{3,})\s*(.*)")
_RUN_ON = re.compile(r"(\D+?)[\s–-]+([<>≤≥]? ?\d.*)")
_RUNNING_NUMBER = re.compile(r"^\(?(?:\d{1,2}|[a-z]|[ivx]+)[.)] +")
_DIGIT = re.compile(r"\d")
_METHOD = re.compile(r"(?:IS|ISO|ASTM|AOCS|AOAC)\b")


@dataclass
class _Pair:
    label: str
    at: int
    unit: str = ""
    values: dict[int, Cell] = field(default_factory=dict)  # by their place in the row


def read_list(table: Table, spec: Specification) -> bool:
    """Give the table a column for each label, if the file is such a list."""
    sheet = table.sheet
    vocabulary = table.vocabulary
    top, known = heading_row(sheet, vocabulary)
    headed = any(
        vocabulary.field_of(str(cell)) in CERTIFICATE_COLUMNS[:2] for cell in sheet.rows[top]
    )
    if (
        len(sheet.rows) > MOST_LINES
        or known > 1
        or (headed and sum(map(bool, sheet.rows[top])) > 1)
    ):
        return False
    pairs = [pair for at, row in enumerate(sheet.rows) for pair in _pairs(row, at, vocabulary)]
    readings = [
        p
        for p in pairs
        if (named := vocabulary.field_of(p.label)) and named.name in spec.by_name and p.values
    ]
    if len({p.at for p in readings}) < 2 and not any(
        holds_figure(v) for p in readings for v in p.values.values()
    ):
        return False
    table.heading_at = readings[0].at
    end = _end_of_results(table, readings)
    pairs = [
        p
        for p in pairs
        if p.at < end
        and (vocabulary.field_of(p.label) or any(map(holds_figure, p.values.values())))
    ]
    _fill(table, pairs)
    table.aside += sorted(set(range(end)) - {pair.at for pair in pairs})
    sheet.layout += ", labels and values"
    return True


def _pieces(row: Row, vocabulary: Vocabulary) -> Iterator[tuple[int, Cell, bool]]:
    """Each piece of a row with its column, and whether it is written as a label."""
    for index, cell in enumerate(row):
        for piece in re.split(r"\s{2,}", cell) if isinstance(cell, str) else [cell]:
            split = isinstance(piece, str) and (
                _LABELLED.fullmatch(piece) or _RUN_ON.fullmatch(piece)
            )
            label = _RUNNING_NUMBER.sub("", split[1]) if split else ""
            known = vocabulary.field_of(label) and not vocabulary.field_of(str(piece))
            if split and (
                known
                or (split.re is _LABELLED and not (_METHOD.match(label) or label[:1].isdigit()))
            ):
                yield index, label, True
                yield index, split[2], False
            else:
                yield (
                    index,
                    piece.removeprefix(":").strip() if isinstance(piece, str) else piece,
                    False,
                )


def _pairs(row: Row, at: int, vocabulary: Vocabulary) -> list[_Pair]:
    pairs: list[_Pair] = []
    pieces = [each for each in _pieces(row, vocabulary) if each[1]]
    for place, (index, piece, is_label) in enumerate(pieces, 1):
        text = _RUNNING_NUMBER.sub("", str(piece))
        if not pairs and re.fullmatch(r"\d{1,2}[.)]?", text):
            continue
        given = "".join(map(str, pairs[-1].values.values())) if pairs else ""
        # Words between a figure and more are the next label, known or not.
        between = (
            place < len(pieces)
            and _DIGIT.search(given)
            and not _DIGIT.search(text)
            and known_unit(text) is None
        )
        if is_label or not pairs or between or (given and vocabulary.field_of(text)):
            pairs.append(_Pair(text, at))
        elif (
            (unit := known_unit(text))
            and (named := vocabulary.field_of(pairs[-1].label))
            and named.kind != "text"
        ):
            pairs[-1].unit = unit
        else:
            taken = pairs[-1].values
            taken[index if index not in taken else max(taken) + 1] = piece
    return pairs


def _end_of_results(table: Table, readings: list[_Pair]) -> int:
    """Where limits begin. With no headings, only a caption can tell them from results."""
    sheet = table.sheet
    rows = {pair.at for pair in readings}
    for at in range(readings[-1].at):
        cells = [str(cell) for cell in sheet.rows[at] if cell]
        if at in rows or any(map(holds_figure, cells)):
            continue
        if is_limits_caption(" ".join(cells)) or (
            at + 1 in rows and any(map(speaks_of_limits, cells[1:]))
        ):
            if at < readings[0].at:
                fault = (
                    f"the figures under {quoted(' '.join(cells))} may be limits; head the "
                    "results Result, and their names Parameter"
                )
                table.problem(fault, at)
                table.check()
            table.warnings.append(
                f"The rows from {sheet.place(at)} ({quoted(cells[-1])}) are taken for limits, "
                "and are not read."
            )
            return at
    return len(sheet.rows)


def _fill(table: Table, pairs: list[_Pair]) -> None:
    columns = name_columns(table, [pair.label for pair in pairs], "row-")
    named = [p for p, column in zip(pairs, columns, strict=True) if column.field is SAMPLE]
    places = list(named[0].values) if named and len(named[0].values) > 1 else []
    for pair, column in zip(pairs, columns, strict=True):
        column.unit = column.unit or pair.unit
        column.printed_under = column.heading
        if pair.unit not in ("", column.unit):
            table.problem(
                f"it is given both in {column.unit} and in {pair.unit}", pair.at, pair.label
            )
        if column.field in CERTIFICATE_COLUMNS:
            column.field = None
        values = _values(table, pair, column, places)
        column.take([(pair.at, index, cell) for index, cell in values])
        column.index = values[0][0]
    table.columns = columns
    table.at = [table.heading_at] * max(1, len(places))


def _values(table: Table, pair: _Pair, column: Column, places: list[int]) -> list[tuple[int, Cell]]:
    """One for each sample."""
    values = pair.values
    role = column.field.role if column.field else ""
    if role == "value" and len(values) > 1:
        values = {
            i: v
            for i, v in values.items()
            if not (speaks_of_limits(str(v)) or _METHOD.match(str(v)))
        }
    if role in ("", "detail") and len(values) != len(places):
        whole = (
            next(iter(values.values())) if len(values) == 1 else " ".join(map(str, values.values()))
        )
        first = next((v for v in values.values() if holds_figure(v)), whole)
        return [(min(values, default=1), whole if role else first)] * max(1, len(places))
    if (values.keys() - set(places)) if places else len(values) > 1:
        fault = (
            f"{listed(map(quoted, values.values()))} stand beside it, and no heading says which is "
            "whose result; head the columns, as with Parameter and Result"
        )
        table.problem(fault, pair.at, pair.label)
        table.check()
    return [(index, values.get(index, "")) for index in places or list(values) or [1]]
