"""Certificates that list a parameter in each row, turned into the usual columns."""

from assaying.labfiles.fields import CERTIFICATE_COLUMNS, DETAILS, SAMPLE
from assaying.labfiles.results import find_results
from ncdex_delivery.contracts.vocabulary import COMMODITY
from ncdex_delivery.tables.grid import Cell
from ncdex_delivery.tables.layout.headings import name_columns
from ncdex_delivery.tables.layout.table import Column, Table, examples
from ncdex_delivery.tables.reading import quoted
from ncdex_delivery.tables.units import unit_name
from ncdex_delivery.tables.values.cells import is_blank
from ncdex_delivery.tables.vocabulary import Vocabulary, listed_name


def turn_certificate(table: Table) -> None:
    """Leave the table with one row for each sample, and a column for each parameter."""
    results, labels = find_results(table)
    table.check()
    used = table.used
    given = [
        next(filter(None, cells), "") for cells in zip(*(c.cells for c in results), strict=True)
    ]
    names = _names(table, used["parameter"], given)
    samples = used["sample"].cells if "sample" in used else [""] * len(names)
    groups: dict[Cell, list[int]] = {}
    for index, name in enumerate(names):
        if name:
            groups.setdefault(samples[index], []).append(index)
    lots = [(result, group) for result in results for group in groups.values()]

    listed_names = list(dict.fromkeys(filter(None, names)))
    turned = dict(zip(listed_names, name_columns(table, listed_names, "row-"), strict=True))
    firsts = [table.at[group[0]] for _, group in lots]
    for column in turned.values():
        column.index = results[0].index
        column.printed_under = results[0].heading if len(results) == 1 else column.heading
        column.take([(at, result.index, "") for at, (result, _) in zip(firsts, lots, strict=True)])
        if column.field in CERTIFICATE_COLUMNS:
            column.field = None
    for position, (result, group) in enumerate(lots):
        _fill(table, result, [(turned[names[index]], index) for index in group], position)
    for column in turned.values():
        column.examples = examples(column.cells)
    for name, column in used.items():
        if column.field in (SAMPLE, COMMODITY, *DETAILS):
            read = [[i for i in group if turned[names[i]].field] or group for _, group in lots]
            column.cells = [_gathered(name, [column.cells[i] for i in group]) for group in read]
            column.at = firsts
            column.indexes = []
    table.columns += [*labels, *(c for c in turned.values() if c.field or c.examples)]
    table.at = firsts
    table.summaries = []
    table.sheet.layout += ", a parameter in each row"


def _names(table: Table, parameter: Column, results: list[Cell]) -> list[str]:
    """Each row's parameter, or "" for a row that has none. In print a name may take two lines."""
    vocabulary = table.vocabulary
    texts = [listed_name(str(cell)) for cell in parameter.cells]
    spare = {
        index: text
        for index, text in enumerate(texts)
        if text and not results[index] and table.sheet.printed == "line"
    }
    names = []
    for index, text in enumerate(texts):
        name = text
        if not (results[index] or vocabulary.names_value(text)):
            table.aside.append(table.at[index])
        elif results[index]:
            name = _whole_name(vocabulary, spare, index, text)
            if not name:
                fault = f"the result {quoted(results[index])} has no parameter beside it"
                table.problem(fault, table.at[index], parameter.heading)
        names.append(name)
    answered = {vocabulary.field_of(n) for n, cell in zip(names, results, strict=True) if cell}
    return [
        name if cell or vocabulary.field_of(name) not in (None, *answered, *DETAILS, SAMPLE) else ""
        for name, cell in zip(names, results, strict=True)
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


def _fill(table: Table, result: Column, rows: list[tuple[Column, int]], position: int) -> None:
    units = table.used.get("unit")
    places = result.places()
    seen: dict[str, int] = {}
    for column, index in rows:
        at = table.at[index]
        if not result.cells[index] and column.cells[position]:
            continue
        if column.field and result.cells[index] and seen.setdefault(column.key, at) != at:
            table.problem(
                f"{quoted(column.heading)} is given twice, here and in "
                f"{table.sheet.place(seen[column.key])}; give each sample its own file",
                at,
                result.heading,
            )
        column.at[position] = at
        column.cells[position] = result.cells[index]
        column.indexes[position] = places[index]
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
