"""Certificates that list a parameter in each row, turned into the usual columns."""

import re

from assaying.labfiles.fields import CERTIFICATE_COLUMNS, DETAILS, SAMPLE
from ncdex_delivery.tables.asides import is_figure
from ncdex_delivery.tables.grid import Cell
from ncdex_delivery.tables.layout.locate import name_columns, refuse_doubles
from ncdex_delivery.tables.layout.table import Column, Table, examples
from ncdex_delivery.tables.reading import listed, quoted
from ncdex_delivery.tables.units import unit_name
from ncdex_delivery.tables.values.cells import is_blank
from ncdex_delivery.tables.vocabulary import Vocabulary

_LIMIT = re.compile(
    r"limit|\bspec|requirement|standard|permissible|\bnorms?\b|\bm(in|ax)\b", re.IGNORECASE
)
_KNOWN_ASIDE = re.compile(r"\b(s[lr]?|serial)\W*no\b|^no\b|^#", re.IGNORECASE)
# A running number before the name, and the Indian Standards' "Min" or "Max" after it.
_TRIMMINGS = re.compile(
    r"^\(?(?:\d{1,2}|[a-z]|[ivx]+)[.)] |^\d{1,2} |,? \(?m(?:in|ax)\.?\)?$| ?:$", re.IGNORECASE
)


def turn_certificate(table: Table) -> None:
    """Leave the table with one row for each sample, and a column for each parameter."""
    refuse_doubles(table)
    used = table.used
    result = used["result"]
    _check_result_column(table, result)
    table.check()
    names = _names(table, used["parameter"], result)
    rows = [index for index, name in enumerate(names) if name]
    samples = used["sample"].cells if "sample" in used else [""] * len(names)
    lots: dict[Cell, list[int]] = {}
    for index in rows:
        lots.setdefault(samples[index], []).append(index)

    listed_names = list(dict.fromkeys(names[index] for index in rows))
    turned = dict(zip(listed_names, name_columns(table, listed_names, "row-"), strict=True))
    firsts = [table.at[group[0]] for group in lots.values()]
    for column in turned.values():
        column.index, column.printed_under = result.index, result.heading
        column.at, column.cells = list(firsts), [""] * len(lots)
        if column.field in CERTIFICATE_COLUMNS:
            column.field = None
    for position, group in enumerate(lots.values()):
        _fill(table, [(turned[names[index]], index) for index in group], position)
    for column in turned.values():
        column.examples = examples(column.cells)
    for name, column in used.items():
        if column.field is SAMPLE or column.field in DETAILS:
            read = [
                [i for i in group if turned[names[i]].field] or group for group in lots.values()
            ]
            column.cells = [_gathered(name, [column.cells[i] for i in group]) for group in read]
            column.at = firsts
    table.columns += [column for column in turned.values() if column.field or column.examples]
    table.at, table.summaries = firsts, []
    table.sheet.layout += ", a parameter in each row"


def _check_result_column(table: Table, result: Column) -> None:
    if _LIMIT.search(result.heading):
        table.problem("a column of limits cannot be the result", table.heading_at, result.heading)
    if table.vocabulary.match(result.heading).fallback and result.key not in table.options.mapping:
        rivals = [
            column.heading
            for column in table.columns
            if not column.field
            and any(map(is_figure, column.examples))
            and not (_LIMIT.search(column.heading) or _KNOWN_ASIDE.search(column.heading))
        ]
        if rivals:
            fault = f"the results could be here or under {listed(rivals)}; head their column Result"
            table.problem(fault, table.heading_at, result.heading)


def _names(table: Table, parameter: Column, result: Column) -> list[str]:
    """Each row's parameter, or "" for a row that has none. In print a name may take two lines."""
    vocabulary = table.vocabulary
    texts = [_TRIMMINGS.sub("", " ".join(str(cell).split())) for cell in parameter.cells]
    spare = {
        index: text
        for index, text in enumerate(texts)
        if text and not result.cells[index] and table.sheet.printed == "line"
    }
    names = []
    for index, text in enumerate(texts):
        name = text
        if not result.cells[index]:
            table.margin.append(table.sheet.rows[table.at[index]])
        else:
            name = _whole_name(vocabulary, spare, index, text)
            if not name:
                fault = f"the result {quoted(result.cells[index])} has no parameter beside it"
                table.problem(fault, table.at[index], parameter.heading)
        names.append(name)
    answered = {vocabulary.field_of(n) for n, cell in zip(names, result.cells, strict=True) if cell}
    return [
        name if cell or vocabulary.field_of(name) not in (None, *answered, *DETAILS, SAMPLE) else ""
        for name, cell in zip(names, result.cells, strict=True)
    ]


def _whole_name(vocabulary: Vocabulary, spare: dict[int, str], index: int, text: str) -> str:
    for before, after in ((1, 1), (0, 2), (2, 0), (0, 1), (1, 0)):
        span = range(index - before, index + after + 1)
        if all(at == index or at in spare for at in span):
            name = " ".join(filter(None, (spare.get(at, text) for at in span)))
            if vocabulary.field_of(name):
                return name
    # "Trash" is not trash if the next line goes on with "area".
    rest = spare.get(index + 1, "")
    return f"{text} {rest}".strip() if rest[:1].islower() or rest[:1] == "(" else text


def _fill(table: Table, rows: list[tuple[Column, int]], position: int) -> None:
    used = table.used
    result, units = used["result"], used.get("unit")
    seen: dict[str, int] = {}
    for column, index in rows:
        at = table.at[index]
        if column.field and seen.setdefault(column.key, at) != at:
            table.problem(
                f"{quoted(column.heading)} is given twice, here and in "
                f"{table.sheet.place(seen[column.key])}; give each sample its own file",
                at,
                result.heading,
            )
        column.at[position], column.cells[position] = at, result.cells[index]
        stated = str(units.cells[index]) if units and not is_blank(units.cells[index]) else ""
        unit = unit_name(stated) or result.unit
        if column.field and column.field.kind != "text" and unit:
            if column.unit not in ("", unit):
                fault = f"{quoted(column.heading)} is given both in {column.unit} and in {unit}"
                table.problem(fault, at, result.heading)
            column.unit = unit


def _gathered(name: str, cells: list[Cell]) -> Cell:
    """One cell for the lot, from those beside its parameters."""
    different = list(dict.fromkeys(cell for cell in cells if cell and not is_blank(cell)))
    if len(different) > 1 and name != "sample":
        return "; ".join(map(str, different))
    return cells[0] if name == "sample" else next(iter(different), "")
