"""Several tables of one sheet as one: each is read under its own headings, or set aside."""

from ncdex_delivery.tables.asides import holds_figure, speaks_of_limits, statistic
from ncdex_delivery.tables.grid import Cell
from ncdex_delivery.tables.layout.leftovers import is_serial
from ncdex_delivery.tables.layout.parts import Part
from ncdex_delivery.tables.layout.table import Column, Table
from ncdex_delivery.tables.reading import listed, quoted
from ncdex_delivery.tables.vocabulary import Field


def _named(table: Table, role: str) -> set[str]:
    return {
        name for name, column in table.used.items() if column.field and column.field.role == role
    }


def merit(table: Table, part: Part) -> tuple[int, ...]:
    """How likely a table is to be the one that the file is about."""
    fields: list[Field] = [column.field for column in table.used.values() if column.field]
    figures = sum(field.kind in ("decimal", "money") for field in fields)
    results = bool(_named(table, "value"))
    limits = bool(part.caption) or (
        table.listing
        and not results
        and any(speaks_of_limits(c.heading) for c in table.columns[-1:])
        and not any(any(map(str.isdigit, c.heading)) for c in table.columns)
    )
    required = sum(field.required for field in fields)
    return (
        bool(table.at),
        not limits,
        required,
        table.listing,
        figures,
        results,
        len(table.at),
        len(fields),
    )


def belongs(main: Table, other: Table) -> bool:
    """Whether a table gives more of the same rows, or more about them."""
    ours = _named(main, "value")
    theirs = _named(other, "value")
    if main.listing != other.listing or _named(main, "identifier") != _named(other, "identifier"):
        return False
    if main.listing:
        return ours == theirs
    required = {name for name, field in main.vocabulary.fields.items() if field.required}
    same_rows = bool(ours & theirs) and required <= other.used.keys()
    return same_rows or (bool(theirs) and not ours & theirs and bool(_named(main, "identifier")))


def join(table: Table, other: Table) -> None:
    """Add a later table's rows, or its columns where it tells more about the same rows."""
    names = sorted(_named(table, "identifier"))
    count = len(table.at)
    targets = list(range(count, count + len(other.at)))
    if names and not table.listing and not _named(table, "value") & _named(other, "value"):
        rows = _rows_by_name(table, names)
        theirs = _rows_by_name(other, names)
        if len(rows) == count and len(theirs) == len(other.at):
            new = iter(targets)
            targets = [rows[name] if name in rows else next(new) for name in theirs]
    same_places = [(c.key, c.index) for c in table.columns] == [
        (c.key, c.index) for c in other.columns
    ]
    if same_places:
        table.summaries += [s._replace(rows_above=s.rows_above + count) for s in other.summaries]
    table.at = table.at + [at for at, row in zip(other.at, targets, strict=True) if row >= count]
    known = {_identity(column): column for column in table.columns}
    for column in other.columns:
        if _identity(column) not in known:
            known[_identity(column)] = Column(
                column.key, column.heading, column.index, column.field, column.unit, column.note
            )
            table.columns.append(known[_identity(column)])
    given = {_identity(column): column for column in other.columns}
    for identity, column in known.items():
        entries = column.entries()
        entries += [(at, column.index, "") for at in table.at[len(entries) :]]
        if more := given.get(identity):
            _agree_on_unit(table, column, more, other.heading_at)
            for row, entry in zip(targets, more.entries(), strict=True):
                if row >= count or not entries[row][2]:
                    entries[row] = entry
        column.take(entries)


def _identity(column: Column) -> str:
    return column.field.name if column.field else f" {column.key}"


def _rows_by_name(table: Table, names: list[str]) -> dict[tuple[str, ...], int]:
    cells = zip(*(table.used[name].cells for name in names), strict=True)
    return {tuple(map(str, name)): row for row, name in enumerate(cells)}


def _agree_on_unit(table: Table, column: Column, more: Column, heading_at: int) -> None:
    field = column.field
    if field and column.unit != more.unit and ({column.unit, more.unit} - {"", *field.units[:1]}):
        units = " and then ".join(
            f"in {unit}" if unit else "with no unit" for unit in (column.unit, more.unit)
        )
        table.problem(f"{column.heading} is given {units}; use one unit", heading_at, more.heading)


def set_aside(table: Table, other: Table, part: Part) -> None:
    """Say why a table is not read. One of a single row may give the file's particulars."""
    sheet = table.sheet
    rows = [at for at in part.rows if at not in sheet.outside and at not in other.aside]
    headings = list(filter(None, part.headings))
    if len(rows) == 1 and not other.listing and not part.caption and headings:
        pairs: list[list[Cell]] = [
            [f"{c.heading}:", c.cells[0]] for c in other.columns if any(c.cells)
        ]
        if other.used and pairs:
            table.particulars += pairs
            return
    figured = [at for at in rows if any(map(holds_figure, sheet.rows[at]))]
    named = f" ({listed(headings) or quoted(part.caption)})" if headings or part.caption else ""
    which = f"The table at {sheet.place(part.first)}{named}"
    figures = [c for c in other.columns if any(map(holds_figure, c.cells)) and not is_serial(c)]
    if part.caption or (figures and all(speaks_of_limits(column.heading) for column in figures)):
        table.notes.append(f"{which} holds limits, and is not read.")
    elif all(statistic(next(filter(None, sheet.rows[at]))) for at in figured):
        table.aside += [at for at in (part.first, *rows) if at not in figured]
    else:
        table.warnings.append(
            f"{which} holds figures, and is not read: its headings are not those of the table at "
            f"{sheet.place(table.heading_at)}."
        )
